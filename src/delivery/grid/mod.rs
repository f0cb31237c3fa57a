//! Static analysis: every block awake at its mean current.

mod pitch;
mod report;
mod solution;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub use self::report::{BlockReport, Report};
pub use self::solution::Solution;
use super::Chip;
use crate::error::Result;

/// Which pitch each supply's mesh gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pitch {
    Given,
    /// The coarsest that passes; the given one if none does.
    Coarsest,
}

/// One solution for each of the chip's supplies.
pub fn analyse(chip: &Chip, pitch: Pitch) -> Result<Vec<Solution>> {
    let solve = |supply| {
        let fitted = (pitch == Pitch::Coarsest).then(|| pitch::coarsest(chip, supply));
        (fitted.flatten()).map_or_else(|| Solution::new(chip, supply, chip.technology.pitch), Ok)
    };
    // Collected in two steps, so that the error is the first supply's at any thread count.
    let solutions: Vec<_> = chip.supplies.par_iter().map(solve).collect();
    solutions.into_iter().collect()
}
