//! Some packing of a few hard blocks, by branch and bound over corner points (Martello, Pisinger
//! and Vigo, 2000). It ignores wires, and serves outlines that leave next to no choice.
//!
//! Any packing can be built by putting one block after another into a corner of the staircase
//! over those before it. What the staircase covers is lost, and only the whitespace may be lost.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::assemble::{IslandPlan, assemble};
use super::instance::Instance;
use crate::floorplan::Floorplan;
use crate::floorplan::grid::Xy;
use crate::model::{Orientation, Rect, Shape};
use crate::search::context::Context;
use crate::search::outcome::Outcome;

/// Each pass may lose this share of the whitespace. The strict ones end quickly.
const LENIENCE: [f64; 4] = [0.125, 0.25, 0.5, 1.0];
/// The staircases that a pass may visit.
const MOST_VISITS: usize = 1_000_000;

#[derive(Clone, Copy)]
struct PlacedPiece {
    block: usize,
    corner: Xy,
    turned: bool,
}

struct Packer<'a> {
    outline: Xy,
    /// Each block's sizes: upright, and turned if that is allowed and differs.
    sizes: Vec<Vec<Xy>>,
    /// The most area that may be lost under the staircase.
    allowance: i64,
    placed_pieces: Vec<PlacedPiece>,
    /// Fingerprints of the staircases met, each with the blocks that were left.
    visited: HashSet<u64>,
    must_stop: &'a dyn Fn() -> bool,
}

/// Some packing in the fixed outline, if all blocks are hard and one is found in time.
pub fn fit_outline(instance: &Instance, context: Context) -> Option<Outcome> {
    let floorplan = pack(instance, &|| context.is_over())?;
    Some(Outcome::found(instance.problem, floorplan))
}

fn pack(instance: &Instance, must_stop: &dyn Fn() -> bool) -> Option<Floorplan> {
    let mut sizes = Vec::new();
    for footprint in &instance.footprints {
        let [width, height] = (!footprint.soft).then_some(footprint.least)?;
        let turned = (footprint.turns && width != height).then_some([height, width]);
        sizes.push([[width, height]].into_iter().chain(turned).collect());
    }
    let mut placed_pieces = search(instance.outline?, sizes, must_stop)?;
    placed_pieces.sort_by_key(|placed| placed.block);
    let blocks = placed_pieces.iter().zip(&instance.problem.design.blocks);
    let places = blocks.map(|(placed, block)| {
        let Shape::Hard { width, height } = block.shape else {
            return None;
        };
        let [x, y] = placed.corner.map(|along| instance.grid.length(along));
        let (width, height, orientation) = match placed.turned {
            false => (width, height, Orientation::N),
            true => (height, width, Orientation::W),
        };
        Some((
            Rect {
                x,
                y,
                width,
                height,
            },
            orientation,
        ))
    });
    let no_islands = instance.supplies.as_ref().map(|supplies| IslandPlan {
        background: supplies.backgrounds[0],
        islands: Vec::new(),
    });
    Some(assemble(
        instance,
        places.collect::<Option<_>>()?,
        no_islands,
    ))
}

fn search(
    outline: Xy,
    sizes: Vec<Vec<Xy>>,
    must_stop: &dyn Fn() -> bool,
) -> Option<Vec<PlacedPiece>> {
    let mut left: Vec<usize> = (0..sizes.len()).collect();
    left.sort_by_key(|&block| (-area(sizes[block][0]), &sizes[block]));
    let whitespace = area(outline) - sizes.iter().map(|sizes| area(sizes[0])).sum::<i64>();
    let mut packer = Packer {
        outline,
        sizes,
        allowance: 0,
        placed_pieces: Vec::new(),
        visited: HashSet::new(),
        must_stop,
    };
    let is_found = LENIENCE.into_iter().any(|share| {
        packer.allowance = (whitespace as f64 * share) as i64;
        packer.visited.clear();
        packer.extend(&[[0, 0]], &left, 0)
    });
    is_found.then_some(packer.placed_pieces)
}

