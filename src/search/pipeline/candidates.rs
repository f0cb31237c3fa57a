//! The choice among an annealer's best legal floorplan and cheaper ones that are nearly legal.
//!
//! A tree may have to give up an island or much wire to remove a slight overflow. Refinement is not
//! bound to the tree, and can often take the overflow up in whitespace elsewhere.

use crate::floorplan::Floorplan;
use crate::model::Problem;
use crate::result::{Rank, Scope};
use crate::search::context::Context;
use crate::search::legalisation::is_constrained;
use crate::search::outcome::{Candidate, Outcome, Trace};
use crate::search::refinement::{Start, refine};

/// Beyond the first, nearly legal floorplans are tried only while they have this many blocks
/// together. Below that effort, fewer are tried in proportion.
const MOST_BLOCKS: f64 = 600.0;
const MOST_TRIED: usize = 5;
const AMPLE_EFFORT: f64 = 0.1;
/// The share of the effort that each gets. The winner is refined in full later.
const EFFORT: f64 = 0.05;
/// The same under constraints, which may take a new packing to meet.
const CONSTRAINED_EFFORT: f64 = 0.3;
/// The share of the time for all of them.
const TIME_SHARE: f64 = 0.1;

/// The cheapest legal floorplan that a light refinement makes of any of the candidates. The most
/// promising of the nearly legal ones come first.
pub fn best_refined(
    problem: &Problem,
    legal: Option<Candidate>,
    mut nearly_legal: Vec<Candidate>,
    context: Context,
) -> Option<Candidate> {
    let allowance = MOST_BLOCKS * (context.budget.effort / AMPLE_EFFORT).min(1.0);
    nearly_legal.truncate((allowance as usize / problem.design.blocks.len()).clamp(1, MOST_TRIED));
    let (start, effort) = match is_constrained(problem) {
        true => (Start::Packed, CONSTRAINED_EFFORT),
        false => (Start::Settled, EFFORT),
    };
    let candidates: Vec<Candidate> = legal.into_iter().chain(nearly_legal).collect();
    let each = context.scaled(effort, TIME_SHARE / candidates.len() as f64);
    let refined =
        (candidates.iter()).filter_map(|candidate| refined(problem, candidate, start, each));
    Rank::best(refined, Candidate::rank)
}

/// The candidate after refinement, if it is then legal.
pub fn refined(
    problem: &Problem,
    candidate: &Candidate,
    start: Start,
    context: Context,
) -> Option<Candidate> {
    let (floorplan, unseen) = (
        candidate.floorplan.clone(),
        context.without_progress().with_watcher(None),
    );
    let floorplan = refine(problem, floorplan, start, unseen, &mut Trace::default());
    (Scope::Timing.check(problem, &floorplan).is_empty())
        .then(|| Candidate::evaluated(problem, floorplan, 0.0).with_tree(candidate.tree.clone()))
}

/// The floorplan after refinement, with the history of that. It may be illegal.
pub fn finished(
    problem: &Problem,
    floorplan: Floorplan,
    start: Start,
    context: Context,
) -> Outcome {
    let mut trace = Trace::default();
    let floorplan = refine(problem, floorplan, start, context, &mut trace);
    let overflow = match Scope::Timing.check(problem, &floorplan).is_empty() {
        true => 0.0,
        false => f64::MAX,
    };
    Outcome {
        is_refined: true,
        ..Outcome::new(
            Candidate::evaluated(problem, floorplan, overflow),
            trace.moves,
            trace.history,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{BlockId, Net, Outline, Pin, Point};
    use crate::objective::Sample;
    use crate::result::check;
    use crate::result::testing::{hard_blocks, rect};
    use crate::search::testing::context;

    /// Three squares of side 2 in a row at these places, with a net from the first to the second.
    fn row(places: [f64; 3], width: f64) -> (Problem, Candidate) {
        let (mut problem, mut floorplan) = hard_blocks(&places.map(|x| rect(x, 0.0, 2.0, 2.0)));
        let pin = |block| Pin::Block {
            block: BlockId(block),
            offset: Point::default(),
        };
        problem.design.nets = vec![Net::new(vec![pin(0), pin(1)])];
        problem.settings.outline = Outline::Absolute { width, height: 2.0 };
        // Too little for force-directed placement, so the blocks keep their order.
        problem.settings.search.effort = 1e-6;
        floorplan.outline = problem.fixed_outline().unwrap();
        let rating = Sample::default();
        (
            problem,
            Candidate {
                tree: None,
                rating,
                floorplan,
            },
        )
    }

    #[test]
    fn a_nearly_legal_floorplan_that_can_fit_displaces_a_dearer_legal_floorplan() {
        let (problem, legal) = row([0.0, 4.5, 2.25], 6.5);
        let (_, miss) = row([0.0, 1.8, 4.2], 6.5);
        assert_eq!(check(&problem, &legal.floorplan), []);
        assert_ne!(check(&problem, &miss.floorplan), []);
        let best = best_refined(&problem, Some(legal), vec![miss], context(&problem)).unwrap();
        assert_eq!(check(&problem, &best.floorplan), []);
        assert_eq!((best.rating.hpwl, best.rating.overflow), (2.0, 0.0));
    }

    #[test]
    fn a_nearly_legal_floorplan_that_cannot_fit_is_dropped() {
        let (problem, miss) = row([0.0, 1.9, 3.8], 5.8);
        assert!(best_refined(&problem, None, vec![miss], context(&problem)).is_none());
    }
}
