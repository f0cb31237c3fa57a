//! Legalisation, which meets the placement constraints where refinement's forces have failed to, and
//! fits the islands to the blocks' final places.

mod islands;
mod joining;
mod overlap_removal;
pub mod starts;
#[cfg(test)]
mod tests;

pub use self::joining::join_rectangles;
use self::overlap_removal::remove_overlaps;
use super::context::Stage;
use crate::anneal::Random;
use crate::floorplan::Floorplan;
use crate::layout::rules_of;
use crate::model::Problem;
use crate::objective::Sample;
use crate::result::Rank;
use crate::search::context::Context;
use crate::search::outcome::{Candidate, Outcome};

/// Whether the problem asks for more than whether each block may turn.
pub fn is_constrained(problem: &Problem) -> bool {
    rules_of(problem).next().is_some() || !problem.constraints.start.is_empty()
}

/// Takes the fixed blocks to their places, and the blocks of each `same_island` list into one island.
pub fn impose_rules(problem: &Problem, floorplan: &mut Floorplan) {
    islands::normalise(problem, floorplan);
    for (block, pose) in problem.constraints.fixed() {
        let placed = &mut floorplan.blocks[block.index()];
        (placed.rect, placed.orientation) = (pose.rect, pose.orientation);
        islands::rehome_fixed_block(problem, floorplan, block.index());
    }
    islands::normalise(problem, floorplan);
    islands::unite_groups(problem, floorplan);
    if problem.fixed_outline().is_none() {
        floorplan.outline = starts::extent(floorplan.blocks.iter().map(|block| block.rect));
    }
}

/// A floorplan that meets the constraints, or else has the least overlap, and the moves that it took.
pub fn repaired(
    problem: &Problem,
    mut floorplan: Floorplan,
    random: &mut Random,
    context: Context,
) -> (Candidate, u64) {
    let repair = remove_overlaps(problem, &mut floorplan, random, context);
    if repair.overlap == 0.0 {
        islands::grow(problem, &mut floorplan);
    }
    (
        Candidate::checked(problem, floorplan, repair.overlap),
        repair.moves,
    )
}

/// Replaces an illegal floorplan by the best of up to `tries` that meet the constraints, or else by the
/// one with the least overlap. The islands of a legal one then grow where that pays.
pub fn legalise(problem: &Problem, outcome: &mut Outcome, tries: usize, context: Context) {
    // A stack's dies are legalised as flat problems.
    if !is_constrained(problem) || problem.is_stacked() {
        return;
    }
    let mut random = context.random(Stage::Legalisation, 0);
    let mut candidates = Vec::new();
    if outcome.best.is_legal() {
        let mut floorplan = outcome.best.floorplan.clone();
        islands::grow(problem, &mut floorplan);
        candidates.push(Candidate::checked(problem, floorplan, 0.0));
    }
    let is_worth_another =
        |last: &Candidate| last.is_legal() && !outcome.best.is_legal() && !context.is_over();
    while candidates.len() < tries && candidates.last().is_none_or(is_worth_another) {
        let (candidate, moves) = repaired(
            problem,
            outcome.best.floorplan.clone(),
            &mut random,
            context,
        );
        outcome.moves += moves;
        candidates.push(candidate);
    }
    (outcome.cost_before_legalisation).get_or_insert(outcome.best.rating.cost);
    outcome.best = Rank::best(candidates, Candidate::rank).expect("there is at least one try");
    outcome.history.push(Sample {
        moves: outcome.moves,
        ..outcome.best.rating
    });
}
