//! What a move may look at when it chooses an edit.

use super::rooms::Rooms;
use super::shapes::Subtree;
use crate::anneal::Random;
use crate::search::polish_expression::Tree;

/// A node reaches this many times its own size further than the step's reach.
const OWN_REACH: f32 = 0.7;

/// A cut that is chosen for an overflowing block typically lies this many levels above it.
const CLIMB: f32 = 2.0;

pub struct View<'a> {
    pub tree: &'a Tree,
    pub subtrees: &'a [Subtree],
    /// `None` while the search keeps no positions.
    pub rooms: Option<&'a Rooms>,
    /// Blocks that overflowed their rooms a short while ago, if moves are to favour them.
    pub overflowing: &'a [u32],
    /// How far a partner typically is, in grid steps.
    pub reach: f32,
}

impl View<'_> {
    #[inline]
    pub fn any_block(&self, random: &mut Random) -> usize {
        if self.overflowing.is_empty() {
            return random.below(self.tree.blocks());
        }
        self.overflowing[random.below(self.overflowing.len())] as usize
    }

    #[inline]
    pub fn any_cut(&self, random: &mut Random) -> usize {
        if self.overflowing.is_empty() {
            return self.tree.blocks() + random.below(self.tree.blocks() - 1);
        }
        let mut node = self.any_block(random);
        for _ in 0..=(random.exponential() * CLIMB) as usize {
            node = self.tree.parent(node).unwrap_or(node);
        }
        node
    }

    #[inline]
    pub fn any_node(&self, random: &mut Random) -> usize {
        if random.coin() {
            self.any_block(random)
        } else {
            self.any_cut(random)
        }
    }

    #[inline]
    pub fn area(&self, node: usize) -> f32 {
        self.subtrees[node].area
    }

    /// A block, or a subtree of at most `area`, within reach of `node`.
    #[inline]
    pub fn near(&self, node: usize, area: f32, random: &mut Random) -> usize {
        let Some(rooms) = self.rooms else {
            return random.below(self.tree.len());
        };
        let (room, outline) = (rooms.of(node), rooms.of(self.tree.root()).high);
        let (centre, size) = (room.centre(), room.size());
        let reach = self.reach * random.exponential();
        let target = [0, 1].map(|axis| {
            let reach = ((size[axis] as f32 * OWN_REACH + reach) as i32).min(outline[axis]);
            let (low, high) = (
                (centre[axis] - reach).max(0),
                (centre[axis] + reach).min(outline[axis]),
            );
            low + random.below((high - low) as usize) as i32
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
        while self.subtrees[inner].blocks < self.subtrees[outer].blocks {
            inner = self
                .tree
                .parent(inner)
                .expect("only the root has no parent, and it has most blocks");
        }
        inner == outer
    }
}
