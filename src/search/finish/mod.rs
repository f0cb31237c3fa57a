//! The last pass, which improves a finished floorplan of any representation.
//!
//! [`settle`] finds the exact best positions for a given order of neighbours. The [`foam`] looks
//! for a better order, and for better shapes.

mod best;
mod body;
mod budget;
mod foam;
mod layout;
mod mirror;
mod positions;
mod programme;
mod settle;
#[cfg(test)]
mod tests;
mod tilt;
mod wires;

use rayon::prelude::*;

use self::best::Best;
pub use self::budget::round_seconds;
use self::foam::RECIPES;
use self::layout::Layout;
use self::settle::settle;
use super::Control;
use super::dice::Dice;
use crate::model::Problem;
use crate::result::Floorplan;

/// With fewer stages than this, the foam is worth starting only to remove overlaps.
const FEWEST_STAGES: f64 = 30.0;

/// The streams of random numbers from here on are the last pass's.
const FIRST_STREAM: u64 = 1 << 48;

/// A legal floorplan that costs less, or else `floorplan` itself. Voltages stay as they are.
pub fn refine(problem: &Problem, floorplan: Floorplan, control: Control) -> Floorplan {
    let mut best = Best::new(problem, floorplan);
    if let Some(layout) = settle(Layout::new(problem, &best.floorplan), &best.wires()) {
        best.offer(layout.floorplan(&best.floorplan));
    }
    let mut stages = budget::stages(problem);
    if best.cost.is_infinite() {
        stages = stages.max(FEWEST_STAGES);
    }
    if stages >= FEWEST_STAGES {
        control.in_pool(RECIPES.len(), || {
            for turn in 0..budget::foams(problem) {
                improve(&mut best, turn, stages as usize, control);
            }
        });
    }
    best.floorplan
}

/// Runs a foam of each recipe from the best floorplan.
fn improve(best: &mut Best, turn: usize, stages: usize, control: Control) {
    let (layout, wires) = (Layout::new(best.problem, &best.floorplan), best.wires());
    let trials = RECIPES.par_iter().enumerate().map(|(index, recipe)| {
        let stream = FIRST_STREAM + (turn * RECIPES.len() + index) as u64;
        let dice = Dice::new(best.problem.settings.search.seed, stream);
        recipe.apply(layout.clone(), &wires, stages, dice, control)
    });
    for layout in trials.flatten().collect::<Vec<_>>() {
        best.offer(layout.floorplan(&best.floorplan));
    }
}
