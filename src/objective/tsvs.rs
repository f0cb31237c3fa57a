//! The number of through-silicon vias in a stack.

use super::metrics::Metrics;
use super::term::{Term, Tracking};
use crate::floorplan::{Floorplan, vias_above_each_die};
use crate::model::Problem;

pub const TSVS: Term = Term {
    key: "tsvs",
    description: "This weighs the vias between the dies of a stack (scale: the number of nets).",
    scale: Some(|problem| problem.design.nets.len().max(1) as f64),
    refusal: |_| None,
    measure,
    metric: |_, metrics| metrics.tsvs.map(|vias| vias as f64),
    // Only a move between dies changes it, and the stages that make those price it.
    tracking: Tracking::ByRepresentation,
    gradient: None,
};

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    let vias = || vias_above_each_die(problem, floorplan).into_iter().sum();
    metrics.tsvs = problem.is_stacked().then(vias);
}
