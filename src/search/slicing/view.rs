//! What a move may look at when it chooses an edit.

use super::rooms::Rooms;
use super::shapes::Bulk;
use super::tree::Tree;
use crate::search::dice::Dice;

/// A node reaches this many times its own size further than the climate's reach.
const OWN_REACH: f32 = 0.7;

pub struct View<'a> {
    pub tree: &'a Tree,
    pub bulks: &'a [Bulk],
    /// `None` while the search keeps no positions.
    pub rooms: Option<&'a Rooms>,
    /// How far a partner typically is, in grid steps.
    pub reach: f32,
}

impl View<'_> {
    #[inline]
    pub fn any_block(&self, dice: &mut Dice) -> usize {
        dice.below(self.tree.blocks())
    }

    #[inline]
    pub fn any_cut(&self, dice: &mut Dice) -> usize {
        self.tree.blocks() + dice.below(self.tree.blocks() - 1)
    }

    #[inline]
    pub fn area(&self, node: usize) -> f32 {
        self.bulks[node].area
    }

    /// A block, or a subtree of at most `area`, within reach of `node`.
    #[inline]
    pub fn near(&self, node: usize, area: f32, dice: &mut Dice) -> usize {
        let Some(rooms) = self.rooms else {
            return dice.below(self.tree.len());
        };
        let (room, outline) = (rooms.of(node), rooms.of(self.tree.root()).high);
        let (centre, size) = (room.centre(), room.size());
        let reach = self.reach * dice.exponential();
        let target = [0, 1].map(|axis| {
            let reach = ((size[axis] as f32 * OWN_REACH + reach) as i32).min(outline[axis]);
            let (low, high) = (
                (centre[axis] - reach).max(0),
                (centre[axis] + reach).min(outline[axis]),
            );
            low + dice.below((high - low) as usize) as i32
        });
        let mut found = self.tree.root();
        while !self.tree.is_leaf(found) && self.area(found) > area {
            let (children, axis) = (self.tree.children(found), self.tree.axis(found));
            found = children[usize::from(target[axis] >= rooms.of(children[0]).high[axis])];
        }
        found
    }

    /// Whether `inner` is `outer` or lies under it.
    #[inline]
    pub fn holds(&self, outer: usize, mut inner: usize) -> bool {
        while self.bulks[inner].blocks < self.bulks[outer].blocks {
            inner = self
                .tree
                .parent(inner)
                .expect("only the root has no parent, and it has most blocks");
        }
        inner == outer
    }
}
