//! A coarse network's answer to a watt in each bin. Any floorplan's rises are a sum of these.

use std::sync::Arc;

use super::assembly::Assembly;
use super::memo::Memo;
use super::network::Network;
use crate::model::{Problem, Size};

/// A free outline is taken to be a square with this much whitespace.
const ASSUMED_WHITESPACE: f64 = 0.05;

/// A cell's index is die x 256 + row x 16 + column, with row 0 at y = 0.
pub struct Responses {
    cells: usize,
    table: Vec<f32>,
}

impl Responses {
    /// Along each side of a die.
    pub const BINS: usize = 16;

    /// For the problem's [`expected_outline`]. They are remembered.
    pub fn of(problem: &Problem) -> Arc<Self> {
        static KNOWN: Memo<Assembly, Responses> = Memo::new();
        let assembly = Assembly::of(problem, expected_outline(problem));
        KNOWN.get(assembly.covered(), Self::new)
    }

    fn new(assembly: &Assembly) -> Self {
        let network = Network::new(assembly, [Self::BINS; 2]);
        let cells = network.dies() * network.cells();
        let mut table = vec![0.0; cells * cells];
        // The package is centred, so one quarter of a die gives the others as mirror images. With a
        // power of two of bins, mirroring an index flips its bits.
        let (last, half) = (Self::BINS - 1, Self::BINS / 2);
        let mirrors = [0, last, last * Self::BINS, last * Self::BINS + last];
        for source in (0..cells).filter(|cell| cell & (half * Self::BINS + half) == 0) {
            let mut watts = vec![0.0; cells];
            watts[source] = 1.0;
            for (cell, rise) in network.rises(&watts).into_iter().enumerate() {
                for mirror in mirrors {
                    table[(source ^ mirror) * cells + (cell ^ mirror)] = rise as f32;
                }
            }
        }
        // Reciprocity holds up to rounding, and callers may rely on it to the bit.
        for row in 0..cells {
            for column in 0..row {
                table[row * cells + column] = table[column * cells + row];
            }
        }
        Self { cells, table }
    }

    /// The rise in kelvin of every cell of every die, for a watt in `cell`. It is also the rise of
    /// `cell` for a watt in each of those.
    #[inline]
    pub fn row(&self, cell: usize) -> &[f32] {
        &self.table[cell * self.cells..][..self.cells]
    }
}

/// The fixed outline, or what a free one is assumed to become.
pub fn expected_outline(problem: &Problem) -> Size {
    let side = (problem.block_area_per_die() * (1.0 + ASSUMED_WHITESPACE)).sqrt();
    problem.fixed_outline().unwrap_or(Size {
        width: side,
        height: side,
    })
}
