//! The frames, their trees and where these put the blocks.

use super::bin_map::BinMap;
use super::contour::{Bounds, Contour};
use super::form::Form;
use super::frames::Frames;
use super::tree::Tree;
use crate::floorplan::grid::Xy;
use crate::objective::BlockPlace;
use crate::search::placement_rules::Corners;

/// A block as of the last commit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub block: u32,
    pub frame: usize,
    /// Its place in the frame's tree.
    pub at: usize,
    pub centre: Xy,
    pub form: Form,
}

#[derive(Clone)]
pub struct Packing {
    pub frames: Frames,
    /// One for each frame, and never empty.
    pub trees: Vec<Tree>,
    pub contours: Vec<Contour>,
    /// One for each block.
    pub slots: Vec<Slot>,
    pub bin_map: BinMap,
    penalty_per_area: f32,
}

impl Packing {
    /// It must be packed and committed before the first move. `side` is that of a typical block.
    pub fn new(frames: Frames, trees: Vec<Tree>, side: f32) -> Self {
        let blocks = trees.iter().map(|tree| tree.nodes.len()).sum();
        Self {
            bin_map: BinMap::new(frames.outline(), blocks),
            frames,
            contours: vec![Contour::new(); trees.len()],
            trees,
            slots: vec![Slot::default(); blocks],
            penalty_per_area: 1.0 / side,
        }
    }

    /// The first node that a change to the frame or its tree can move.
    #[inline]
    fn first_change(&self, frame: usize) -> Option<usize> {
        let mut lines = self.frames.lines.changes();
        if lines.any(|(line, _)| self.frames.borders(frame, line)) {
            return Some(0);
        }
        self.trees[frame].nodes.first_change()
    }

    /// Packs what has changed, and returns the change in penalty, unless that exceeds `most`.
    #[inline]
    pub fn pack(&mut self, sites: &[Option<Corners>], most: i64) -> Option<i64> {
        let changed = (0..self.trees.len()).filter(|&frame| self.first_change(frame).is_some());
        let mut change = -changed
            .map(|frame| self.contours[frame].penalty())
            .sum::<i64>();
        for frame in 0..self.trees.len() {
            let Some(start) = self.first_change(frame) else {
                continue;
            };
            let bounds = Bounds {
                origin: self.frames.origin(frame),
                sites,
                room: self.frames.size(frame),
                penalty_per_area: self.penalty_per_area,
                most_penalty: most.saturating_sub(change),
            };
            if !self.contours[frame].pack(&self.trees[frame].nodes, start, bounds) {
                return None;
            }
            change += self.contours[frame].penalty();
        }
        Some(change)
    }

    /// Visits every block that has been packed since the last commit.
    #[inline]
    pub fn visit_packed(&self, mut visit: impl FnMut(usize, Slot)) {
        for (frame, (tree, contour)) in self.trees.iter().zip(&self.contours).enumerate() {
            for slot in packed(frame, self.frames.origin(frame), tree, contour) {
                visit(slot.block as usize, slot);
            }
        }
    }

    #[inline]
    pub fn commit(&mut self) {
        for (frame, (tree, contour)) in self.trees.iter_mut().zip(&mut self.contours).enumerate() {
            for slot in packed(frame, self.frames.origin(frame), tree, contour) {
                let old = std::mem::replace(&mut self.slots[slot.block as usize], slot);
                if old.centre != slot.centre {
                    self.bin_map.paint(slot.block, slot.centre, slot.form.size);
                }
            }
            tree.nodes.commit();
            contour.commit();
        }
        self.frames.lines.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.trees.iter_mut().for_each(|tree| tree.nodes.undo());
        self.contours.iter_mut().for_each(Contour::undo);
        self.frames.lines.undo();
    }
}

impl Slot {
    #[inline]
    pub fn place(&self) -> BlockPlace {
        BlockPlace {
            centre: self.centre,
            size: self.form.size,
            turned: self.form.turned,
        }
    }

    #[inline]
    pub fn corners(&self) -> Corners {
        let low = self.low();
        [low, [0, 1].map(|axis| low[axis] + self.form.size[axis])]
    }

    /// The lower left corner.
    #[inline]
    pub fn low(&self) -> Xy {
        [0, 1].map(|axis| self.centre[axis] - self.form.size[axis] / 2)
    }
}

#[inline]
fn packed(frame: usize, origin: Xy, tree: &Tree, contour: &Contour) -> impl Iterator<Item = Slot> {
    let start = contour.first_change().unwrap_or(tree.nodes.len());
    (start..).zip(&tree.nodes[start..]).map(move |(at, node)| {
        let (high, size) = (contour.high(at), node.form.size);
        Slot {
            block: node.block,
            frame,
            at,
            centre: [0, 1].map(|axis| origin[axis] + high[axis] - size[axis] + size[axis] / 2),
            form: node.form,
        }
    })
}
