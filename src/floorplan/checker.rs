//! A floorplan under check, and the violations found in it so far.

use super::placed::{Floorplan, Island, LevelShifter};
use super::violation::{Part, Violation};
use crate::model::{Problem, Rect, are_too_close};

/// A heap of blocks overlaps in quadratically many pairs, which nobody would read.
pub const MOST_OVERLAPS: usize = 1000;

pub struct Checker<'a> {
    pub problem: &'a Problem,
    pub floorplan: &'a Floorplan,
    /// The length by which a rule may be missed.
    pub slack: f64,
    pub violations: Vec<Violation>,
}

impl Checker<'_> {
    pub fn report(&mut self, violation: Violation) {
        self.violations.push(violation);
    }

    /// A flat design's parts name no die, unless theirs is wrong.
    pub fn on_die(&self, die: usize, part: Part) -> Part {
        match self.problem.is_stacked() || die > 0 {
            true => Part::OnDie {
                die,
                part: Box::new(part),
            },
            false => part,
        }
    }

    pub fn block(&self, index: usize) -> Part {
        let block = &self.floorplan.blocks[index];
        let (name, rect) = (block.name.clone(), block.rect);
        self.on_die(block.die, Part::Block { name, rect })
    }

    pub fn island(&self, index: usize) -> Part {
        let Island { rect, die, .. } = self.floorplan.islands[index];
        self.on_die(die, Part::Island { index, rect })
    }

    pub fn shifter(&self, index: usize) -> Part {
        let LevelShifter {
            from,
            to,
            rect,
            die,
        } = self.floorplan.level_shifters[index].clone();
        self.on_die(die, Part::Shifter { from, to, rect })
    }

    /// The rectangles of the blocks, of the shifters, and then of the islands, which count only
    /// with a power file.
    pub fn rects(&self) -> Vec<Rect> {
        let blocks = self.floorplan.blocks.iter().map(|block| block.rect);
        let islands = self.floorplan.islands.iter().map(|island| island.rect);
        blocks
            .chain(self.floorplan.level_shifters.iter().map(|cell| cell.rect))
            .chain(self.floorplan.decaps.iter().map(|decap| decap.rect))
            .chain(islands.filter(|_| self.problem.power.is_some()))
            .collect()
    }

    /// The die of each of [`Self::rects`].
    pub fn dies(&self) -> Vec<usize> {
        let blocks = self.floorplan.blocks.iter().map(|block| block.die);
        let islands = self.floorplan.islands.iter().map(|island| island.die);
        blocks
            .chain(self.floorplan.level_shifters.iter().map(|cell| cell.die))
            .chain(self.floorplan.decaps.iter().map(|_| 0))
            .chain(islands.filter(|_| self.problem.power.is_some()))
            .collect()
    }

    /// The part behind an index into [`Self::rects`].
    pub fn part(&self, index: usize) -> Part {
        let blocks = self.floorplan.blocks.len();
        let first_decap = blocks + self.floorplan.level_shifters.len();
        match index.checked_sub(self.first_island()) {
            Some(island) => self.island(island),
            None if index < blocks => self.block(index),
            None if index < first_decap => self.shifter(index - blocks),
            None => self.decap(index - first_decap),
        }
    }

    /// Where the islands begin in [`Self::rects`].
    pub fn first_island(&self) -> usize {
        let floorplan = self.floorplan;
        floorplan.blocks.len() + floorplan.level_shifters.len() + floorplan.decaps.len()
    }

    pub fn is_inside(&self, inner: &Rect, outer: &Rect) -> bool {
        outer.holds(inner, self.slack)
    }

    pub fn decap(&self, index: usize) -> Part {
        let rect = self.floorplan.decaps[index].rect;
        self.on_die(0, Part::Decap { index, rect })
    }

    pub fn breach(&mut self, part: Part, fault: String) {
        self.report(Violation::BrokenConstraint { part, fault });
    }

    /// An overlap is reported as such, and not again as a lack of distance.
    pub fn overlap(&self, a: &Rect, b: &Rect) -> bool {
        are_too_close(a, b, [0.0; 2], self.slack)
    }
}
