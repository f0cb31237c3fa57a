//! `voltage.supplies`: planning with at most so many voltages.
//!
//! The tables say which sets of voltages promise most, but not what islands or timing will let a
//! floorplan keep of that. So each of the best few sets gets a short search, and the winner the
//! full one.

use super::selection::{exchanges, selections};
use super::simplify;
use super::table::PowerTable;
use crate::floorplan::Floorplan;
use crate::model::{Background, Method, PowerModel, Problem};
use crate::result::Rank;
use crate::search::{self, Context, Control, Outcome};
use crate::timing;
use crate::variation::expected_derating;

const MOST_TRIALS: usize = 4;
/// A short search's share of the effort, or of the time limit.
const TRIAL_SHARE: f64 = 0.06;
/// A set gets no trial if its tables promise less than this share of the best set's saving.
const LEAST_PROMISE: f64 = 0.75;

/// Like [`search::plan`], within the limit on the number of voltages.
pub fn plan_within_limit(problem: &Problem, context: Context) -> Outcome {
    let Some((model, most)) = binding_limit(problem) else {
        return search_and_simplify(problem, context);
    };
    let mut trials = Trials {
        context,
        count: 0,
        moves: 0,
    };
    let table = match model.timing {
        None => PowerTable::new(model),
        Some(_) => PowerTable::as_in(model, &trials.run(&per_block(problem)).best.floorplan),
    };
    let rank = |outcome: &Outcome| Rank::of(problem, &outcome.best.floorplan);
    let mut options = promising(problem, model, &table, most);
    let mut best_trial: Option<(usize, Outcome)> = None;
    if options.len() > 1 {
        let outcomes = options
            .iter()
            .map(|option| widened(problem, trials.run(option)))
            .enumerate();
        best_trial = Rank::best(outcomes, |(_, outcome)| rank(outcome));
    }

    let winner = options.swap_remove(best_trial.as_ref().map_or(0, |trial| trial.0));
    let rest = context.scaled(1.0, 1.0 - TRIAL_SHARE * f64::from(trials.count));
    let outcome = widened(problem, search_and_simplify(&winner, rest));
    let moves = trials.moves + outcome.moves;
    let outcomes = [outcome].into_iter().chain(best_trial.map(|trial| trial.1));
    let mut outcome = Rank::best(outcomes, rank).expect("the winner has an outcome");
    outcome.moves = moves;
    outcome
}

/// Like [`timing::reassign`], within the limits on the voltages and their regions.
pub fn reassign_within_limit(problem: &Problem, floorplan: &Floorplan) -> Floorplan {
    let assign = |problem: &Problem| {
        let assigned = timing::reassign(problem, floorplan.clone());
        simplify(problem, assigned, Context::new(problem, Control::default()))
    };
    let Some((model, most)) = binding_limit(problem) else {
        return assign(problem);
    };
    let table = PowerTable::as_in(model, &assign(&per_block(problem)));
    let own = Some(floorplan.voltages()).filter(|own| own.len() <= most);
    let options = promising(problem, model, &table, most).into_iter();
    let assigned = (options.chain(own.and_then(|own| restricted(problem, &own))))
        .map(|option| with_own_background(problem, assign(&option)));
    Rank::best(assigned, |floorplan| Rank::of(problem, floorplan)).expect("some set is promising")
}

/// The search leaves the least size of a region to [`simplify()`].
fn search_and_simplify(problem: &Problem, context: Context) -> Outcome {
    let mut outcome = search::plan(&problem.with_needs_as_constraints(), context);
    outcome.best.floorplan = simplify(problem, outcome.best.floorplan, context);
    outcome
}

/// A short `per-block` search, which tells how low timing lets each block go.
pub fn trial_floorplan(problem: &Problem, control: Control) -> Floorplan {
    Context::new(problem, control).in_pool(|context| {
        let mut trials = Trials {
            context,
            count: 0,
            moves: 0,
        };
        let derated = problem.derated(expected_derating(problem));
        trials.run(&per_block(&derated)).best.floorplan
    })
}

/// The problem with no levels but those at `voltages`, one of which stands in for the chip voltage
/// if that is not among them. `None` if they leave a block without a voltage, or if the blocks had
/// one in common and now have none.
pub fn restricted(problem: &Problem, voltages: &[f64]) -> Option<Problem> {
    let mut problem = problem.clone();
    let model = problem.power.as_mut()?;
    let had_common = model.blocks_off_chip_voltage().next().is_none();
    for levels in &mut model.levels {
        levels.retain(|level| voltages.contains(&level.voltage));
    }
    if model.levels.iter().any(Vec::is_empty) {
        return None;
    }
    if !voltages.contains(&model.chip_voltage) {
        let users = |&voltage: &f64| {
            model
                .blocks()
                .filter(|&block| model.level(block, voltage).is_some())
                .count()
        };
        let commonest = voltages.iter().copied().max_by_key(users);
        model.chip_voltage =
            commonest.filter(|voltage| !had_common || users(voltage) == model.levels.len())?;
    }
    Some(problem)
}

fn widened(problem: &Problem, mut outcome: Outcome) -> Outcome {
    outcome.best.floorplan = with_own_background(problem, outcome.best.floorplan);
    outcome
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
    problem.power.iter_mut().for_each(PowerModel::waive_sleep);
    problem
}

/// The problem under each of the best sets of `most` voltages, the best first. If none serves every
/// block, the problem as it is, whose result the checker will refuse.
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

    let unsaved = model.baseline();
    let mut least = f64::INFINITY;
    let options: Vec<Problem> = (sets.into_iter())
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
        .collect();
    if options.is_empty() {
        vec![problem.clone()]
    } else {
        options
    }
}

struct Trials<'a> {
    context: Context<'a>,
    count: u32,
    moves: u64,
}

impl Trials<'_> {
    fn run(&mut self, problem: &Problem) -> Outcome {
        let brief = self
            .context
            .scaled(TRIAL_SHARE, TRIAL_SHARE)
            .without_progress();
        let outcome = search_and_simplify(problem, brief);
        self.count += 1;
        self.moves += outcome.moves;
        outcome
    }
}
