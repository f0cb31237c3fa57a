//! How much work refinement gets, from the effort or the time limit.

use crate::anneal::Budget;
use crate::model::Problem;

/// The steps of force-directed placement at effort 1. They grow with the effort's root, since the
/// first gain most.
const STEPS: f64 = 1000.0;
/// The steps of one block that a time limit buys per second, which fill a twentieth of it.
const STEPS_PER_SECOND: f64 = 15e3;

const MOST_ROUNDS: usize = 12;
/// The first round of compaction gains most, so the rounds together place no more blocks than this,
/// and below that effort fewer in proportion.
const MOST_BLOCKS: f64 = 24e3;
const AMPLE_EFFORT: f64 = 0.1;
/// A round takes about this many seconds, times the blocks to the power of 1.5.
const ROUND_SECONDS: f64 = 2.5e-6;
/// The share of a time limit for each compaction.
const COMPACTION_SHARE: f64 = 0.02;

/// The steps of each run.
pub fn steps(problem: &Problem, budget: Budget) -> f64 {
    match budget.seconds {
        Some(seconds) => seconds * STEPS_PER_SECOND / problem.design.blocks.len() as f64,
        None => STEPS * budget.effort.sqrt(),
    }
}

/// The most rounds of one compaction.
pub fn rounds(problem: &Problem, budget: Budget) -> usize {
    let rounds = match budget.seconds {
        Some(seconds) => COMPACTION_SHARE * seconds / round_seconds(problem),
        None => {
            MOST_BLOCKS * (budget.effort / AMPLE_EFFORT).min(1.0)
                / problem.design.blocks.len() as f64
        }
    };
    (rounds as usize).clamp(1, MOST_ROUNDS)
}

/// About how long one round of compaction takes. No refinement does with less.
pub fn round_seconds(problem: &Problem) -> f64 {
    ROUND_SECONDS * libm::pow(problem.design.blocks.len() as f64, 1.5)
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
