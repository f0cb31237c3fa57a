//! The legality check. It shares nothing with the search and trusts nothing in the floorplan.

mod constraints;
mod decaps;
mod geometry;
mod overlaps;
mod signals;
mod supplies;
#[cfg(test)]
mod tests;
mod voltages;

use std::collections::BTreeSet;

use super::{Part, Violation};
use crate::floorplan::{Floorplan, LevelShifter};
use crate::model::{Problem, Rect};
use crate::objective::{Metrics, evaluate};

/// Relative to the outline's longer side for lengths, and otherwise to the value.
const TOLERANCE: f64 = 1e-6;

/// Lists every rule that `floorplan` breaks; none if it is legal.
///
/// Blocks that are not the design's, and then rectangles that are not finite, are reported alone,
/// since the other rules have no meaning until they are mended.
pub fn check(problem: &Problem, floorplan: &Floorplan) -> Vec<Violation> {
    let mut checker = Checker {
        problem,
        floorplan,
        slack: TOLERANCE * floorplan.outline.width.max(floorplan.outline.height),
        violations: Vec::new(),
    };
    checker.check_block_list();
    if checker.violations.is_empty() {
        checker.check_numbers();
    }
    if checker.violations.is_empty() {
        checker.check_outline();
        checker.check_shapes();
        checker.check_overlaps();
        checker.check_constraints();
        checker.check_decaps();
        checker.check_shifters();
        if let Some(power) = &problem.power {
            checker.check_voltages(power);
            checker.check_supplies();
            checker.check_timing(power);
        }
    }
    checker.violations
}

/// Lists the metrics in `claimed` that differ from the floorplan's.
pub(super) fn check_metrics(
    problem: &Problem,
    floorplan: &Floorplan,
    claimed: &Metrics,
) -> Vec<Violation> {
    let agree = |claimed: Option<f64>, actual: Option<f64>| match (claimed, actual) {
        (Some(a), Some(b)) => (a - b).abs() <= TOLERANCE * a.abs().min(b.abs()).max(1.0),
        (a, b) => a == b,
    };
    (claimed.named().into_iter())
        .zip(evaluate(problem, floorplan).named())
        .filter(|&((_, claimed), (_, actual))| !agree(claimed, actual))
        .map(|((name, claimed), (_, actual))| Violation::WrongMetric {
            name,
            claimed,
            actual,
        })
        .collect()
}

struct Checker<'a> {
    problem: &'a Problem,
    floorplan: &'a Floorplan,
    /// The length by which a rule may be missed.
    slack: f64,
    violations: Vec<Violation>,
}

impl Checker<'_> {
    fn report(&mut self, violation: Violation) {
        self.violations.push(violation);
    }

    fn block(&self, index: usize) -> Part {
        let block = &self.floorplan.blocks[index];
        Part::Block {
            name: block.name.clone(),
            rect: block.rect,
        }
    }

    fn island(&self, index: usize) -> Part {
        let rect = self.floorplan.islands[index].rect;
        Part::Island { index, rect }
    }

    fn shifter(&self, index: usize) -> Part {
        let LevelShifter { from, to, rect } = self.floorplan.level_shifters[index].clone();
        Part::Shifter { from, to, rect }
    }

    /// The rectangles of the blocks, of the shifters, and then of the islands, which count only
    /// with a power file.
    fn rects(&self) -> Vec<Rect> {
        let blocks = self.floorplan.blocks.iter().map(|block| block.rect);
        let islands = self.floorplan.islands.iter().map(|island| island.rect);
        blocks
            .chain(self.floorplan.level_shifters.iter().map(|cell| cell.rect))
            .chain(self.floorplan.decaps.iter().map(|decap| decap.rect))
            .chain(islands.filter(|_| self.problem.power.is_some()))
            .collect()
    }

    /// The part behind an index into [`Self::rects`].
    fn part(&self, index: usize) -> Part {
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
    fn first_island(&self) -> usize {
        let floorplan = self.floorplan;
        floorplan.blocks.len() + floorplan.level_shifters.len() + floorplan.decaps.len()
    }

    fn is_inside(&self, inner: &Rect, outer: &Rect) -> bool {
        outer.holds(inner, self.slack)
    }

    fn check_block_list(&mut self) {
        let (wanted, placed) = (&self.problem.design.blocks, &self.floorplan.blocks);
        let known: BTreeSet<_> = wanted.iter().map(|block| &block.name).collect();
        let mut seen = BTreeSet::new();
        for (index, block) in placed.iter().enumerate() {
            if !known.contains(&block.name) {
                self.report(Violation::UnknownBlock {
                    block: self.block(index),
                });
            } else if !seen.insert(&block.name) {
                self.report(Violation::RepeatedBlock {
                    block: self.block(index),
                });
            }
        }
        for &name in known.difference(&seen) {
            self.report(Violation::MissingBlock { name: name.clone() });
        }
        if self.violations.is_empty()
            && let Some(index) = wanted
                .iter()
                .zip(placed)
                .position(|(a, b)| a.name != b.name)
        {
            self.report(Violation::BlockOutOfOrder {
                block: self.block(index),
            });
        }
    }
}
