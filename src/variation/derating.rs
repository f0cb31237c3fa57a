//! The factor on the delays that a yield target calls for, as far as it is known with no floorplan.

use super::normal::quantile;
use crate::model::{Problem, Variation};

/// What a single block needs. Along a path the blocks' changes partly cancel, but many paths
/// compete, and the two effects are of like size. It is 1 without a target.
pub fn expected_derating(problem: &Problem) -> f64 {
    derating(problem, |_| 1.0)
}

/// A bound that holds for any floorplan: each path must meet the target by itself, and it varies
/// least if it is shared evenly among the dies, and its blocks lie in opposite corners.
pub fn least_derating(problem: &Problem) -> f64 {
    derating(problem, |variation| {
        let corners = libm::exp(-2.0 / variation.correlation_length);
        let correlation = variation.die_to_die + (1.0 - variation.die_to_die) * corners;
        (correlation / problem.dies() as f64).sqrt()
    })
}

/// `spread` is a path's relative deviation, as a share of a block's.
fn derating(problem: &Problem, spread: impl Fn(&Variation) -> f64) -> f64 {
    let both = problem.settings.variation.zip(problem.yield_target());
    both.map_or(1.0, |(variation, target)| {
        1.0 + quantile(target).max(0.0) * variation.delay_sigma() * spread(&variation)
    })
}
