//! Floorplans that nearly fit, made legal by the last pass.
//!
//! A tree may have to give up an island or much wire to cure a slight overflow. The last pass is not
//! bound to the tree, and can often take the overflow up in whitespace elsewhere.

use super::anneal::Finalist;
use super::{Control, closure, finish};
use crate::model::Problem;
use crate::result::{Floorplan, Sample, check, evaluate};
use crate::timing;

/// Beyond the first, finalists are tried only while they have this many blocks together.
const MOST_BLOCKS: usize = 600;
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
    near_misses.truncate((MOST_BLOCKS / problem.design.blocks.len()).max(1));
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
        true => closure::close(problem, floorplan, control),
        false => finish::refine(problem, floorplan, control),
    }
}
