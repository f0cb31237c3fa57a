//! Rooms, from the top down: the outline is the root's room, and each cut divides its own.
//!
//! Whitespace is thus spread through the floorplan, not pushed into a corner.

use std::hint::select_unpredictable;

use bytemuck::must_cast;

use super::cut_rules::CutRules;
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

    /// The length by which `inner` sticks out of the room, on all four sides together.
    #[inline]
    pub fn protrusion(&self, inner: &Self) -> i32 {
        let along = |axis: usize| {
            (self.low[axis] - inner.low[axis]).max(0) + (inner.high[axis] - self.high[axis]).max(0)
        };
        along(0) + along(1)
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

    /// The same under placement rules, where a cut may have a width and must pass the fixed blocks.
    pub fn divide_by_rules(&mut self, rules: &CutRules, outline: Xy) {
        let (tree, low) = (rules.tree, [0; 2]);
        self.offer_by_rules(rules, tree.root(), Room { low, high: outline });
        let mut next = 0;
        while next < self.cuts.len {
            let (cut, room) = self.cuts.entries[next];
            let cut = cut as usize;
            let (axis, width) = (tree.axis(cut), rules.width(cut));
            let at = match (width, rules.fixed_sides(cut)) {
                (None, [None, None]) => self.place_cut(tree, rules.shapes, cut, &room),
                _ => self.place_cut_by_rules(rules, cut, &room),
            };
            self.new_places[next] = at;
            let mut parts = room.split(axis, at);
            parts[1].low[axis] = (at + width.unwrap_or(0)).min(room.high[axis]);
            for (child, part) in tree.children(cut).into_iter().zip(parts) {
                self.offer_by_rules(rules, child, part);
            }
            next += 1;
        }
    }

    /// A clean cut that keeps its room changes too if it becomes a border, or ceases to be one.
    #[inline]
    fn offer_by_rules(&mut self, rules: &CutRules, node: usize, room: Room) {
        let tree = rules.tree;
        let was_border = || {
            let ([first, second], axis) = (tree.children(node), tree.axis(node));
            self.committed[first].high[axis] != self.committed[second].low[axis]
        };
        let has_borders = rules.borders.is_some() && !tree.is_leaf(node);
        match has_borders && (rules.width(node).is_some() || was_border()) {
            true => self.cuts.push_if(true, node, room),
            false => self.offer(tree, node, room),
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
        let size = extent(room.size());
        let across = extent_across(shapes, cut, axis, size);
        let need = shapes.need(first, axis, across);
        let rest = size[axis] - shapes.need(second, axis, across);
        let length = self.share_out(tree, shapes, cut, room, [need, rest]);
        room.low[axis] + lesser(greater(length, 0.0), size[axis]) as i32
    }

    /// The children also need room for their borders, and for the blocks beyond their fixed ones. The
    /// cut passes between the fixed blocks if it can.
    fn place_cut_by_rules(&self, rules: &CutRules, cut: usize, room: &Room) -> i32 {
        let (tree, shapes) = (rules.tree, rules.shapes);
        let (axis, width) = (tree.axis(cut), rules.width(cut).unwrap_or(0));
        let size = extent(room.size());
        let inner = [0, 1].map(|axis| size[axis] - rules.borders_within(cut, axis));
        let least_across = extent_across(shapes, cut, axis, inner);
        let [need, other_need] = [0, 1].map(|side| {
            let child = tree.children(cut)[side];
            let across = greater(
                size[axis ^ 1] - rules.borders_within(child, axis ^ 1),
                least_across,
            );
            let own = shapes.need(child, axis, across) + rules.borders_within(child, axis);
            let start = [-room.low[axis], room.high[axis]][side] as f32;
            let reach = rules.reach(child, axis, 1 - side, across, false);
            reach.map_or(own, |reach| greater(own, reach + start))
        });
        let rest = size[axis] - width as f32 - other_need;
        let length = self.share_out(tree, shapes, cut, room, [need, rest]);
        let at = room.low[axis] + lesser(greater(length, 0.0), size[axis]) as i32;
        let [least, most] = rules.fixed_sides(cut);
        let [least, most] = [
            least.unwrap_or(i32::MIN),
            most.map_or(i32::MAX, |most| most - width),
        ];
        (at.clamp(least.min(most), least.max(most))).clamp(room.low[axis], room.high[axis])
    }

    /// The first child's extent, between what it needs and what the second leaves.
    #[inline(always)]
    fn share_out(
        &self,
        tree: &Tree,
        shapes: &Shapes,
        cut: usize,
        room: &Room,
        [need, rest]: [f32; 2],
    ) -> f32 {
        let share = shapes.subtree(tree.children(cut)[0]).area / shapes.subtree(cut).area;
        let ideal = need + (rest - need) * share;
        let old = (self.places[cut] - room.low[tree.axis(cut)]) as f32;
        let bound = |limit: f32| ideal + HYSTERESIS * (limit - ideal);
        let stays = (old - bound(need)) * (old - bound(rest)) <= 0.0;
        select_unpredictable(stays, old, ideal)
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

/// The extent across the cut at which its children's needs are read. In a room that is too small, they
/// take the shapes that come closest to it.
#[inline(always)]
fn extent_across(shapes: &Shapes, cut: usize, axis: usize, size: Extent) -> f32 {
    let subtree = shapes.subtree(cut);
    let least = if subtree.rigid {
        shapes.curve(cut).closest(size, axis ^ 1)
    } else {
        subtree.least[axis ^ 1]
    };
    greater(size[axis ^ 1], least)
}
