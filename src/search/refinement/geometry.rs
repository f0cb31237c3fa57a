//! Better places and shapes for the blocks, whose voltages stay as they are.

use rayon::prelude::*;

use super::budget;
use super::compaction::compact;
use super::force_directed::SCHEDULES;
use super::wires::Wires;
use crate::floorplan::{Floorplan, PinPlaces};
use crate::layout::Layout;
use crate::model::{Net, Problem};
use crate::objective::priced;
use crate::objective::{Metrics, evaluate};
use crate::result::{Rank, Scope};
use crate::search::context::{Context, Stage};

/// With fewer steps than this, force-directed placement is worth starting only to remove overlaps.
const FEWEST_STEPS: f64 = 30.0;

/// A well-placed floorplan that costs less, or else `floorplan` itself. `critical_nets` count as
/// wire besides the design's own.
pub fn improve_geometry(
    problem: &Problem,
    floorplan: Floorplan,
    critical_nets: &[Net],
    context: Context,
) -> Floorplan {
    let mut best = Best::new(problem, floorplan, critical_nets);
    let rounds = budget::rounds(problem, context.budget);
    let layout = |best: &Best| Layout::new(problem, &best.floorplan);
    if let Some(compacted) = compact(layout(&best), &best.wires(), rounds) {
        best.offer(&compacted);
    }
    let steps = match budget::steps(problem, context.budget) {
        steps if steps >= FEWEST_STEPS => steps,
        _ if best.rank.is_legal() => return best.floorplan,
        _ => FEWEST_STEPS,
    };
    let (layout, wires) = (layout(&best), best.wires());
    let trials = SCHEDULES.par_iter().enumerate().map(|(index, schedule)| {
        let random = context.random(Stage::Refinement, index);
        schedule.apply(
            layout.clone(),
            &wires,
            [steps as usize, rounds],
            random,
            context,
        )
    });
    for layout in trials.flatten().collect::<Vec<_>>() {
        best.offer(&layout);
    }
    best.floorplan
}

/// The best floorplan so far by the checker and the plain evaluator, so that refinement does no harm.
struct Best<'a> {
    problem: &'a Problem,
    critical_nets: &'a [Net],
    floorplan: Floorplan,
    rank: Rank,
}

impl<'a> Best<'a> {
    fn new(problem: &'a Problem, floorplan: Floorplan, critical_nets: &'a [Net]) -> Self {
        let mut best = Self {
            problem,
            critical_nets,
            floorplan,
            rank: Rank::default(),
        };
        best.rank = best.rank_of(&best.floorplan);
        best
    }

    /// The cost near the floorplan.
    fn wires(&self) -> Wires {
        let metrics = self.metrics(&self.floorplan);
        Wires::new(self.problem, &self.floorplan, &metrics, self.critical_nets)
    }

    /// Keeps the layout's floorplan if it is legal and better.
    fn offer(&mut self, layout: &Layout) {
        let floorplan = layout.floorplan(&self.floorplan);
        let rank = self.rank_of(&floorplan);
        if rank.is_legal() && rank < self.rank {
            (self.floorplan, self.rank) = (floorplan, rank);
        }
    }

    fn rank_of(&self, floorplan: &Floorplan) -> Rank {
        let violations = Scope::Placement.check(self.problem, floorplan);
        Rank::new(&violations, &self.metrics(floorplan))
    }

    fn metrics(&self, floorplan: &Floorplan) -> Metrics {
        let mut metrics = evaluate(self.problem, floorplan);
        metrics.hpwl += PinPlaces::new(self.problem, floorplan).hpwl(self.critical_nets);
        priced(self.problem, metrics)
    }
}
