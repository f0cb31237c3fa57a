//! The last pass under timing, with the final voltages and the level shifters.
//!
//! The pass itself knows nothing of paths. So it is run without them, but with a net along each
//! critical signal, and the nets of the signals that end up late are made heavier until none does.

use super::{Control, refinement};
use crate::model::{Net, Pin, Point, PowerModel, Problem};
use crate::result::{Floorplan, TimingAnalysis, check, evaluate};
use crate::timing::{self, ClosureOptions, place_shifters};

/// New voltages free other blocks to move, so at full effort a design of few blocks gets more rounds.
const FEW_BLOCKS: usize = 40;
const AMPLE_ROUNDS: u64 = 3;
/// The share of the assigner's effort in all but the last of them.
const INTERIM_EFFORT: f64 = 0.25;
const MOST_PASSES: usize = 8;
/// A signal is critical if its slack would not pay for this much wire, in typical sides.
const CRITICAL_LENGTH: f64 = 1.0;
/// The first weight of a critical signal, as a share of the weight on a typical block.
const FIRST_PULL: f64 = 0.02;
const TIGHTEN: f64 = 2.0;
/// The share of the effort that goes into all but the first pass and the last assignment.
const LIGHT_EFFORT: f64 = 0.05;
/// Late voltages are worth another pass if they cost this much less; before the main pass, that much.
const LEAST_PROMISE: f64 = 0.002;
const GREAT_PROMISE: f64 = 0.02;

/// The best floorplan that can be had from `found`: legal if any is, and else the nearest miss.
pub fn close(problem: &Problem, found: Floorplan, control: Control) -> Floorplan {
    let search = problem.settings.search;
    let is_ample = search.effort >= 1.0 && search.time_limit.is_none();
    let rounds = match is_ample && problem.design.blocks.len() <= FEW_BLOCKS {
        true => AMPLE_ROUNDS,
        false => 1,
    };
    let mut problem = problem.clone();
    (0..rounds).fold(found, |floorplan, round| {
        problem.settings.search.seed = search.seed ^ (round << 40);
        let mut for_result = ClosureOptions::for_result(&problem);
        if round + 1 < rounds {
            for_result.effort *= INTERIM_EFFORT;
        }
        close_once(&problem, floorplan, for_result, control)
    })
}

fn close_once(
    problem: &Problem,
    found: Floorplan,
    for_result: ClosureOptions,
    control: Control,
) -> Floorplan {
    let light = ClosureOptions {
        may_move: true,
        may_keep: true,
        effort: LIGHT_EFFORT * timing::effort(problem),
    };
    let (first, first_miss) = timing::close_with_near_miss(problem, found, light);
    let Some(power) = problem.power.as_ref().filter(|_| !control.is_stopped()) else {
        return first;
    };
    let better = |best: Floorplan, refined: Floorplan| {
        let closed = timing::close(problem, refined, light);
        match rank(problem, &closed) < rank(problem, &best) {
            true => closed,
            false => best,
        }
    };
    // Voltages that only their shifters' detours make late may be in time once blocks have moved.
    let rescue = |best: Floorplan, near_miss: Option<Floorplan>, least_gain: f64| {
        let bar = evaluate(problem, &best).cost - least_gain;
        match near_miss.filter(|miss| evaluate(problem, miss).cost < bar) {
            Some(miss) => better(best, refine(&lightened(problem), power, miss, control)),
            None => best,
        }
    };
    let first = rescue(first, first_miss, GREAT_PROMISE);
    let refined = refine(problem, power, first.clone(), control);
    let (best, near_miss) =
        timing::close_with_near_miss(problem, better(first, refined), for_result);
    rescue(
        best,
        near_miss.filter(|_| for_result.may_keep),
        LEAST_PROMISE,
    )
}

/// The problem at a light effort.
fn lightened(problem: &Problem) -> Problem {
    let mut light = problem.clone();
    light.settings.search.effort = LIGHT_EFFORT * timing::effort(problem);
    light.settings.search.time_limit = None;
    light
}

