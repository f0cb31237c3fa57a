//! `voltage.supplies`: planning with at most so many voltages.
//!
//! The tables say which sets of voltages promise most, but not what islands or timing will let a
//! floorplan keep of that. So each of the best few sets gets a short search, and the winner the
//! full one.

use std::borrow::Cow;

use super::selection::{exchanges, selections};
use super::simplify;
use super::table::PowerTable;
use crate::model::{Background, Method, PowerModel, Problem};
use crate::result::{Floorplan, check, evaluate};
use crate::search::{self, Control, Outcome};
use crate::timing;

const MOST_TRIALS: usize = 4;
/// A short search's share of the effort, or of the time limit.
const TRIAL_SHARE: f64 = 0.06;
/// A set gets no trial if its tables promise less than this share of the best set's saving.
const LEAST_PROMISE: f64 = 0.75;

/// Like [`search::plan`], within the limit on the number of voltages.
pub fn plan_within_limit(problem: &Problem, control: Control) -> Outcome {
    let Some((model, most)) = binding_limit(problem) else {
        return search_and_simplify(problem, control);
    };
    let mut trials = Trials {
        control,
        count: 0,
        moves: 0,
    };
    let table = match model.timing {
        None => PowerTable::new(model),
        Some(_) => PowerTable::as_in(model, &trials.run(&per_block(problem)).floorplan),
    };
    let mut options = promising(problem, model, &table, most);
    let mut best_trial: Option<(usize, Outcome)> = None;
    if options.len() > 1 {
        let outcomes = options
            .iter()
            .map(|option| widened(problem, trials.run(option)))
            .enumerate();
        best_trial = outcomes.min_by(|a, b| by_merit(problem, &a.1.floorplan, &b.1.floorplan));
    }

    let mut winner = options.swap_remove(best_trial.as_ref().map_or(0, |trial| trial.0));
    if let Some(seconds) = &mut winner.settings.search.time_limit {
        *seconds *= 1.0 - TRIAL_SHARE * f64::from(trials.count);
    }
    let mut outcome = widened(problem, search_and_simplify(&winner, control));
    let moves = trials.moves + outcome.moves;
    if let Some((_, trial)) =
        best_trial.filter(|trial| by_merit(problem, &trial.1.floorplan, &outcome.floorplan).is_lt())
    {
        outcome = trial;
    }
    outcome.moves = moves;
    outcome
}

/// Like [`timing::reassign`], within the limits on the voltages and their regions.
pub fn reassign_within_limit(problem: &Problem, floorplan: &Floorplan) -> Floorplan {
    let assign = |problem: &Problem| {
        let assigned = timing::reassign(problem, floorplan.clone());
        simplify(problem, assigned, Control::default())
    };
    let Some((model, most)) = binding_limit(problem) else {
        return assign(problem);
    };
    let table = PowerTable::as_in(model, &assign(&per_block(problem)));
    let own = Some(floorplan.voltages()).filter(|own| own.len() <= most);
    let options = promising(problem, model, &table, most).into_iter();
    (options.chain(own.and_then(|own| restricted(problem, &own))))
        .map(|option| with_own_background(problem, assign(&option)))
        .min_by(|a, b| by_merit(problem, a, b))
        .expect("some set is promising")
}

/// The search knows nothing of the least region size, and its last pass would refuse what breaks it.
fn search_and_simplify(problem: &Problem, control: Control) -> Outcome {
    let mut lenient = Cow::Borrowed(problem);
    if problem.settings.supplies.min_region.is_some() {
        lenient.to_mut().settings.supplies.min_region = None;
    }
    let mut outcome = search::plan(&lenient, control);
    outcome.floorplan = simplify(problem, outcome.floorplan, control);
    outcome
}

/// A short `per-block` search, which tells how low timing lets each block go.
pub fn sketch(problem: &Problem, control: Control) -> Floorplan {
    let mut trials = Trials {
        control,
        count: 0,
        moves: 0,
    };
    trials.run(&per_block(problem)).floorplan
}

