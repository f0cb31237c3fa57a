//! Rooms, from the top down: the outline is the root's room, and each cut divides its own.
//!
//! Whitespace is thus spread through the floorplan, not pushed into a corner.

use super::curve::ENDLESS;
use super::shapes::Shapes;
use super::tree::Tree;
use crate::search::grid::Xy;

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

    #[inline]
    fn split(&self, axis: usize, at: i32) -> [Self; 2] {
        let moved = |corner: Xy| {
            if axis == 0 {
                [at, corner[1]]
            } else {
                [corner[0], at]
            }
        };
        [
            Self {
                low: self.low,
                high: moved(self.high),
            },
            Self {
                low: moved(self.low),
                high: self.high,
            },
        ]
    }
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
    /// Cuts keep to multiples of this power of two where they can, so that most stay where they were.
    pitch: i32,
}

impl Rooms {
    pub fn new(blocks: usize, pitch: i32) -> Self {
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
            pitch,
        }
    }

    /// The node's room as of the last commit.
    #[inline]
    pub fn of(&self, node: usize) -> &Room {
        &self.committed[node]
    }

    /// Divides the outline anew, stopping wherever a clean subtree keeps its room.
    #[inline]
    pub fn divide<const N: usize>(&mut self, tree: &Tree, shapes: &Shapes<N>, outline: Xy) {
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
            let parts = room.split(tree.axis(cut), self.place_cut(tree, shapes, cut, &room));
            for (child, part) in tree.children(cut).into_iter().zip(parts) {
                self.offer(tree, child, part);
            }
            next += 1;
        }
    }

    #[inline]
    fn offer(&mut self, tree: &Tree, node: usize, room: Room) {
        let changed = (self.committed[node] != room) | tree.is_dirty(node);
        self.cuts.push_if(changed & !tree.is_leaf(node), node, room);
        self.leaves
            .push_if(changed & tree.is_leaf(node), node, room);
    }

    /// Each child gets the least extent that it needs, and they share the rest, or the lack, by area.
    #[inline]
    fn place_cut<const N: usize>(
        &self,
        tree: &Tree,
        shapes: &Shapes<N>,
        cut: usize,
        room: &Room,
    ) -> i32 {
        let (axis, children, size) = (tree.axis(cut), tree.children(cut), room.size());
        let bulk = shapes.bulk(cut);
        let across = size[axis ^ 1].max(bulk.least[axis ^ 1]);
        let needs = |across: i32| children.map(|child| shapes.need(child, axis, across));
        let mut need = needs(across);
        if bulk.rigid && need[0] + need[1] > size[axis] {
            need = needs(across.max(shapes.curve(cut).closest(size).0[axis ^ 1]));
        }
        let spare = size[axis] - (need[0] + need[1]).min(ENDLESS);
        let share = shapes.bulk(children[0]).area / bulk.area;
        let tight = room.low[axis] + need[0];
        let ideal = tight + (spare as f32 * share) as i32;
        let rounded = (ideal + self.pitch / 2) & -self.pitch;
        let at = rounded.max(tight + spare.min(0)).min(tight + spare.max(0));
        at.max(room.low[axis]).min(room.high[axis])
    }

    /// The blocks whose rooms the last division changed, with their new rooms.
    #[inline]
    pub fn changed_leaves(&self) -> impl Iterator<Item = (usize, Room)> {
        self.leaves.iter()
    }

    #[inline]
    pub fn commit(&mut self) {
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
