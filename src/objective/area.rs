//! The area of a free outline.

use super::metrics::Metrics;
use super::term::{Term, Tracking};
use crate::floorplan::Floorplan;
use crate::model::Problem;

pub const AREA: Term = Term {
    key: "area",
    description: "This weighs the area of a free outline.",
    scale: None,
    refusal: |_| None,
    measure,
    metric: |problem, metrics| problem.fixed_outline().is_none().then_some(metrics.area),
    tracking: Tracking::ByRepresentation,
    // Refinement prices the outline's sides by the whole cost, since pads may move with them.
    gradient: None,
};

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    metrics.area = floorplan.outline.width * floorplan.outline.height;
    metrics.dead_space = 1.0 - problem.block_area_per_die() / metrics.area;
}
