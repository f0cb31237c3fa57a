//! Refinement under timing, with the final voltages and the level shifters.
//!
//! The geometry is refined without regard to paths, but with an extra net along each critical
//! signal. The nets of the signals that end up late are made heavier until none does, and channels
//! are set aside for shifters that lack room near their signals.

use super::geometry::{Start, improve_geometry};
use super::pricing::{Signals, weight_on_typical_block};
use crate::anneal::Budget;
use crate::floorplan::{Floorplan, TimingAnalysis};
use crate::model::{PowerModel, Problem};
use crate::objective::evaluate;
use crate::result::{Rank, Scope};
use crate::search::context::Context;
use crate::search::outcome::Trace;
use crate::timing::{self, ClosureOptions, place_shifters, remove_shifters, reserve_channels};

/// New voltages free other blocks to move, so at full effort there are several rounds.
const AMPLE_ROUNDS: u64 = 3;
/// The share of the assigner's effort in all but the last of them, and in the last.
const INTERIM_EFFORT: f64 = 0.12;
const LAST_EFFORT: f64 = 0.8;
const MOST_PASSES: usize = 8;
/// A signal is critical if its slack would not pay for this much wire, in typical sides.
const CRITICAL_LENGTH: f64 = 1.0;
/// The first weight of a critical signal, as a share of the weight on a typical block.
const FIRST_WEIGHT: f64 = 0.02;
const TIGHTEN: f64 = 2.0;
/// The shares of the effort and of the time left for the main pass, and of the effort for each other.
const MAIN_EFFORT: f64 = 0.25;
const MAIN_SHARE: f64 = 0.6;
const PASS_EFFORT: f64 = 0.005;
/// The share of the effort for all but the last assignment.
const LIGHT_EFFORT: f64 = 0.05;
/// Late voltages are worth another pass if they cost this much less; before the main pass, that much.
const LEAST_PROMISE: f64 = 0.002;
const GREAT_PROMISE: f64 = 0.02;

/// The best floorplan that can be had from `found`: legal if any is, and else the nearest to legal.
pub fn close(problem: &Problem, found: Floorplan, context: Context) -> Floorplan {
    let budget = context.budget;
    let is_ample = budget.effort >= 1.0 && budget.seconds.is_none();
    let rounds = match is_ample {
        true => AMPLE_ROUNDS,
        false => 1,
    };
    (0..rounds).fold(found, |floorplan, round| {
        let context = context.with_budget(budget.with_seed(budget.seed ^ (round << 40)));
        let mut for_result = ClosureOptions::for_result(problem, context.budget);
        for_result.effort *= if round + 1 < rounds {
            INTERIM_EFFORT
        } else {
            LAST_EFFORT
        };
        close_once(problem, floorplan, for_result, context)
    })
}

fn close_once(
    problem: &Problem,
    found: Floorplan,
    for_result: ClosureOptions,
    context: Context,
) -> Floorplan {
    let light = ClosureOptions {
        may_move: true,
        may_keep: true,
        effort: LIGHT_EFFORT * timing::effort(problem, context.budget),
        seed: for_result.seed,
    };
    let (first, first_late) = timing::close_with_late(problem, found, light);
    let Some(power) = problem.power.as_ref().filter(|_| !context.is_stopped()) else {
        return first;
    };
    let better = |best: Floorplan, refined: Floorplan| {
        let closed = timing::close(problem, refined, light);
        let rank = |floorplan| Rank::within(Scope::Timing, problem, floorplan);
        match rank(&closed) < rank(&best) {
            true => closed,
            false => best,
        }
    };
    // Voltages that only their shifters' detours make late may be in time once blocks have moved.
    let retime = |best: Floorplan, late: Option<Floorplan>, least_gain: f64| {
        let bar = evaluate(problem, &best).cost - least_gain;
        match late.filter(|late| evaluate(problem, late).cost < bar && !context.is_late()) {
            Some(late) => better(
                best,
                refine(problem, power, late, lightened(problem, context)),
            ),
            None => best,
        }
    };
    let first = retime(first, first_late, GREAT_PROMISE);
    let refined = refine(
        problem,
        power,
        first.clone(),
        context.remainder().scaled(MAIN_EFFORT, MAIN_SHARE),
    );
    let (best, late) = timing::close_with_late(problem, better(first, refined), for_result);
    retime(best, late.filter(|_| for_result.may_keep), LEAST_PROMISE)
}

/// The context of a pass at a light effort.
fn lightened<'a>(problem: &Problem, context: Context<'a>) -> Context<'a> {
    context.with_budget(Budget {
        effort: PASS_EFFORT * timing::effort(problem, context.budget),
        seconds: None,
        ..context.budget
    })
}

/// Moves the blocks for less wire, and as far as may be keeps their voltages in time.
fn refine(
    problem: &Problem,
    power: &PowerModel,
    mut floorplan: Floorplan,
    context: Context,
) -> Floorplan {
    let design = &problem.design;
    let blocks = design.blocks.len() as f64;
    let first_weight = FIRST_WEIGHT * weight_on_typical_block(problem).max(f64::MIN_POSITIVE);
    let side = (design.block_area() / blocks).sqrt();
    let margin = power
        .timing
        .map_or(0.0, |timing| CRITICAL_LENGTH * side * timing.wire_delay);
    let mut weights = vec![0.0; power.signals.len()];
    let tighten = |weights: &mut [f64], floorplan: &Floorplan, margin: f64| {
        let slacks = TimingAnalysis::new(problem, floorplan)
            .map_or(Vec::new(), |analysis| analysis.signal_slacks(power));
        for (weight, _) in weights
            .iter_mut()
            .zip(slacks)
            .filter(|&(_, slack)| slack < margin)
        {
            *weight = (*weight * TIGHTEN).max(first_weight);
        }
    };
    tighten(&mut weights, &floorplan, margin);
    let (mut pass, mut spaced) = (context, problem.clone());
    for _ in 0..MOST_PASSES {
        remove_shifters(problem, &mut floorplan);
        floorplan = improve_geometry(
            &spaced,
            floorplan,
            Start::Settled,
            Signals::Weighted(&weights),
            pass.without_progress().with_watcher(None),
            &mut Trace::default(),
        );
        let has_channels = Scope::Placement.check(&spaced, &floorplan).is_empty();
        let fit = place_shifters(problem, &mut floorplan);
        if fit.holds() || context.is_stopped() || context.is_late() {
            break;
        }
        if !has_channels {
            spaced.constraints.clone_from(&problem.constraints);
        } else if !reserve_channels(&mut spaced, &floorplan, fit) && fit.lateness == 0.0 {
            break;
        }
        tighten(&mut weights, &floorplan, 0.0);
        pass = lightened(problem, context);
    }
    floorplan
}
