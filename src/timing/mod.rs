//! Voltages under a cycle time, and the level shifters between them. See `docs/timing.md`.

mod assign;
mod assignment;
mod bound;
mod circuit;
mod close;
mod length_prices;
mod longest;
mod narrow;
mod shifter_limit;
mod shifters;
#[cfg(test)]
pub(crate) mod testing;
mod timing_estimate;

pub use assign::{Walk, legalise};
pub use assignment::Assignment;
pub use circuit::{Circuit, Task};
pub use close::{ClosureOptions, close, close_with_late, lengths, reassign};
pub use length_prices::LengthPrices;
pub use longest::Longest;
pub use shifters::{Fit, depends_on_voltages, place_shifters, remove_shifters, reserve_channels};
pub use timing_estimate::TimingEstimate;

use std::borrow::Cow;

use crate::anneal::Budget;
use crate::floorplan::Floorplan;
use crate::model::{Method, PowerModel, Problem};

/// Under a time limit of this much for each block, the default assigner has its full effort.
const SECONDS_PER_BLOCK: f64 = 0.2;

/// Whether one block's voltage bears on another's, or each block has its own.
pub fn applies(problem: &Problem) -> bool {
    problem.power.as_ref().is_some_and(|power| {
        problem.settings.voltage.method == Method::PerBlock
            || power.timing.is_some()
            || power.level_shifter.is_some() && !power.signals.is_empty()
    })
}

/// The factor on the default assigner's work: the search's effort, but less under a short time limit.
pub fn effort(problem: &Problem, budget: Budget) -> f64 {
    let affordable =
        |seconds: f64| seconds / (SECONDS_PER_BLOCK * problem.design.blocks.len() as f64);
    budget
        .seconds
        .map_or(budget.effort, |seconds| affordable(seconds).min(1.0))
}

/// `power` with each signal's time in vias added to its own delay. While no block changes its die,
/// a [`Circuit`] of this model times a stack as it does a flat design.
pub fn with_via_delays<'a>(
    problem: &Problem,
    power: &'a PowerModel,
    floorplan: &Floorplan,
) -> Cow<'a, PowerModel> {
    let mut power = Cow::Borrowed(power);
    if problem.is_stacked() {
        for signal in &mut power.to_mut().signals {
            signal.delay += floorplan.via_delay(problem, signal);
        }
    }
    power
}

/// A proven lower bound on the power of any voltages for blocks at these places, given that `power`
/// is reached. It allows each block a voltage of its own and its deepest sleep.
pub fn power_bound(problem: &Problem, floorplan: &Floorplan, power: f64) -> Option<f64> {
    let model = problem.power.as_ref().filter(|_| applies(problem))?;
    let circuit = Circuit::new(&with_via_delays(problem, model, floorplan));
    let mut task = Task::new(&circuit, close::lengths(model, floorplan));
    if problem.settings.voltage.method == Method::Islands {
        for group in &model.sleep_groups {
            for block in group.blocks.iter().map(|block| block.index()) {
                for (cost, level) in task.costs[block].iter_mut().zip(&circuit.levels[block]) {
                    *cost = cost.min(level.power * (1.0 - group.idle));
                }
            }
        }
    }
    // The report must not overrun a time limit that the search has kept.
    let budget = Budget::of(problem);
    let effort = budget.seconds.map_or(1.0, |_| effort(problem, budget));
    Some(bound::lower_bound(&task, power, effort))
}
