//! The estimated overflow of the routes.

mod cuts;
mod tracker;

use self::cuts::{Bounds, Cuts, Netlist, pad_bounds};
use super::metrics::Metrics;
use super::term::{Refusal, Term, Tracking, refuse_stacks};
use crate::floorplan::Floorplan;
use crate::model::{Problem, Size};

pub const CONGESTION: Term = Term {
    key: "congestion",
    description: "This weighs the estimated overflow of the routes (scale: the nets' bits).",
    scale: Some(|problem| {
        let nets = 0..problem.design.nets.len();
        let bits = nets.map(|net| f64::from(problem.net_bits(&problem.settings.routing, net)));
        bits.sum::<f64>().max(1.0)
    }),
    refusal,
    measure,
    metric: |_, metrics| metrics.overflow_estimate,
    tracking: Tracking::Estimate(tracker::boxed),
    // Which nets cross a cut is settled by the tree, and sliding blocks hardly changes it.
    gradient: None,
};

fn refusal(problem: &Problem) -> Option<Refusal> {
    let (width, height) = (1.0, 1.0);
    let layers = problem.layer_tracks(&problem.settings.routing, Size { width, height });
    refuse_stacks(problem).or(layers.is_none().then_some((
        "nothing says how many wires fit",
        "set `routing.tracks`, `routing.pitch` or `routing.layers`",
    )))
}

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    if CONGESTION.weight(problem) > 0.0 {
        metrics.overflow_estimate = estimate(problem, floorplan);
    }
}

fn estimate(problem: &Problem, floorplan: &Floorplan) -> Option<f64> {
    let (netlist, mut cuts) = (
        Netlist::new(problem),
        Cuts::new(problem, floorplan.outline)?,
    );
    let blocks = (0..problem.design.blocks.len()).map(|block| {
        let rect = floorplan.blocks.get(block)?.rect;
        Some(Bounds::of([rect.x, rect.y], [rect.right(), rect.top()]))
    });
    let blocks = blocks.collect::<Option<Vec<_>>>()?;
    for (net, pads) in pad_bounds(problem, floorplan.outline)
        .into_iter()
        .enumerate()
    {
        let crossing = cuts.crossing(&netlist.bounds(net, pads, &blocks));
        cuts.add(&crossing, netlist.bits[net]);
    }
    Some(cuts.overflow())
}
