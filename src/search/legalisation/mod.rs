//! Legalisation, which meets the placement constraints for every engine at once.
//!
//! The engines know nothing of constraints. They solve a [`Relaxation`] whose best floorplans nearly
//! meet them, and [`legalise`] then meets them exactly, moving little.

mod islands;
mod overlap_removal;
mod relaxation;
pub mod starts;
#[cfg(test)]
mod tests;

use self::overlap_removal::remove_overlaps;
pub use self::relaxation::Relaxation;
use super::context::Stage;
use crate::layout::rules_of;
use crate::model::Problem;
use crate::objective::{Sample, evaluate};
use crate::result::Rank;
use crate::search::context::Context;
use crate::search::outcome::{Candidate, Outcome};

/// Whether the problem asks for more than the engines know, which is whether each block may turn.
pub fn is_constrained(problem: &Problem) -> bool {
    rules_of(problem).next().is_some() || !problem.constraints.start.is_empty()
}

/// Replaces the outcome's floorplan by the best of up to `tries` that meet the constraints. If none
/// does, it becomes the one with the least overlap.
pub fn legalise(problem: &Problem, outcome: &mut Outcome, tries: usize, context: Context) {
    if !is_constrained(problem) {
        return;
    }
    let mut random = context.random(Stage::Legalisation, 0);
    let mut candidates = Vec::new();
    let is_worth_another = |last: &Candidate| last.is_legal() && !context.is_over();
    while candidates.len() < tries && candidates.last().is_none_or(is_worth_another) {
        let mut floorplan = outcome.best.floorplan.clone();
        let repair = remove_overlaps(problem, &mut floorplan, &mut random, context);
        outcome.moves += repair.moves;
        if repair.overlap == 0.0 {
            islands::grow(problem, &mut floorplan);
        }
        candidates.push(Candidate::evaluated(problem, floorplan, repair.overlap));
    }
    outcome.cost_before_legalisation = Some(evaluate(problem, &outcome.best.floorplan).cost);
    outcome.best = Rank::best(candidates, Candidate::rank).expect("there is at least one try");
    outcome.history.push(Sample {
        moves: outcome.moves,
        ..outcome.best.rating
    });
}