/// Moves the blocks for less wire, and as far as may be keeps their voltages in time.
fn refine(
    problem: &Problem,
    power: &PowerModel,
    mut floorplan: Floorplan,
    control: Control,
) -> Floorplan {
    let design = &problem.design;
    let blocks = design.blocks.len() as f64;
    let pull_on_blocks: f64 = design.nets.iter().map(|net| 2.0 * net.weight).sum();
    let first_pull = FIRST_PULL * (pull_on_blocks / blocks).max(f64::MIN_POSITIVE);
    let side = (design.block_area() / blocks).sqrt();
    let margin = power
        .timing
        .map_or(0.0, |timing| CRITICAL_LENGTH * side * timing.wire_delay);
    let mut pulls = vec![0.0; power.signals.len()];
    let tighten = |pulls: &mut [f64], floorplan: &Floorplan, margin: f64| {
        let slacks = TimingAnalysis::new(power, floorplan)
            .map_or(Vec::new(), |analysis| analysis.signal_slacks(power));
        for (pull, _) in pulls
            .iter_mut()
            .zip(slacks)
            .filter(|&(_, slack)| slack < margin)
        {
            *pull = (*pull * TIGHTEN).max(first_pull);
        }
    };
    tighten(&mut pulls, &floorplan, margin);
    let mut untimed = problem.clone();
    untimed.power = Some(PowerModel {
        timing: None,
        level_shifter: None,
        ..power.clone()
    });
    for _ in 0..MOST_PASSES {
        untimed.design.nets.truncate(design.nets.len());
        untimed.design.nets.extend(tethers(power, &pulls));
        place_shifters(&untimed, &mut floorplan);
        floorplan = refinement::refine(&untimed, floorplan, control);
        if place_shifters(problem, &mut floorplan).lateness == 0.0 || control.is_stopped() {
            break;
        }
        tighten(&mut pulls, &floorplan, 0.0);
        untimed.settings.search = lightened(problem).settings.search;
    }
    floorplan
}

fn tethers<'a>(power: &'a PowerModel, pulls: &'a [f64]) -> impl Iterator<Item = Net> + 'a {
    (power.signals.iter().zip(pulls))
        .filter(|&(_, &pull)| pull > 0.0)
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

/// Less is better: sound geometry first, then all shifters and the cycle time, and then the cost.
fn rank(problem: &Problem, floorplan: &Floorplan) -> (bool, usize, f64) {
    let (violations, metrics) = (check(problem, floorplan), evaluate(problem, floorplan));
    let measure = metrics
        .critical_delay
        .filter(|_| !violations.is_empty())
        .unwrap_or(metrics.cost);
    (
        !violations.iter().all(timing::depends_on_voltages),
        violations.len(),
        measure,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Method, Representation};
    use crate::search::instance::Instance;
    use crate::search::testing::random_problem;
    use crate::search::{plan, strategy};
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
            let floorplan = plan(&problem, Control::default()).floorplan;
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
            let instance = Instance::new(&problem);
            let outcome = strategy::search(&instance, Control::default());
            drop(instance);
            // In a free outline, every shifter finds a place.
            problem.settings.outline = crate::model::Outline::Free;
            let mut floorplan = outcome.floorplan;
            place_shifters(&problem, &mut floorplan);
            let (counted, metrics) = (outcome.best.power.unwrap(), evaluate(&problem, &floorplan));
            assert!(
                (counted / metrics.power.unwrap() - 1.0).abs() < 1e-4,
                "seed {seed}: {counted} in {metrics:?}"
            );
            let power = problem.power.as_mut().unwrap();
            power.level_shifter = None;
            let cycle_time = power.timing.unwrap().cycle_time;
            let is_late = evaluate(&problem, &floorplan).critical_delay.unwrap() > cycle_time;
            assert!(outcome.best.overflow > 0.0 || !is_late, "seed {seed}");
        }
    }
}
