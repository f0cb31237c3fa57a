//! Quick proofs that a design cannot fit its outline.

use super::{Block, BlockId, Problem, Shape, Size};
use crate::error::{Error, Result};

/// An exact fit must not be refused for rounding.
const SLACK: f64 = 1.0 + 1e-9;
/// Only long blocks can obstruct each other, so pairs are tried among this many of the longest.
const PAIRED_BLOCKS: usize = 200;
/// In sides of a square of the blocks' area.
const WIDEST_GAP: f64 = 1e6;

impl Problem {
    /// Refuses a design for which no legal floorplan can exist. Passing does not promise one.
    pub(crate) fn check_fit(&self) -> Result<()> {
        self.check_gaps()?;
        let Some(outline) = self.fixed_outline() else {
            return Ok(());
        };
        let rotate = (0..self.design.blocks.len() as u32).any(|id| self.may_turn(BlockId(id)));
        for set in self.confined_sets() {
            let block = |id: &BlockId| &self.design.blocks[id.index()];
            let blocks = &Vec::from_iter(set.blocks.iter().map(block));
            let dies = Dies {
                outline,
                rotate,
                count: set.dies as f64,
                place: set.place,
            };
            dies.check_area(blocks.iter().map(|block| block.shape.area()).sum())?;
            (blocks.iter()).try_for_each(|block| dies.check_block(block))?;
            if set.dies == 1 {
                dies.check_pairs(blocks)?;
            }
            dies.check_middle(blocks, |size| [size.width, size.height])?;
            dies.check_middle(blocks, |size| [size.height, size.width])?;
        }
        Ok(())
    }

    /// Beside a vast halo or grid, the blocks' own sizes are lost to rounding.
    fn check_gaps(&self) -> Result<()> {
        let blocks = (0..self.design.blocks.len() as u32).map(BlockId);
        let halos = blocks.flat_map(|block| self.constraints.halo_of(block));
        match halos.chain(self.constraints.grid).fold(0.0, f64::max) {
            widest if widest <= WIDEST_GAP * self.design.block_area().sqrt() => Ok(()),
            widest => Err(
                Error::new(format!("a halo or a grid of {widest:e} dwarfs the blocks"))
                    .help("give it in the unit of their sizes"),
            ),
        }
    }
}

struct Dies {
    outline: Size,
    rotate: bool,
    count: f64,
    place: String,
}

impl Dies {
    fn check_area(&self, needed: f64) -> Result<()> {
        let offered = self.count * self.outline.width * self.outline.height;
        if needed <= offered * SLACK {
            return Ok(());
        }
        Err(self.refusal(format!(
            "the blocks' area of {} is {}% more than the area of",
            short(needed),
            short((needed / offered - 1.0) * 100.0),
        )))
    }

    fn check_block(&self, block: &Block) -> Result<()> {
        let Size { width, height } = self.outline;
        if fits(block.shape, width, height) || self.rotate && fits(block.shape, height, width) {
            return Ok(());
        }
        let error = self.refusal(format!("block {} does not fit in", describe(block)));
        Err(if fits(block.shape, height, width) {
            error.help("it would fit on its side: set `design.rotate = true`")
        } else {
            error
        })
    }

    /// Two blocks lie side by side or one above the other.
    fn check_pairs(&self, blocks: &[&Block]) -> Result<()> {
        let mut hard: Vec<(&Block, Vec<Size>)> = blocks
            .iter()
            .map(|&block| (block, self.poses(block.shape)))
            .filter(|(_, poses)| !poses.is_empty())
            .collect();
        let length = |poses: &[Size]| poses[0].width.max(poses[0].height);
        hard.sort_by(|a, b| length(&b.1).total_cmp(&length(&a.1)));
        hard.truncate(PAIRED_BLOCKS);
        let coexist = |a: &Size, b: &Size| {
            a.width + b.width <= self.outline.width * SLACK
                || a.height + b.height <= self.outline.height * SLACK
        };
        for (index, (second, poses)) in hard.iter().enumerate() {
            for (first, others) in &hard[..index] {
                if !poses.iter().any(|a| others.iter().any(|b| coexist(a, b))) {
                    let (first, second) = (describe(first), describe(second));
                    let pair = format!("blocks {first} and {second} do not fit together in");
                    return Err(self.refusal(pair));
                }
            }
        }
        Ok(())
    }

    /// Blocks that are more than half as long as the outline all cross its middle, side by side.
    /// `measure` gives a size's length and breadth.
    fn check_middle(&self, blocks: &[&Block], measure: fn(Size) -> [f64; 2]) -> Result<()> {
        let [length, breadth] = measure(self.outline);
        let crossing = |block: &Block| {
            let poses = self.poses(block.shape).into_iter().map(measure);
            let breadths = poses.map(|[own, across]| match 2.0 * own > length * SLACK {
                true => across,
                false => 0.0,
            });
            breadths.reduce(f64::min).unwrap_or(0.0)
        };
        if blocks.iter().copied().map(crossing).sum::<f64>() <= self.count * breadth * SLACK {
            return Ok(());
        }
        let long = blocks.iter().copied().filter(|block| crossing(block) > 0.0);
        let names: Vec<String> = long.map(describe).collect();
        Err(self.refusal(format!(
            "blocks {} must all cross the middle, and do not fit together in",
            names.join(", ")
        )))
    }

    /// The sizes that a hard block can have inside the outline; none for a soft block.
    fn poses(&self, shape: Shape) -> Vec<Size> {
        let Shape::Hard { width, height } = shape else {
            return Vec::new();
        };
        [(width, height), (height, width)]
            .into_iter()
            .take(if self.rotate { 2 } else { 1 })
            .filter(|&(w, h)| w <= self.outline.width * SLACK && h <= self.outline.height * SLACK)
            .map(|(width, height)| Size { width, height })
            .collect()
    }

    fn refusal(&self, start: String) -> Error {
        let (width, height) = (short(self.outline.width), short(self.outline.height));
        Error::new(format!(
            "{start} the {width} x {height} outline{}",
            self.place
        ))
        .help("enlarge or reshape the outline, or leave it free with `--set outline=`")
    }
}

/// Whether `shape` can stand upright in a room of the given size.
fn fits(shape: Shape, room_width: f64, room_height: f64) -> bool {
    shape.fits(room_width * SLACK, room_height * SLACK)
}

fn describe(Block { name, shape }: &Block) -> String {
    match *shape {
        Shape::Hard { width, height } => format!("`{name}` ({} x {})", short(width), short(height)),
        Shape::Soft {
            area,
            min_aspect,
            max_aspect,
        } => format!("`{name}` (area {area}, width / height {min_aspect} to {max_aspect})"),
    }
}

/// `value` rounded to six significant digits.
pub(super) fn short(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
