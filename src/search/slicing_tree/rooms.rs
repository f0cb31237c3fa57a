//! Rooms, from the top down: the outline is the root's room, and each cut divides its own.
//!
//! Whitespace is thus spread through the floorplan, not pushed into a corner.

use std::hint::select_unpredictable;

use bytemuck::must_cast;

use super::shapes::Shapes;
use crate::floorplan::grid::{Extent, Xy, greater, lesser};
use crate::search::polish_expression::Tree;

/// The share of either child's whitespace that a cut may take from it in order to stay where it is.
const HYSTERESIS: f32 = 0.7;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Room {
    pub low: Xy,
    pub high: Xy,
}

impl Room {
    #[inline]
    pub fn size(&self) -> Xy {
        [self.high[0] - self.low[0], self.high[1] - self.low[1]]
    }

    #[inline]
    pub fn centre(&self) -> Xy {
        [
            (self.low[0] + self.high[0]) >> 1,
            (self.low[1] + self.high[1]) >> 1,
        ]
    }

    /// The parts below and above `at` along `axis`.
    #[inline(always)]
    fn split(&self, axis: usize, at: i32) -> [Self; 2] {
        // The axis is as good as random, so a branch on it would be mispredicted.
        let moved = |[x, y]: Xy| {
            [
                select_unpredictable(axis == 0, at, x),
                select_unpredictable(axis == 0, y, at),
            ]
        };
        let (low, high) = (self.low, self.high);
        [
            Self {
                low,
                high: moved(high),
            },
            Self {
                low: moved(low),
                high,
            },
        ]
    }

    #[inline(always)]
    fn differs(&self, other: &Self) -> bool {
        let bits = |room: &Self| must_cast::<_, u128>([room.low, room.high]);
        bits(self) != bits(other)
    }
}

#[inline(always)]
pub fn extent([width, height]: Xy) -> Extent {
    [width as f32, height as f32]
}

/// A queue with room for every node, so that a push can be conditional without a branch.
#[derive(Clone)]
struct Queue {
    entries: Vec<(u32, Room)>,
    len: usize,
}

impl Queue {
    #[inline]
    fn push_if(&mut self, wanted: bool, node: usize, room: Room) {
        self.entries[self.len] = (node as u32, room);
        self.len += usize::from(wanted);
    }

    #[inline]
    fn iter(&self) -> impl Iterator<Item = (usize, Room)> {
        self.entries[..self.len]
            .iter()
            .map(|&(node, room)| (node as usize, room))
    }
}

/// The committed rooms, and the new ones of the move under evaluation.
#[derive(Clone)]
pub struct Rooms {
    committed: Vec<Room>,
    cuts: Queue,
    leaves: Queue,
    /// Where each cut lies along its axis, and where each of `cuts` is to lie.
    places: Vec<i32>,
    new_places: Vec<i32>,
}

impl Rooms {
    pub fn new(blocks: usize) -> Self {
        let queue = Queue {
            entries: vec![(0, Room::default()); blocks + 1],
            len: 0,
        };
        let nowhere = Room {
            low: [-1; 2],
            high: [-1; 2],
        };
        Self {
            committed: vec![nowhere; 2 * blocks - 1],
            cuts: queue.clone(),
            leaves: queue,
            places: vec![-1; 2 * blocks - 1],
            new_places: vec![0; blocks],
        }
    }

    /// The node's room as of the last commit.
    #[inline]
    pub fn of(&self, node: usize) -> &Room {
        &self.committed[node]
    }

    /// Divides the outline anew, stopping wherever a clean subtree keeps its room.
    #[inline]
    pub fn divide(&mut self, tree: &Tree, shapes: &Shapes, outline: Xy) {
        self.offer(
            tree,
            tree.root(),
            Room {
                low: [0; 2],
                high: outline,
            },
        );
        let mut next = 0;
        while next < self.cuts.len {
            let (cut, room) = self.cuts.entries[next];
            let cut = cut as usize;
            let at = self.place_cut(tree, shapes, cut, &room);
            self.new_places[next] = at;
            let parts = room.split(tree.axis(cut), at);
            let [first, second] = tree.children(cut);
            self.offer(tree, first, parts[0]);
            self.offer(tree, second, parts[1]);
            next += 1;
        }
    }

    #[inline(always)]
    fn offer(&mut self, tree: &Tree, node: usize, room: Room) {
        let changed = self.committed[node].differs(&room) | tree.is_dirty(node);
        self.cuts.push_if(changed & !tree.is_leaf(node), node, room);
        self.leaves
            .push_if(changed & tree.is_leaf(node), node, room);
    }

    /// Each child gets the least extent that it needs, and they share the rest, or the lack, by area.
    #[inline]
    fn place_cut(&self, tree: &Tree, shapes: &Shapes, cut: usize, room: &Room) -> i32 {
        let (axis, [first, second]) = (tree.axis(cut), tree.children(cut));
        let (subtree, size) = (shapes.subtree(cut), extent(room.size()));
        // In a room that is too small, the children take the shapes that come closest to it.
        let least_across = if subtree.rigid {
            shapes.curve(cut).closest(size, axis ^ 1)
        } else {
            subtree.least[axis ^ 1]
        };
        let across = greater(size[axis ^ 1], least_across);
        let need = shapes.need(first, axis, across);
        let rest = size[axis] - shapes.need(second, axis, across);
        let ideal = need + (rest - need) * (shapes.subtree(first).area / subtree.area);
        let old = (self.places[cut] - room.low[axis]) as f32;
        let bound = |limit: f32| ideal + HYSTERESIS * (limit - ideal);
        let stays = (old - bound(need)) * (old - bound(rest)) <= 0.0;
        let length = select_unpredictable(stays, old, ideal);
        room.low[axis] + lesser(greater(length, 0.0), size[axis]) as i32
    }

    /// The blocks whose rooms the last division changed, with their new rooms.
    #[inline]
    pub fn changed_leaves(&self) -> impl Iterator<Item = (usize, Room)> {
        self.leaves.iter()
    }

    #[inline]
    pub fn commit(&mut self) {
        for ((cut, _), &at) in self.cuts.iter().zip(&self.new_places) {
            self.places[cut] = at;
        }
        for (node, room) in self.cuts.iter().chain(self.leaves.iter()) {
            self.committed[node] = room;
        }
        self.undo();
    }

    #[inline]
    pub fn undo(&mut self) {
        (self.cuts.len, self.leaves.len) = (0, 0);
    }
}
