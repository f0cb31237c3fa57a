//! Floorplans that nearly fit, made legal by the last pass.
//!
//! A tree may have to give up an island or much wire to cure a slight overflow. The last pass is not
//! bound to the tree, and can often take the overflow up in whitespace elsewhere.

use super::annealer::Finalist;
use super::{Control, refinement, timing_closure};
use crate::model::Problem;
use crate::result::{Floorplan, Sample, check, evaluate};
use crate::timing;

/// Beyond the first, finalists are tried only while they have this many blocks together, and below
/// that effort fewer in proportion.
const MOST_BLOCKS: f64 = 600.0;
const AMPLE_EFFORT: f64 = 0.1;
/// The share of the effort that each gets. The winner has a full pass later.
const EFFORT: f64 = 0.3;

/// The cheapest legal floorplan that the last pass makes of `best` and of the near misses, of which
/// the likeliest come first.
pub fn mend(
    problem: &Problem,
    best: Option<Finalist>,
    mut near_misses: Vec<Finalist>,
    control: Control,
) -> Option<Finalist> {
    let allowance = MOST_BLOCKS * (problem.settings.search.effort / AMPLE_EFFORT).min(1.0);
    near_misses.truncate((allowance as usize / problem.design.blocks.len()).max(1));
    let finalists: Vec<Finalist> = best.into_iter().chain(near_misses).collect();
    let mut problem = problem.clone();
    let search = &mut problem.settings.search;
    search.effort *= EFFORT;
    search.time_limit = (search.time_limit).map(|seconds| seconds / finalists.len() as f64);
    (finalists.into_iter())
        .filter_map(|finalist| finished(&problem, finalist, control))
        .min_by(|a, b| a.rating.cost.total_cmp(&b.rating.cost))
}

/// The finalist after the last pass, rated by the plain evaluator, if it is then legal.
pub fn finished(problem: &Problem, finalist: Finalist, control: Control) -> Option<Finalist> {
    let Finalist { rating, floorplan } = finalist;
    let floorplan = last_pass(problem, floorplan, control);
    let metrics = evaluate(problem, &floorplan);
    let rating = Sample {
        cost: metrics.cost,
        hpwl: metrics.hpwl,
        area: metrics.area,
        power: metrics.power,
        overflow: 0.0,
        ..rating
    };
    (check(problem, &floorplan).is_empty()).then_some(Finalist { rating, floorplan })
}

pub fn last_pass(problem: &Problem, floorplan: Floorplan, control: Control) -> Floorplan {
    match timing::applies(problem) {
        true => timing_closure::close(problem, floorplan, control),
        false => refinement::refine(problem, floorplan, control),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{BlockId, Net, Outline, Pin, Point};
    use crate::result::testing::{hard_blocks, rect};

    /// Three squares of side 2 in a row at these places, with a net from the first to the second.
    fn row(places: [f64; 3], width: f64) -> (Problem, Finalist) {
        let (mut problem, mut floorplan) = hard_blocks(&places.map(|x| rect(x, 0.0, 2.0, 2.0)));
        let pin = |block| Pin::Block {
            block: BlockId(block),
            offset: Point::default(),
        };
        problem.design.nets = vec![Net::new(vec![pin(0), pin(1)])];
        problem.settings.outline = Outline::Absolute { width, height: 2.0 };
        // Too little for a foam, so the blocks keep their order.
        problem.settings.search.effort = 1e-6;
        floorplan.outline = problem.fixed_outline().unwrap();
        let rating = Sample::default();
        (problem, Finalist { rating, floorplan })
    }

    #[test]
    fn a_mended_near_miss_displaces_a_dearer_legal_floorplan() {
        let (problem, legal) = row([0.0, 4.5, 2.25], 6.5);
        let (_, miss) = row([0.0, 1.8, 4.2], 6.5);
        assert_eq!(check(&problem, &legal.floorplan), []);
        assert_ne!(check(&problem, &miss.floorplan), []);
        let best = mend(&problem, Some(legal), vec![miss], Control::default()).unwrap();
        assert_eq!(check(&problem, &best.floorplan), []);
        assert_eq!((best.rating.hpwl, best.rating.overflow), (2.0, 0.0));
    }

    #[test]
    fn a_near_miss_that_cannot_fit_is_dropped() {
        let (problem, miss) = row([0.0, 1.9, 3.8], 5.8);
        assert!(mend(&problem, None, vec![miss], Control::default()).is_none());
    }
}
