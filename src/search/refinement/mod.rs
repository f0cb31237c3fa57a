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
mod pricing;
#[cfg(test)]
mod tests;
mod timing_closure;

pub use self::geometry::Start;
use self::geometry::improve_geometry;
use self::pricing::Signals;
use crate::floorplan::Floorplan;
use crate::model::{Preset, Problem};
use crate::search::context::Context;
use crate::search::outcome::Trace;
use crate::timing::{self, ClosureOptions};

/// The share of the time in which a rough placement is packed, before its timing is closed.
const PACKING_SHARE: f64 = 0.6;

/// A legal floorplan that costs less, or else `floorplan` itself. Under timing it also gets its
/// final voltages and its level shifters.
pub fn refine(
    problem: &Problem,
    floorplan: Floorplan,
    start: Start,
    context: Context,
    trace: &mut Trace,
) -> Floorplan {
    match (problem.settings.search.preset, timing::applies(problem)) {
        // The paper's floorplans stay as its annealer left them.
        (Preset::Paper, false) => floorplan,
        (Preset::Paper, true) => {
            let options = ClosureOptions::for_result(problem, context.budget);
            timing::close(problem, floorplan, options)
        }
        (_, false) => improve_geometry(
            problem,
            floorplan,
            start,
            Signals::Weighted(&[]),
            context,
            trace,
        ),
        (_, true) if start == Start::Rough => {
            let own = context
                .scaled(1.0, PACKING_SHARE)
                .covering(0.0, PACKING_SHARE);
            let packed = improve_geometry(problem, floorplan, start, Signals::Priced, own, trace);
            timing_closure::close(problem, packed, context.remainder())
        }
        (_, true) => timing_closure::close(problem, floorplan, context),
    }
}
