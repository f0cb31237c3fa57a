//! The last pass, which improves a finished floorplan of any representation.
//!
//! [`compact`] finds the exact best positions for a given order of neighbours. The [`simulation`] looks
//! for a better order, and for better shapes.

mod best;
mod body;
mod budget;
mod compaction;
mod force_directed;
mod layout;
mod linear_programme;
mod mirror;
mod positions;
#[cfg(test)]
mod tests;
mod tilt;
mod wires;

use rayon::prelude::*;

use self::best::Best;
pub use self::budget::round_seconds;
use self::compaction::compact;
use self::force_directed::SCHEDULES;
use self::layout::Layout;
use super::Control;
use crate::anneal::Random;
use crate::model::Problem;
use crate::result::Floorplan;

/// With fewer steps than this, the simulation is worth starting only to remove overlaps.
const FEWEST_STEPS: f64 = 30.0;

/// The streams of random numbers from here on are the last pass's.
const FIRST_STREAM: u64 = 1 << 48;

/// A legal floorplan that costs less, or else `floorplan` itself. Voltages stay as they are.
pub fn refine(problem: &Problem, floorplan: Floorplan, control: Control) -> Floorplan {
    let mut best = Best::new(problem, floorplan);
    if let Some(layout) = compact(Layout::new(problem, &best.floorplan), &best.wires()) {
        best.offer(layout.floorplan(&best.floorplan));
    }
    let mut steps = budget::steps(problem);
    if best.cost.is_infinite() {
        steps = steps.max(FEWEST_STEPS);
    }
    if steps >= FEWEST_STEPS {
        control.in_pool(SCHEDULES.len(), || {
            for turn in 0..budget::runs(problem) {
                improve(&mut best, turn, steps as usize, control);
            }
        });
    }
    best.floorplan
}

/// Runs a simulation of each schedule from the best floorplan.
fn improve(best: &mut Best, turn: usize, steps: usize, control: Control) {
    let (layout, wires) = (Layout::new(best.problem, &best.floorplan), best.wires());
    let trials = SCHEDULES.par_iter().enumerate().map(|(index, schedule)| {
        let stream = FIRST_STREAM + (turn * SCHEDULES.len() + index) as u64;
        let random = Random::new(best.problem.settings.search.seed, stream);
        schedule.apply(layout.clone(), &wires, steps, random, control)
    });
    for layout in trials.flatten().collect::<Vec<_>>() {
        best.offer(layout.floorplan(&best.floorplan));
    }
}
