//! The penalty for blocks that stick out of their rooms.

use crate::anneal::Journal;
use crate::floorplan::grid::greater;
use crate::search::instance::Instance;

/// An overflow of a typical side costs this much more, for its length, than a slight one. Under a
/// linear penalty the tree collapses into slivers.
const CURVATURE: f32 = 8.0;

/// Each block's penalty: its overflow in grid steps, weighted so that it is 0 exactly if the block
/// fits.
#[derive(Clone)]
pub struct Penalties {
    values: Journal<i64>,
    /// Large blocks have more nets pulling at them, so their overflow weighs more.
    size_factors: Vec<f32>,
    curvature: f32,
    /// The blocks that were overflowing at the last census, and the calls until the next.
    overflowing: Vec<u32>,
    until_recount: usize,
}

impl Penalties {
    pub fn new(instance: &Instance) -> Self {
        let sides = instance.footprints.iter().map(|block| block.area.sqrt());
        Self {
            values: Journal::new(vec![0; instance.blocks()]),
            size_factors: sides
                .map(|side| greater(side / instance.side, 1.0))
                .collect(),
            curvature: CURVATURE / instance.side,
            overflowing: Vec::new(),
            until_recount: 0,
        }
    }

    /// Records the block's overflow, and returns the change in its penalty.
    #[inline]
    pub fn set(&mut self, block: usize, overflow: i32) -> i64 {
        let old = self.values[block];
        if overflow == 0 && old == 0 {
            return 0;
        }
        let overflow = overflow as f32;
        let new = (self.size_factors[block] * overflow * (1.0 + overflow * self.curvature)) as i64;
        self.values.set(block, new);
        new - old
    }

    /// The blocks that were overflowing a short while ago.
    #[inline]
    pub fn overflowing(&mut self) -> &[u32] {
        if self.until_recount == 0 {
            let blocks = 0..self.values.len() as u32;
            self.overflowing.clear();
            self.overflowing
                .extend(blocks.filter(|&block| self.values[block as usize] > 0));
            self.until_recount = 1 + self.values.len() / 8;
        }
        self.until_recount -= 1;
        &self.overflowing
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
