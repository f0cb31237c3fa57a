//! Dies that lie on top of each other, and share one outline.

use serde::{Deserialize, Serialize};

use super::Problem;

/// The pads are on die 0, and the heat sink follows the last die.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Stack {
    pub dies: usize,
    /// What a signal takes from one die to the next.
    pub via_delay: f64,
    /// The side of the square that a via needs.
    pub via_pitch: f64,
}

impl Default for Stack {
    fn default() -> Self {
        Self {
            dies: 1,
            via_delay: 0.0,
            via_pitch: 0.0,
        }
    }
}

impl Stack {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

pub fn is_lowest_die(die: &usize) -> bool {
    *die == 0
}

impl Problem {
    pub(crate) fn dies(&self) -> usize {
        self.settings.stack.dies
    }

    pub(crate) fn is_stacked(&self) -> bool {
        self.dies() > 1
    }

    /// The mean over the dies.
    pub(crate) fn block_area_per_die(&self) -> f64 {
        self.design.block_area() / self.dies() as f64
    }
}
