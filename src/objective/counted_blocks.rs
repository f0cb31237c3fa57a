//! Keeps a map of the blocks' loads up to date, by counting again only the blocks that changed.

use super::placement::{BlockPlace, Placement, extent};
use super::tracker::GridProblem;
use crate::anneal::{Journal, Staged};
use crate::floorplan::grid::Xy;

/// Bins over the outline, which sum something that depends on each block's supply.
pub trait LoadMap {
    /// Adds the block if `sign` is 1, and takes it away if that is -1. Its corners are shares of the
    /// outline's sides.
    fn add(&mut self, block: usize, supply: usize, corners: [[f32; 2]; 2], sign: f32);
    fn clear(&mut self);
}

/// Where, and on which supply, a [`LoadMap`] has counted each block.
#[derive(Clone)]
pub struct CountedBlocks {
    fixed_outline: Option<Xy>,
    outline: Staged<Xy>,
    blocks: Journal<Option<(BlockPlace, u8)>>,
}

impl CountedBlocks {
    pub fn none(on_grid: &GridProblem) -> Self {
        Self {
            fixed_outline: on_grid.outline,
            outline: Staged::new(on_grid.outline.unwrap_or([1; 2])),
            blocks: Journal::new(vec![None; on_grid.problem.design.blocks.len()]),
        }
    }

    pub fn update(&mut self, placement: &Placement, map: &mut impl LoadMap) {
        let outline = (self.fixed_outline).unwrap_or_else(|| extent(&placement.places));
        if outline == self.outline.now {
            let moved = placement.places.changes().map(|(block, _)| block);
            for block in moved.chain(placement.supplies.changes().map(|(block, _)| block)) {
                self.follow(placement, block, map);
            }
        } else {
            // The bins stretch with the outline, so every block is counted anew.
            self.outline.now = outline;
            map.clear();
            for block in 0..placement.places.len() {
                self.blocks.set(block, None);
                self.follow(placement, block, map);
            }
        }
    }

    fn follow(&mut self, placement: &Placement, block: usize, map: &mut impl LoadMap) {
        let new = (placement.places[block], placement.supplies[block]);
        if self.blocks[block] != Some(new) {
            let mut add = |(place, supply): (BlockPlace, u8), sign| {
                let corners = place.shares_of(self.outline.now);
                map.add(block, supply.into(), corners, sign);
            };
            if let Some(old) = self.blocks[block] {
                add(old, -1.0);
            }
            add(new, 1.0);
            self.blocks.set(block, Some(new));
        }
    }

    /// Whether any block has been counted since the last commit.
    pub fn is_changed(&self) -> bool {
        self.blocks.changes().next().is_some()
    }

    pub fn commit(&mut self) {
        self.outline.commit();
        self.blocks.commit();
    }

    pub fn undo(&mut self) {
        self.outline.undo();
        self.blocks.undo();
    }
}
