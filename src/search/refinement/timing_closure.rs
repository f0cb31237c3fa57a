//! Refinement under timing, with the final voltages and the level shifters.
//!
//! The geometry is refined without regard to paths, but with an extra net along each critical
//! signal. The nets of the signals that end up late are made heavier until none does.

use super::geometry::improve_geometry;
use crate::anneal::Budget;
use crate::floorplan::{Floorplan, TimingAnalysis};
use crate::model::{Net, Pin, Point, PowerModel, Problem};
use crate::objective::evaluate;
use crate::result::{Rank, Scope};
use crate::search::context::Context;
use crate::timing::{self, ClosureOptions, place_shifters, remove_shifters};

/// New voltages free other blocks to move, so at full effort a design of few blocks gets more rounds.
const FEW_BLOCKS: usize = 40;
const AMPLE_ROUNDS: u64 = 3;
/// The share of the assigner's effort in all but the last of them.
const INTERIM_EFFORT: f64 = 0.25;
const MOST_PASSES: usize = 8;
/// A signal is critical if its slack would not pay for this much wire, in typical sides.
const CRITICAL_LENGTH: f64 = 1.0;
/// The first weight of a critical signal, as a share of the weight on a typical block.
const FIRST_WEIGHT: f64 = 0.02;
const TIGHTEN: f64 = 2.0;
/// The share of the effort that goes into all but the first pass and the last assignment.
const LIGHT_EFFORT: f64 = 0.05;
/// Late voltages are worth another pass if they cost this much less; before the main pass, that much.
const LEAST_PROMISE: f64 = 0.002;
const GREAT_PROMISE: f64 = 0.02;

/// The best floorplan that can be had from `found`: legal if any is, and else the nearest to legal.
pub fn close(problem: &Problem, found: Floorplan, context: Context) -> Floorplan {
    let budget = context.budget;
    let is_ample = budget.effort >= 1.0 && budget.seconds.is_none();
    let rounds = match is_ample && problem.design.blocks.len() <= FEW_BLOCKS {
        true => AMPLE_ROUNDS,
        false => 1,
    };
    (0..rounds).fold(found, |floorplan, round| {
        let context = context.with_budget(budget.with_seed(budget.seed ^ (round << 40)));
        let mut for_result = ClosureOptions::for_result(problem, context.budget);
        if round + 1 < rounds {
            for_result.effort *= INTERIM_EFFORT;
        }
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
        effort: lightened(problem, context).budget.effort,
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
        match late.filter(|late| evaluate(problem, late).cost < bar) {
            Some(late) => better(
                best,
                refine(problem, power, late, lightened(problem, context)),
            ),
            None => best,
        }
    };
    let first = retime(first, first_late, GREAT_PROMISE);
    let refined = refine(problem, power, first.clone(), context);
    let (best, late) = timing::close_with_late(problem, better(first, refined), for_result);
    retime(best, late.filter(|_| for_result.may_keep), LEAST_PROMISE)
}

/// The context of a pass at a light effort.
fn lightened<'a>(problem: &Problem, context: Context<'a>) -> Context<'a> {
    context.with_budget(Budget {
        effort: LIGHT_EFFORT * timing::effort(problem, context.budget),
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
    let weight_on_blocks: f64 = design.nets.iter().map(|net| 2.0 * net.weight).sum();
    let first_weight = FIRST_WEIGHT * (weight_on_blocks / blocks).max(f64::MIN_POSITIVE);
    let side = (design.block_area() / blocks).sqrt();
    let margin = power
        .timing
        .map_or(0.0, |timing| CRITICAL_LENGTH * side * timing.wire_delay);
    let mut weights = vec![0.0; power.signals.len()];
    let tighten = |weights: &mut [f64], floorplan: &Floorplan, margin: f64| {
        let slacks = TimingAnalysis::new(power, floorplan)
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
    let mut pass = context;
    for _ in 0..MOST_PASSES {
        let nets: Vec<Net> = critical_nets(power, &weights).collect();
        remove_shifters(problem, &mut floorplan);
        floorplan = improve_geometry(problem, floorplan, &nets, pass);
        if place_shifters(problem, &mut floorplan).lateness == 0.0 || context.is_stopped() {
            break;
        }
        tighten(&mut weights, &floorplan, 0.0);
        pass = lightened(problem, context);
    }
    floorplan
}

fn critical_nets<'a>(power: &'a PowerModel, weights: &'a [f64]) -> impl Iterator<Item = Net> + 'a {
    (power.signals.iter().zip(weights))
        .filter(|&(_, &weight)| weight > 0.0)
        .map(|(signal, &weight)| {
            let pins = [signal.from, signal.to].map(|block| Pin::Block {
                block,
                offset: Point::default(),
            });
            Net {
                weight,
                ..Net::new(pins.into())
            }
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Method, Representation};
    use crate::result::check;
    use crate::search::control::Control;
    use crate::search::pipeline::Engine;
    use crate::search::testing::{planned, random_problem, searched};
    use crate::timing::testing::{Wiring, random_model};

    /// A random problem whose cycle time the chip voltage meets wherever the blocks are.
    fn timed_problem(seed: u64) -> Problem {
        let mut problem = random_problem(seed, 9);
        let (mut power, _) = random_model(seed, 9, Wiring::Tangle);
        if let Some(timing) = &mut power.timing {
            (timing.cycle_time, timing.wire_delay) = (timing.cycle_time + 3.0, 0.02);
        }
        problem.power = Some(power);
        let settings = &mut problem.settings;
        settings.voltage.method = [Method::PerBlock, Method::Islands][seed as usize % 2];
        settings.search.representation =
            [Representation::Polish, Representation::Bstar][seed as usize / 2 % 2];
        settings.search.effort = 0.005;
        problem
    }

    #[test]
    fn every_method_and_representation_closes_timing() {
        let mut shifters = 0;
        for seed in 0..12 {
            let problem = timed_problem(seed);
            let floorplan = planned(&problem, Control::default()).best.floorplan;
            assert_eq!(check(&problem, &floorplan), [], "seed {seed}");
            let power = evaluate(&problem, &floorplan).power.unwrap();
            assert!(
                timing::power_bound(&problem, &floorplan, f64::INFINITY).unwrap() <= power + 1e-6,
                "seed {seed}"
            );
            shifters += floorplan.level_shifters.len();
        }
        assert!(shifters > 0);
    }

    #[test]
    fn the_annealer_keeps_count_of_power_and_lateness() {
        for seed in 0..12 {
            let mut problem = timed_problem(seed);
            let engine = [Engine::SlicingTree, Engine::BStarTrees][seed as usize / 2 % 2];
            let outcome = searched(engine, &problem);
            // In a free outline, every shifter finds a place.
            problem.settings.outline = crate::model::Outline::Free;
            let mut floorplan = outcome.floorplan;
            place_shifters(&problem, &mut floorplan);
            let (counted, metrics) = (
                outcome.rating.power.unwrap(),
                evaluate(&problem, &floorplan),
            );
            assert!(
                (counted / metrics.power.unwrap() - 1.0).abs() < 1e-4,
                "seed {seed}: {counted} in {metrics:?}"
            );
            let power = problem.power.as_mut().unwrap();
            power.level_shifter = None;
            let cycle_time = power.timing.unwrap().cycle_time;
            let is_late = evaluate(&problem, &floorplan).critical_delay.unwrap() > cycle_time;
            assert!(outcome.rating.overflow > 0.0 || !is_late, "seed {seed}");
        }
    }
}
