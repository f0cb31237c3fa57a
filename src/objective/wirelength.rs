//! The half-perimeter wirelength of the design's nets.

use super::metrics::Metrics;
use super::term::{Gradient, Term, Tracking};
use crate::floorplan::{Floorplan, PinPlaces};
use crate::model::{Net, PinMode, Problem};

pub const WIRELENGTH: Term = Term {
    key: "wirelength",
    description: "This weighs the half-perimeter wirelength, `hpwl`.",
    scale: None,
    refusal: |_| None,
    measure,
    metric: |_, metrics| Some(metrics.hpwl),
    tracking: Tracking::ByRepresentation,
    gradient: Some(|problem, _, slope, gradient| {
        add_nets(problem, &problem.design.nets, slope, gradient);
    }),
};

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    metrics.hpwl = PinPlaces::new(problem, floorplan).hpwl(&problem.design.nets);
}

/// Adds nets on which a unit of weighted length costs `slope`.
pub fn add_nets(problem: &Problem, nets: &[Net], slope: f64, gradient: &mut dyn Gradient) {
    let has_offsets = problem.settings.pins == PinMode::Offsets;
    for net in nets {
        gradient.add_net(&net.pins, has_offsets, net.weight * slope);
    }
}