impl Packer<'_> {
    /// Packs the blocks `left` above the staircase whose inner corners, from the left, are given.
    fn extend(&mut self, corners: &[Xy], left: &[usize], lost: i64) -> bool {
        if left.is_empty() {
            return true;
        }
        let usable = |corner: &Xy| left.iter().any(|&block| self.can_take(*corner, block));
        let usable: Vec<Xy> = corners.iter().copied().filter(usable).collect();
        let needed: i64 = left.iter().map(|&block| area(self.sizes[block][0])).sum();
        let fingerprint = BuildHasherDefault::<DefaultHasher>::new().hash_one((&usable, left));
        if self.room(&usable) < needed
            || !(left.iter()).all(|&block| usable.iter().any(|&at| self.can_take(at, block)))
            || self.visited.len() >= MOST_VISITS
            || (self.must_stop)()
            || !self.visited.insert(fingerprint)
        {
            return false;
        }
        for (loss, placed, high) in self.options(&usable, left, self.allowance - lost) {
            let rest: Vec<usize> = left
                .iter()
                .copied()
                .filter(|&b| b != placed.block)
                .collect();
            self.placed_pieces.push(placed);
            if self.extend(
                &raised(&usable, high).collect::<Vec<_>>(),
                &rest,
                lost + loss,
            ) {
                return true;
            }
            self.placed_pieces.pop();
        }
        false
    }

    /// Each next step that loses at most `most`, with its loss and the block's upper right corner.
    fn options(&self, corners: &[Xy], left: &[usize], most: i64) -> Vec<(i64, PlacedPiece, Xy)> {
        let mut options = Vec::new();
        // Of blocks that are alike, only the first needs trying.
        for alike in left.chunk_by(|&a, &b| self.sizes[a] == self.sizes[b]) {
            for (pose, &size) in self.sizes[alike[0]].iter().enumerate() {
                for &corner in corners.iter().filter(|&&corner| self.fits(corner, size)) {
                    let high = [corner[0] + size[0], corner[1] + size[1]];
                    let loss = area_above(corners, high) - area(size);
                    let placed = PlacedPiece {
                        block: alike[0],
                        corner,
                        turned: pose == 1,
                    };
                    options.extend((loss <= most).then_some((loss, placed, high)));
                }
            }
        }
        options.sort_by_key(|&(loss, ..)| loss);
        options
    }

    fn fits(&self, corner: Xy, size: Xy) -> bool {
        (0..2).all(|axis| corner[axis] + size[axis] <= self.outline[axis])
    }

    fn can_take(&self, corner: Xy, block: usize) -> bool {
        self.sizes[block]
            .iter()
            .any(|&size| self.fits(corner, size))
    }

    fn room(&self, corners: &[Xy]) -> i64 {
        area_above(corners, self.outline)
    }
}

fn area([width, height]: Xy) -> i64 {
    i64::from(width) * i64::from(height)
}

/// The area between the staircase and the point `high`.
fn area_above(corners: &[Xy], high: Xy) -> i64 {
    let (mut ceiling, mut sum) = (high[1], 0);
    for &[x, y] in corners.iter().filter(|&&[x, y]| x < high[0] && y < high[1]) {
        sum += area([high[0] - x, ceiling - y]);
        ceiling = y;
    }
    sum
}

/// The staircase once it also covers all that lies below and to the left of `high`.
fn raised(corners: &[Xy], high: Xy) -> impl Iterator<Item = Xy> {
    let first = corners.partition_point(|&[_, y]| y >= high[1]);
    let end = corners.partition_point(|&[x, _]| x < high[0]);
    let (before, after) = (&corners[..first], &corners[end..]);
    // Where the block ends flush with a step, that step's corner serves.
    let above =
        Some([corners[first][0], high[1]]).filter(|_| before.last().is_none_or(|c| c[1] > high[1]));
    let beside = Some([high[0], corners[end - 1][1]])
        .filter(|_| after.first().is_none_or(|c| c[0] > high[0]));
    (before.iter().copied().chain(above).chain(beside)).chain(after.iter().copied())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::anneal::Random;
    use crate::model::Outline;
    use crate::result::check;
    use crate::result::testing::{hard_blocks, rect};

    /// Tries every block at every whole position. A bit of `taken` is a cell of an 8 x 8 board.
    fn fits_somehow(sizes: &[[usize; 2]], outline: [usize; 2], turns: bool, taken: u64) -> bool {
        let Some((&[a, b], rest)) = sizes.split_first() else {
            return true;
        };
        [[a, b], [b, a]][..1 + usize::from(turns)]
            .iter()
            .any(|&[width, height]| {
                let cells =
                    (0..height).fold(0, |cells, row| cells | ((1u64 << width) - 1) << (8 * row));
                let [xs, ys] = [outline[0] + 1 - width, outline[1] + 1 - height];
                let mut places = (0..xs * ys).map(|at| cells << (at % xs + 8 * (at / xs)));
                places.any(|cells| {
                    cells & taken == 0 && fits_somehow(rest, outline, turns, taken | cells)
                })
            })
    }

    #[test]
    fn a_packing_is_found_exactly_where_one_exists() {
        let mut verdicts = [0; 2];
        for seed in 0..300 {
            let random = &mut Random::new(seed, 0);
            let (outline, turns) = ([(); 2].map(|()| 4 + random.below(3)), random.coin());
            let (mut sizes, mut room) = (Vec::new(), outline[0] * outline[1]);
            for _ in 0..8 {
                let size = [(); 2].map(|()| 1 + random.below(4));
                if let Some(rest) = room.checked_sub(size[0] * size[1]) {
                    sizes.push(size);
                    room = rest;
                }
            }
            sizes.sort_by_key(|size| std::cmp::Reverse(size[0] * size[1]));
            let rects: Vec<Rect> = sizes
                .iter()
                .map(|&[w, h]| rect(0.0, 0.0, w as f64, h as f64))
                .collect();
            let mut problem = hard_blocks(&rects).0;
            let [width, height] = outline.map(|side| side as f64);
            problem.settings.outline = Outline::Absolute { width, height };
            problem.settings.rotate = turns;
            let found = pack(&Instance::new(&problem), &|| false);
            assert_eq!(
                found.is_some(),
                fits_somehow(&sizes, outline, turns, 0),
                "seed {seed}"
            );
            verdicts[usize::from(found.is_some())] += 1;
            assert!(found.is_none_or(|floorplan| check(&problem, &floorplan).is_empty()));
        }
        assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
    }
}
