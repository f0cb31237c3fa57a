//! Which block lies near a point.

use crate::floorplan::grid::Xy;

/// A coarse picture of the floorplan. Blocks are painted over it as they move, and never erased.
#[derive(Clone)]
pub struct BinMap {
    /// A cell's side is two to the power of this.
    shift: u32,
    last: Xy,
    cells: Vec<u32>,
}

impl BinMap {
    /// Has about four to sixteen cells for each block.
    pub fn new(outline: Xy, blocks: usize) -> Self {
        let room = i64::from(outline[0]) * i64::from(outline[1]) / blocks as i64;
        let shift = (room.isqrt() / 2).max(1).ilog2();
        let last = outline.map(|side| side >> shift);
        Self {
            shift,
            last,
            cells: vec![0; (last[0] as usize + 1) * (last[1] as usize + 1)],
        }
    }

    #[inline]
    fn cell(&self, point: Xy) -> [usize; 2] {
        [0, 1].map(|axis| (point[axis] >> self.shift).clamp(0, self.last[axis]) as usize)
    }

    #[inline]
    fn index(&self, [x, y]: [usize; 2]) -> usize {
        y * (self.last[0] as usize + 1) + x
    }

    #[inline]
    pub fn paint(&mut self, block: u32, centre: Xy, size: Xy) {
        // Half a cell is left out all round, so that a cell goes to the block over its middle.
        let reach = size.map(|side| (side - (1 << self.shift)).max(0) / 2);
        let low = self.cell([centre[0] - reach[0], centre[1] - reach[1]]);
        let high = self.cell([centre[0] + reach[0], centre[1] + reach[1]]);
        for y in low[1]..=high[1] {
            let row = self.index([low[0], y])..=self.index([high[0], y]);
            self.cells[row].fill(block);
        }
    }

    #[inline]
    pub fn block_at(&self, point: Xy) -> usize {
        self.cells[self.index(self.cell(point))] as usize
    }
}