/// The problem with no levels but those at `voltages`, one of which stands in for the chip voltage
/// if that is not among them. `None` if no voltage suits every block.
pub fn restricted(problem: &Problem, voltages: &[f64]) -> Option<Problem> {
    let mut problem = problem.clone();
    let model = problem.power.as_mut()?;
    for levels in &mut model.levels {
        levels.retain(|level| voltages.contains(&level.voltage));
    }
    let suits_all = |voltage: &f64| {
        (model.levels.iter()).all(|levels| levels.iter().any(|level| level.voltage == *voltage))
    };
    let highest_first = voltages.iter().rev().copied();
    model.chip_voltage = [model.chip_voltage]
        .into_iter()
        .chain(highest_first)
        .find(suits_all)?;
    Some(problem)
}

fn widened(problem: &Problem, outcome: Outcome) -> Outcome {
    let floorplan = with_own_background(problem, outcome.floorplan);
    Outcome {
        floorplan,
        ..outcome
    }
}

/// `per-block` names the chip voltage as its background, even if no block runs at it.
fn with_own_background(problem: &Problem, mut floorplan: Floorplan) -> Floorplan {
    if problem.settings.voltage.method == Method::PerBlock {
        floorplan.background_voltage = problem.power.as_ref().map(|model| model.chip_voltage);
    }
    floorplan
}

fn binding_limit(problem: &Problem) -> Option<(&PowerModel, usize)> {
    let (model, most) = (problem.power.as_ref()?, problem.settings.supplies.most?);
    let has_choice = problem.settings.voltage.method != Method::Single;
    (has_choice && PowerTable::new(model).supplies() > most).then_some((model, most))
}

fn per_block(problem: &Problem) -> Problem {
    let mut problem = problem.clone();
    problem.settings.voltage.method = Method::PerBlock;
    problem.settings.supplies = Default::default();
    problem
}

/// The problem under each of the best sets of `most` voltages, the best first. There is always one.
fn promising(
    problem: &Problem,
    model: &PowerModel,
    table: &PowerTable,
    most: usize,
) -> Vec<Problem> {
    let chip = table.supply(model.chip_voltage);
    let voltage = problem.settings.voltage;
    let needs_chip = voltage.method == Method::Islands && voltage.background == Background::Chip;

    let mut best = selections(table, most)
        .pop()
        .map_or(Vec::new(), |last| last.supplies);
    // Voltages that the tables have no use for may still serve a background or a sleeping island.
    let spares = [chip].into_iter().chain((0..table.supplies()).rev());
    for spare in spares {
        if best.len() < most && !best.contains(&spare) {
            best.push(spare);
        }
    }
    best.sort_unstable();
    let sets = [best.clone()].into_iter().chain(exchanges(table, &best));
    let mut sets: Vec<_> = (sets.filter(|set| !needs_chip || set.contains(&chip)))
        .map(|set| (table.power_with(&set), set))
        .collect();
    sets.sort_by(|a, b| a.0.total_cmp(&b.0));

    let unsaved = PowerTable::new(model).power_with(&[chip]);
    let mut least = f64::INFINITY;
    (sets.into_iter())
        .filter_map(|(power, set)| {
            let voltages: Vec<f64> = set.iter().map(|&supply| table.voltages[supply]).collect();
            Some((power, restricted(problem, &voltages)?))
        })
        .take(MOST_TRIALS)
        .enumerate()
        .take_while(|&(rank, (power, _))| {
            least = least.min(power);
            rank == 0 || unsaved - power >= LEAST_PROMISE * (unsaved - least)
        })
        .map(|(_, (_, problem))| problem)
        .collect()
}

struct Trials<'a> {
    control: Control<'a>,
    count: u32,
    moves: u64,
}

impl Trials<'_> {
    fn run(&mut self, problem: &Problem) -> Outcome {
        let mut problem = problem.clone();
        let search = &mut problem.settings.search;
        search.effort *= TRIAL_SHARE;
        search.time_limit = search.time_limit.map(|seconds| seconds * TRIAL_SHARE);
        let mut control = self.control;
        control.on_progress = None;
        let outcome = search_and_simplify(&problem, control);
        self.count += 1;
        self.moves += outcome.moves;
        outcome
    }
}

/// Legal before illegal, and then the cheaper first.
fn by_merit(problem: &Problem, a: &Floorplan, b: &Floorplan) -> std::cmp::Ordering {
    let [a, b] = [a, b].map(|floorplan| {
        let is_illegal = !check(problem, floorplan).is_empty();
        (is_illegal, evaluate(problem, floorplan).cost)
    });
    a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
}
