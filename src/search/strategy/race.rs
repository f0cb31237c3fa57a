//! Many short searches of a small design, of which the cheapest wins.
//!
//! With few blocks an annealer freezes early into one of a few quite different floorplans, so
//! starting again gains more than going on.

use std::sync::Mutex;

use rayon::prelude::*;

use super::Search;
use crate::model::Problem;
use crate::result::Sample;
use crate::search::annealer::{Finalist, outranks};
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
    let quiet = Control {
        on_progress: None,
        on_step: control.on_step.filter(|_| !is_repeatable),
        is_pooled: is_repeatable,
        ..control
    };
    let standing = Mutex::new(Standing::default());
    let enter = |heat: usize| {
        let outcome = (heat == 0 || !control.is_stopped()).then(|| run(heat, quiet));
        let mut standing = standing.lock().expect("no heat panics");
        if let Some(best) = outcome.map(|outcome| standing.enter(heat, outcome))
            && let Some(report) = control.on_progress
        {
            let done = standing.finished as f64 / heats as f64;
            report(&Progress { done, best });
        }
    };
    match is_repeatable {
        true => control.in_pool(heats.max(2), || (0..heats).into_par_iter().for_each(enter)),
        false => (0..heats).for_each(enter),
    }
    let standing = standing.into_inner().expect("no heat panics");
    let (heat, winner) = standing.leader.expect("the first heat always runs");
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

#[derive(Default)]
struct Standing {
    finished: usize,
    moves: u64,
    leader: Option<(usize, Outcome)>,
}

impl Standing {
    /// Returns the leader's rating. A tie goes to the lower heat, whichever finished first.
    fn enter(&mut self, heat: usize, outcome: Outcome) -> Sample {
        self.finished += 1;
        self.moves += outcome.moves;
        self.leader.take_if(|(own, leader)| match heat < *own {
            true => !outranks(&leader.best, &outcome.best),
            false => outranks(&outcome.best, &leader.best),
        });
        let (_, leader) = self.leader.get_or_insert((heat, outcome));
        (leader.moves, leader.best.moves) = (self.moves, self.moves);
        leader.best
    }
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
