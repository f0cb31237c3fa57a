//! What a move may look at when it chooses an edit.

use super::rooms::Rooms;
use super::shapes::Bulk;
use crate::search::dice::Dice;
use crate::search::polish::Tree;

/// A node reaches this many times its own size further than the climate's reach.
const OWN_REACH: f32 = 0.7;

/// A cut that is chosen for a strained block typically lies this many levels above it.
const CLIMB: f32 = 2.0;

pub struct View<'a> {
    pub tree: &'a Tree,
    pub bulks: &'a [Bulk],
    /// `None` while the search keeps no positions.
    pub rooms: Option<&'a Rooms>,
    /// Blocks that overflowed their rooms a short while ago, if moves are to favour them.
    pub strained: &'a [u32],
    /// How far a partner typically is, in grid steps.
    pub reach: f32,
}

impl View<'_> {
    #[inline]
    pub fn any_block(&self, dice: &mut Dice) -> usize {
        if self.strained.is_empty() {
            return dice.below(self.tree.blocks());
        }
        self.strained[dice.below(self.strained.len())] as usize
    }

    #[inline]
    pub fn any_cut(&self, dice: &mut Dice) -> usize {
        if self.strained.is_empty() {
            return self.tree.blocks() + dice.below(self.tree.blocks() - 1);
        }
        let mut node = self.any_block(dice);
        for _ in 0..=(dice.exponential() * CLIMB) as usize {
            node = self.tree.parent(node).unwrap_or(node);
        }
        node
    }

    #[inline]
    pub fn any_node(&self, dice: &mut Dice) -> usize {
        if dice.coin() {
            self.any_block(dice)
        } else {
            self.any_cut(dice)
        }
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
