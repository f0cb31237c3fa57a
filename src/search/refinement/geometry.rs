//! Better places and shapes for the blocks.

use super::budget;
use super::compaction::compact;
use super::force_directed::{self, Cooling, Snapshot, Work};
use super::pricing::{Pricing, Signals, signal_nets};
use crate::floorplan::{Floorplan, PinPlaces};
use crate::layout::Layout;
use crate::model::{Net, Problem};
use crate::objective::{evaluate, priced};
use crate::result::{Rank, Scope};
use crate::search::context::Context;
use crate::search::outcome::{Candidate, Trace};

/// With fewer steps than this, force-directed annealing is worth starting only to remove overlaps.
const FEWEST_STEPS: usize = 40;
/// The share of the steps that a floorplan gets whose blocks are packed already.
const PACKED_SHARE: f64 = 0.3;

/// How much of a floorplan is worth keeping.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// Only the order of its blocks, which overlap.
    Rough,
    /// Its packing, unless a new one is better.
    Packed,
    /// Its packing.
    Settled,
}

/// A well-placed floorplan that costs less, or else `floorplan` itself.
pub fn improve_geometry(
    problem: &Problem,
    floorplan: Floorplan,
    start: Start,
    signals: Signals,
    context: Context,
    trace: &mut Trace,
) -> Floorplan {
    let stages = problem.settings.search.stages;
    if !stages.refinement {
        return floorplan;
    }
    let mut best = Best::new(problem, floorplan, signals);
    let mut layout = Layout::new(problem, &best.floorplan);
    let share = if start == Start::Rough {
        1.0
    } else {
        PACKED_SHARE
    };
    let steps = (share * budget::steps(problem, context.budget)) as usize;
    let rounds = budget::rounds(problem, context.budget);
    let is_brief = steps < FEWEST_STEPS || !stages.force_directed;
    if start != Start::Rough || !stages.force_directed {
        let wires = Pricing::new(problem, &best.floorplan, signals).wires(&layout);
        if let Some(compacted) = compact(layout.clone(), &wires, if is_brief { rounds } else { 1 })
        {
            best.offer(&compacted);
            layout = compacted;
        }
    }
    if !stages.force_directed || best.rank.is_legal() && (is_brief || context.is_over()) {
        return best.floorplan;
    }
    let work = Work {
        coolings: match start {
            Start::Rough => [Cooling::MELT; 2],
            // Around pinned blocks, a melt in a free outline never packs as tightly as the start.
            Start::Packed if problem.fixed_outline().is_some() || !layout.is_pinned() => {
                [Cooling::MELT, Cooling::GENTLE]
            }
            Start::Packed | Start::Settled => [Cooling::GENTLE; 2],
        },
        steps: steps.max(FEWEST_STEPS),
        rounds,
    };
    let observe = |snapshot: Snapshot| {
        let floorplan = snapshot.layout.floorplan(&best.floorplan);
        let candidate = Candidate::evaluated(problem, floorplan, snapshot.layout.overlap());
        let sample = trace.record(candidate.rating, snapshot.temperature, snapshot.tally);
        context.show(&sample, || candidate.floorplan);
        context.report(snapshot.done.into(), sample);
    };
    let pricing = Pricing::new(problem, &best.floorplan, signals);
    let own = context
        .remainder()
        .less(budget::compaction_seconds(problem, rounds));
    for layout in force_directed::anneal(&layout, &pricing, work, own, observe) {
        best.offer(&layout);
    }
    best.floorplan
}

/// The best floorplan so far by the checker and the plain evaluator, so that refinement does no harm.
struct Best<'a> {
    problem: &'a Problem,
    signal_nets: Vec<Net>,
    floorplan: Floorplan,
    rank: Rank,
}

impl<'a> Best<'a> {
    fn new(problem: &'a Problem, floorplan: Floorplan, signals: Signals) -> Self {
        let mut best = Self {
            problem,
            signal_nets: match signals {
                Signals::Weighted(weights) => signal_nets(problem, weights),
                Signals::Priced => Vec::new(),
            },
            floorplan,
            rank: Rank::default(),
        };
        best.rank = best.rank_of(&best.floorplan);
        best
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
        let mut metrics = evaluate(self.problem, floorplan);
        metrics.hpwl += PinPlaces::new(self.problem, floorplan).hpwl(&self.signal_nets);
        let violations = Scope::Placement.check(self.problem, floorplan);
        Rank::new(&violations, &priced(self.problem, metrics))
    }
}
