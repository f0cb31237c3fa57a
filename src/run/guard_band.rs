//! Meeting a timing yield, by planning with derated delays.
//!
//! The search and closure see a plain problem, in which every delay that varies is longer by one
//! factor. Statistical timing of their floorplans says what that factor must be.

use crate::anneal::Budget;
use crate::error::{Error, Result};
use crate::floorplan::Floorplan;
use crate::model::{Method, Problem};
use crate::objective::evaluate;
use crate::result::{Rank, Scope};
use crate::search::{Context, Outcome};
use crate::supplies::{plan_within_limit, reassign_within_limit};
use crate::timing::{self, Circuit};
use crate::variation::{StatisticalTiming, expected_derating};

/// The share of the effort, or of the time limit, for the search that calibrates the factor.
const TRIAL_SHARE: f64 = 0.06;
/// The share of the time left for a full search.
const SEARCH_SHARE: f64 = 0.85;
const MOST_SEARCHES: usize = 3;
/// The share of the guard band that a search adds, as its floorplan will need a slightly different one.
const ALLOWANCE: f64 = 0.04;
/// A search is repeated if its floorplan met the yield only at this much more cost.
const DEAR: f64 = 0.01;
/// The closures that settle the factor, and the share of the assigner's effort in each.
const ROUNDS: usize = 6;
const ROUND_EFFORT: f64 = 0.4;
/// The share of the guard band that is too small to matter.
const RESOLUTION: f64 = 0.004;

/// Like [`plan_within_limit`], for the timing yield if the problem has a target.
pub fn plan(problem: &Problem, context: Context) -> Outcome {
    let search = |factor, context: Context| plan_within_limit(&problem.derated(factor), context);
    let expected = expected_derating(problem);
    if problem.yield_target().is_none() {
        return plan_within_limit(problem, context);
    } else if !has_varying_delays(problem) {
        return search(expected, context);
    }
    let brief = context.scaled(TRIAL_SHARE, TRIAL_SHARE);
    let mut best = search(expected, brief.without_progress().with_watcher(None));
    let mut rank = Rank::of(problem, &best.best.floorplan);
    let mut needed = calibrate(problem, &best.best.floorplan).map_or(expected, |own| own.needed);
    let is_over = || context.is_stopped() || context.is_late();
    for _ in 0..MOST_SEARCHES {
        let factor = needed + ALLOWANCE * (needed - 1.0);
        let mut found = search(factor, context.remainder().scaled(1.0, SEARCH_SHARE));
        let floorplan = found.best.floorplan;
        let cost = evaluate(&problem.derated(factor), &floorplan).cost;
        needed = calibrate(problem, &floorplan).map_or(factor, |own| own.needed);
        let settled;
        (settled, found.best.floorplan) =
            settle(problem, floorplan, factor, context.budget, is_over);
        let moves = best.moves + found.moves;
        if settled <= rank {
            (rank, best) = (settled, found);
        }
        best.moves = moves;
        // Islands follow from the search, and closure can only give them up.
        let is_good = rank.is_legal() && rank.cost <= cost + DEAR;
        if is_good || needed <= factor || is_over() {
            break;
        }
    }
    best
}

/// Like [`reassign_within_limit`], for the timing yield if the problem has a target.
pub fn reassign(problem: &Problem, floorplan: &Floorplan) -> Result<Floorplan> {
    let Some(target) = problem.yield_target() else {
        return Ok(reassign_within_limit(problem, floorplan));
    };
    let fastest = StatisticalTiming::of(problem, &at_fastest_voltages(problem, floorplan));
    if let Some(fastest) = fastest.filter(|own| own.timing_yield() < target) {
        let error = Error::new(format!(
            "a timing yield of {target} cannot be met on this floorplan: even the fastest voltages \
             reach only {:.4}",
            (1e4 * fastest.timing_yield()).floor() / 1e4,
        ));
        return Err(error.help("raise `timing.cycle_time`, or lower `variation.timing_yield`"));
    }
    let factor = expected_derating(problem);
    let first = reassign_within_limit(&problem.derated(factor), floorplan);
    Ok(match has_varying_delays(problem) {
        true => settle(problem, first, factor, Budget::of(problem), || false).1,
        false => first,
    })
}

fn has_varying_delays(problem: &Problem) -> bool {
    (problem.settings.variation).is_some_and(|variation| variation.delay_sigma() > 0.0)
}

/// With no shifters, so that no assignment is faster.
fn at_fastest_voltages(problem: &Problem, floorplan: &Floorplan) -> Floorplan {
    let mut fastest = floorplan.clone();
    fastest.level_shifters.clear();
    if let Some(circuit) = problem.power.as_ref().map(Circuit::new) {
        let levels = match problem.settings.voltage.method {
            Method::Single => circuit.at_chip_voltage(),
            Method::Islands | Method::PerBlock => circuit.fastest(),
        };
        for (block, voltage) in fastest.blocks.iter_mut().zip(circuit.voltages(&levels)) {
            block.voltage = Some(voltage);
        }
    }
    fastest
}

struct Calibration {
    /// The factor with which the plain critical delay is the one at the target yield.
    needed: f64,
    /// That delay, as a share of the cycle time.
    filled: f64,
}

fn calibrate(problem: &Problem, floorplan: &Floorplan) -> Option<Calibration> {
    let timing = StatisticalTiming::of(problem, floorplan)?;
    let delay = timing.delay_at_yield(problem.yield_target()?);
    Some(Calibration {
        needed: timing.derating_for(delay),
        filled: delay / timing.cycle_time,
    })
}

/// Assigns the voltages again and again, and closes in on the least factor that meets the yield.
/// `floorplan` was made for `factor`.
fn settle(
    problem: &Problem,
    mut floorplan: Floorplan,
    mut factor: f64,
    budget: Budget,
    is_over: impl Fn() -> bool,
) -> (Rank, Floorplan) {
    let mut best = (Rank::of(problem, &floorplan), floorplan.clone());
    if !Scope::Placement
        .check(&problem.derated(factor), &floorplan)
        .is_empty()
    {
        return best;
    }
    let (mut too_low, mut enough) = (1.0, f64::INFINITY);
    for round in 0..ROUNDS {
        let Some(Calibration { needed, filled }) = calibrate(problem, &floorplan) else {
            break;
        };
        let least_step = RESOLUTION * (needed.max(factor) - 1.0);
        let proposal = if filled > 1.0 && needed > factor {
            too_low = factor;
            // The next assignment will be as marginal as this one, so the steps grow.
            needed + least_step * f64::from(1 << round)
        } else {
            // A floorplan that is late all the same was asked for more than it can give.
            enough = factor;
            needed.min(factor * filled)
        };
        if enough - too_low <= least_step || is_over() && best.0.is_legal() {
            break;
        }
        factor = match too_low < proposal && proposal < enough {
            true => proposal,
            false => 0.5 * (too_low + enough),
        };
        let mut derated = problem.derated(factor);
        let search = &mut derated.settings.search;
        (search.effort, search.time_limit) = (ROUND_EFFORT * timing::effort(problem, budget), None);
        floorplan = reassign_within_limit(&derated, &floorplan);
        let rank = Rank::of(problem, &floorplan);
        if rank < best.0 {
            best = (rank, floorplan.clone());
        }
    }
    best
}
