//! How crowded each part of the outline is.
//!
//! A block is a square that spreads its area over a grid of bins. It pays for the load that it
//! shares bins with. Lasting excess builds up a pressure, as in an augmented Lagrangian, so that a
//! low price, which lets blocks pass each other, still spreads them evenly.

use wide::f32x4;

use super::Position;

/// The share of a bin's excess that is added to its pressure at each relaxation.
const PRESSURE_GAIN: f32 = 0.025;

#[derive(Clone)]
pub struct Density {
    bins: [usize; 2],
    /// Bins per grid step.
    scale: Position,
    /// Rows are padded, so that four bins can be read from any column.
    stride: usize,
    /// Each bin's covered share plus its pressure.
    load: Vec<f32>,
    pressure: Vec<f32>,
    /// For each bin, a block that was lately centred in it.
    last_blocks: Vec<u32>,
}

/// A block's square, in bins.
#[derive(Clone, Copy, Default)]
pub struct Patch {
    low: Position,
    high: Position,
    /// Less than 1 if the block is smaller than its square.
    density: f32,
}

impl Density {
    /// `pitch` is the side that a bin should have.
    pub fn new(outline: Position, pitch: f32) -> Self {
        let bins = outline.map(|side| ((side / pitch) as usize).max(1));
        let stride = bins[0] + 4;
        let cells = stride * (bins[1] + 1);
        Self {
            bins,
            scale: [0, 1].map(|axis| bins[axis] as f32 / outline[axis]),
            stride,
            load: vec![0.0; cells],
            pressure: vec![0.0; cells],
            last_blocks: vec![0; cells],
        }
    }

    pub fn bin_area(&self) -> f32 {
        1.0 / (self.scale[0] * self.scale[1])
    }

    /// The patch of a block that lies wholly inside the outline.
    #[inline]
    pub fn patch(&self, centre: Position, half: Position, density: f32) -> Patch {
        let edge =
            |sign: f32| [0, 1].map(|axis| (centre[axis] + sign * half[axis]) * self.scale[axis]);
        Patch {
            low: edge(-1.0),
            high: edge(1.0),
            density,
        }
    }

    /// Adds the patch (`sign` = 1) or takes it away (-1).
    #[inline]
    pub fn spread(&mut self, patch: &Patch, sign: f32) {
        Self::cover(self.stride, patch, |at, shares| {
            let four: &mut [f32; 4] = self.load[at..].first_chunk_mut().expect("rows are padded");
            *four =
                (f32x4::from_array(*four) + shares * f32x4::splat(sign * patch.density)).to_array();
        });
    }

    /// The load under the patch, weighted by the patch's own.
    #[inline]
    pub fn load_under(&self, patch: &Patch) -> f32 {
        let mut sum = f32x4::ZERO;
        Self::cover(self.stride, patch, |at, shares| {
            sum += f32x4::from_array(*self.load[at..].first_chunk().expect("rows are padded"))
                * shares;
        });
        let [a, b, c, d] = sum.to_array();
        ((a + b) + (c + d)) * patch.density
    }

    /// Calls `visit` with the index of each four bins under the patch, and their covered shares.
    #[inline(always)]
    fn cover(stride: usize, patch: &Patch, mut visit: impl FnMut(usize, f32x4)) {
        let overlap = |axis: usize, from: f32x4| {
            let high = (from + f32x4::ONE).fast_min(f32x4::splat(patch.high[axis]));
            (high - from.fast_max(f32x4::splat(patch.low[axis]))).fast_max(f32x4::ZERO)
        };
        let [first, last] = [patch.low, patch.high].map(|corner| corner.map(|along| along as i32));
        let mut column = first[0];
        while column <= last[0] {
            let across = overlap(
                0,
                f32x4::splat(column as f32) + f32x4::from_array([0.0, 1.0, 2.0, 3.0]),
            );
            for row in first[1]..last[1] + 1 {
                let at = row as usize * stride + column as usize;
                visit(at, across * overlap(1, f32x4::splat(row as f32)));
            }
            column += 4;
        }
    }

    /// Raises the pressure in crowded bins, and lowers it in sparse ones.
    pub fn relax(&mut self) {
        for row in 0..self.bins[1] {
            let cells = row * self.stride..row * self.stride + self.bins[0];
            for (load, pressure) in self.load[cells.clone()]
                .iter_mut()
                .zip(&mut self.pressure[cells])
            {
                let rise = PRESSURE_GAIN * (*load - *pressure - 1.0);
                *pressure += rise;
                *load += rise;
            }
        }
    }

    /// Takes all patches away. The pressure stays.
    pub fn clear(&mut self) {
        self.load.copy_from_slice(&self.pressure);
    }

    #[inline]
    pub fn last_block_at(&mut self, [x, y]: Position) -> &mut u32 {
        let [column, row] =
            [x * self.scale[0], y * self.scale[1]].map(|along| along as i32 as usize);
        &mut self.last_blocks[row * self.stride + column]
    }
}
