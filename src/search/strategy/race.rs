//! Many short searches of a small design, of which the cheapest wins.
//!
//! With few blocks an annealer freezes early into one of a few quite different floorplans, so
//! starting again gains more than going on.

use super::Search;
use crate::model::Problem;
use crate::search::anneal::{Finalist, outranks};
use crate::search::instance::Instance;
use crate::search::{Control, Outcome, Progress, mend};

const MOST_HEATS: usize = 120;

pub struct Race {
    /// The searches at effort 1, which the rivals take in turn. More effort makes them more and longer.
    pub heats: f64,
    /// The effort of all the heats together, as a multiple of that asked for.
    pub effort: f64,
}

/// The winner, with its own history and the moves of all.
pub fn hold(race: Race, instance: &Instance, rivals: &[Search], control: Control) -> Outcome {
    let effort = instance.problem.settings.search.effort;
    let heats = ((race.heats * effort.sqrt()) as usize).clamp(rivals.len(), MOST_HEATS);
    let run = |heat: usize, control: Control| {
        let mut problem = instance.problem.clone();
        let settings = &mut problem.settings.search;
        settings.seed ^= (heat as u64) << 56;
        settings.effort *= race.effort / heats as f64;
        settings.time_limit = settings.time_limit.map(|seconds| seconds / heats as f64);
        let mut outcome =
            rivals[heat % rivals.len()](&instance.with_settings_of(&problem), control);
        if outcome.is_legal() {
            settle(&problem, &mut outcome, control);
        }
        outcome
    };
    // A watcher sees the winner's heat run again, unless the clock makes each run differ.
    let is_repeatable = instance.problem.settings.search.time_limit.is_none();
    let watcher = control.on_step.filter(|_| is_repeatable);
    let (mut leader, mut moves) = (None::<(usize, Outcome)>, 0);
    for heat in (0..heats).take_while(|&heat| heat == 0 || !control.is_stopped()) {
        let quiet = Control {
            on_progress: None,
            on_step: control.on_step.filter(|_| !is_repeatable),
            ..control
        };
        let outcome = run(heat, quiet);
        moves += outcome.moves;
        leader.take_if(|(_, leader)| outranks(&outcome.best, &leader.best));
        let (_, best) = leader.get_or_insert((heat, outcome));
        (best.moves, best.best.moves) = (moves, moves);
        if let Some(report) = control.on_progress {
            report(&Progress {
                done: (heat + 1) as f64 / heats as f64,
                best: best.best,
            });
        }
    }
    let (heat, winner) = leader.expect("the first heat always runs");
    if watcher.is_some() {
        run(
            heat,
            Control {
                on_progress: None,
                ..control
            },
        );
    }
    winner
}

/// The trees leave their whitespace in different places, so only settled floorplans compare.
fn settle(problem: &Problem, outcome: &mut Outcome, control: Control) {
    let finalist = Finalist {
        rating: outcome.best,
        floorplan: outcome.floorplan.clone(),
    };
    match mend::finished(problem, finalist, control) {
        Some(settled) => (outcome.best, outcome.floorplan) = (settled.rating, settled.floorplan),
        None => outcome.best.cost = f64::MAX,
    }
}
