//! The penalty for blocks that stick out of their rooms.

use crate::search::grid::greater;
use crate::search::instance::Instance;
use crate::search::journal::Journal;

/// An overflow of a typical side costs this much more, for its length, than a slight one. Under a
/// linear penalty the tree collapses into slivers.
const KNEE: f32 = 8.0;

/// Each block's strain: its overflow in grid steps, weighted so that it is 0 exactly if the block fits.
#[derive(Clone)]
pub struct Strains {
    values: Journal<i64>,
    /// Large blocks have more nets pulling at them, so their overflow weighs more.
    hefts: Vec<f32>,
    curvature: f32,
    /// The blocks that were strained at the last census, and the calls until the next.
    strained: Vec<u32>,
    until_census: usize,
}

impl Strains {
    pub fn new(instance: &Instance) -> Self {
        let sides = instance.footprints.iter().map(|block| block.area.sqrt());
        Self {
            values: Journal::new(vec![0; instance.blocks()]),
            hefts: sides
                .map(|side| greater(side / instance.side, 1.0))
                .collect(),
            curvature: KNEE / instance.side,
            strained: Vec::new(),
            until_census: 0,
        }
    }

    /// Records the block's overflow, and returns the change in its strain.
    #[inline]
    pub fn set(&mut self, block: usize, overflow: i32) -> i64 {
        let old = self.values[block];
        if overflow == 0 && old == 0 {
            return 0;
        }
        let overflow = overflow as f32;
        let new = (self.hefts[block] * overflow * (1.0 + overflow * self.curvature)) as i64;
        self.values.set(block, new);
        new - old
    }

    /// The blocks that were strained a short while ago.
    #[inline]
    pub fn strained(&mut self) -> &[u32] {
        if self.until_census == 0 {
            let blocks = 0..self.values.len() as u32;
            self.strained.clear();
            self.strained
                .extend(blocks.filter(|&block| self.values[block as usize] > 0));
            self.until_census = 1 + self.values.len() / 8;
        }
        self.until_census -= 1;
        &self.strained
    }

    #[inline]
    pub fn commit(&mut self) {
        self.values.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.values.undo();
    }
}
