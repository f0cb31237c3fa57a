//! How much work refinement gets, from the effort or the time limit.

use crate::anneal::Budget;
use crate::model::Problem;

/// The steps of force-directed annealing at effort 1.
const STEPS: f64 = 10e3;
/// Below effort 1 they fall only by this power of it, since the first gain most.
const EFFORT_EXPONENT: f64 = 0.75;
/// Beyond this many blocks they fall by that power of their number.
const MANY_BLOCKS: f64 = 300.0;
const SIZE_EXPONENT: f64 = 0.35;
/// No design gets more steps than this for all its blocks together, at effort 1.
const MOST_BLOCK_STEPS: f64 = 1e7;
/// About how many steps of one block a second buys. The clock decides how many are taken.
const STEPS_PER_SECOND: f64 = 1e6;
const MOST_ROUNDS: usize = 8;
/// The first round of compaction gains most, so the rounds together place no more blocks than this,
/// and below that effort fewer in proportion.
const MOST_BLOCKS: f64 = 8e3;
const AMPLE_EFFORT: f64 = 0.1;
/// A round takes about this many seconds, times the blocks to the power of 1.5.
const ROUND_SECONDS: f64 = 1e-6;
/// The share of a time limit for each compaction.
const COMPACTION_SHARE: f64 = 0.04;

/// The steps of each simulation.
pub fn steps(problem: &Problem, budget: Budget) -> f64 {
    let blocks = problem.design.blocks.len() as f64;
    let effort = libm::pow(budget.effort, EFFORT_EXPONENT).max(budget.effort);
    match budget.seconds {
        Some(seconds) => seconds * STEPS_PER_SECOND / blocks,
        None => {
            let discount = libm::pow(MANY_BLOCKS / blocks, SIZE_EXPONENT).min(1.0);
            effort * (STEPS * discount).min(MOST_BLOCK_STEPS / blocks)
        }
    }
}

/// The most rounds of one compaction.
pub fn rounds(problem: &Problem, budget: Budget) -> usize {
    let rounds = match budget.seconds {
        Some(seconds) => COMPACTION_SHARE * seconds / compaction_seconds(problem, 1),
        None => {
            MOST_BLOCKS * (budget.effort / AMPLE_EFFORT).min(1.0)
                / problem.design.blocks.len() as f64
        }
    };
    (rounds as usize).clamp(1, MOST_ROUNDS)
}

/// About how long so many rounds of compaction take. No refinement does with less than one.
pub fn compaction_seconds(problem: &Problem, rounds: usize) -> f64 {
    ROUND_SECONDS * libm::pow(problem.design.blocks.len() as f64, 1.5) * rounds as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::result::testing::{hard_blocks, rect};

    #[test]
    fn a_time_limit_cuts_the_rounds_of_a_large_design_only() {
        let rounds_of = |blocks: usize, time_limit| {
            let mut problem = hard_blocks(&vec![rect(0.0, 0.0, 1.0, 1.0); blocks]).0;
            problem.settings.search.time_limit = time_limit;
            rounds(&problem, Budget::of(&problem))
        };
        assert_eq!(rounds_of(100, Some(10.0)), rounds_of(100, None));
        assert!(rounds_of(4000, None) > 1);
        assert_eq!(rounds_of(4000, Some(10.0)), 1);
    }
}
