//! Dies that lie on top of each other, and share one outline.

use serde::{Deserialize, Serialize};

use super::{BlockId, Problem};
use crate::error::{Error, Result};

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

/// Blocks that must all find their room on some number of dies.
pub struct Confined {
    pub blocks: Vec<BlockId>,
    pub dies: usize,
    /// For a message: nothing in a flat design, and else " on 2 dies" or " on die 1".
    pub place: String,
}

impl Problem {
    /// The number of dies, which is 1 unless the design is a stack.
    pub fn dies(&self) -> usize {
        self.settings.stack.dies
    }

    pub(crate) fn is_stacked(&self) -> bool {
        self.dies() > 1
    }

    /// Refuses a stack on behalf of a `task`, such as "routing", that knows only one die.
    pub(crate) fn require_flat(&self, task: &str) -> Result<()> {
        match self.dies() {
            1 => Ok(()),
            dies => Err(Error::new(format!(
                "{task} cannot yet handle a stack, and `{}` has {dies} dies",
                self.design.name
            ))),
        }
    }

    pub(crate) fn vias_take_room(&self) -> bool {
        self.is_stacked() && self.settings.stack.via_pitch > 0.0
    }

    /// The die that the block lies on in every legal floorplan, if there is such a die.
    pub(crate) fn certain_die(&self, block: BlockId) -> Option<usize> {
        (self.constraints.die_of(block)).or((!self.is_stacked()).then_some(0))
    }

    /// All blocks on all dies, and then in a stack the blocks that each die must take.
    pub(crate) fn confined_sets(&self) -> Vec<Confined> {
        let (blocks, dies) = (
            (0..self.design.blocks.len() as u32).map(BlockId),
            self.dies(),
        );
        let mut sets = vec![Confined {
            blocks: blocks.clone().collect(),
            dies,
            place: String::new(),
        }];
        if self.is_stacked() {
            sets[0].place = format!(" on {dies} dies");
            let on_one = (0..dies).map(|die| Confined {
                blocks: Vec::from_iter(
                    (blocks.clone()).filter(|&block| self.certain_die(block) == Some(die)),
                ),
                dies: 1,
                place: format!(" on die {die}"),
            });
            sets.extend(on_one.filter(|set| !set.blocks.is_empty()));
        }
        sets
    }

    /// The mean over the dies.
    pub(crate) fn block_area_per_die(&self) -> f64 {
        self.design.block_area() / self.dies() as f64
    }
}
