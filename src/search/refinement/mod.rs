//! Refinement, which improves a finished floorplan of any representation.
//!
//! [`compaction`] finds the exact best positions for a given order of neighbours.
//! [`force_directed`] looks for a better order, and for better shapes.

mod budget;
mod compaction;
mod force_directed;
mod geometry;
mod linear_programme;
mod mirror;
mod positions;
#[cfg(test)]
mod tests;
mod timing_closure;
mod wires;

pub use self::budget::round_seconds;
use self::geometry::improve_geometry;
use crate::floorplan::Floorplan;
use crate::model::{Preset, Problem};
use crate::search::context::Context;
use crate::timing::{self, ClosureOptions};

/// A legal floorplan that costs less, or else `floorplan` itself. Under timing it also gets its
/// final voltages and its level shifters.
pub fn refine(problem: &Problem, floorplan: Floorplan, context: Context) -> Floorplan {
    match (problem.settings.search.preset, timing::applies(problem)) {
        // The paper's floorplans stay as its annealer left them.
        (Preset::Paper, false) => floorplan,
        (Preset::Paper, true) => {
            let options = ClosureOptions::for_result(problem, context.budget);
            timing::close(problem, floorplan, options)
        }
        (_, false) => improve_geometry(problem, floorplan, &[], context),
        (_, true) => timing_closure::close(problem, floorplan, context),
    }
}
