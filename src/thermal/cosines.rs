//! The orthonormal cosine transform of a grid, as two products of small matrices.
//!
//! It takes any number of cells, and its sums have one order on every processor.

use std::f64::consts::PI;

/// The waves along one axis.
pub struct Waves {
    pub cells: usize,
    /// Each wave's value in each cell, wave by wave and cell by cell.
    by_wave: Vec<f64>,
    by_cell: Vec<f64>,
}

impl Waves {
    pub fn new(cells: usize) -> Self {
        let count = cells as f64;
        let value = |wave: usize, cell: usize| {
            let height = (if wave == 0 { 1.0 } else { 2.0 } / count).sqrt();
            let quarters = wave * (2 * cell + 1) % (4 * cells);
            height * libm::cos(PI * quarters as f64 / (2.0 * count))
        };
        let by_wave = Vec::from_iter((0..cells * cells).map(|at| value(at / cells, at % cells)));
        let by_cell = (0..cells * cells).map(|at| by_wave[at % cells * cells + at / cells]);
        Self {
            cells,
            by_cell: by_cell.collect(),
            by_wave,
        }
    }

    /// What unit conductances between neighbours draw from the wave.
    pub fn eigenvalue(&self, wave: usize) -> f64 {
        let sine = libm::sin(PI * wave as f64 / (2 * self.cells) as f64);
        4.0 * sine * sine
    }

    /// The wave in the first cell. In the last it is the same if it is even, and else the opposite.
    pub fn at_edge(&self, wave: usize) -> f64 {
        self.by_cell[wave]
    }
}

/// From cells to waves. Both are stored row by row.
pub fn transform([x, y]: &[Waves; 2], cells: &[f64]) -> Vec<f64> {
    let along_x = product(cells, &x.by_cell, x.cells, x.cells);
    product(&y.by_wave, &along_x, y.cells, x.cells)
}

/// From waves to cells.
pub fn inverse([x, y]: &[Waves; 2], waves: &[f64]) -> Vec<f64> {
    let along_x = product(waves, &x.by_wave, x.cells, x.cells);
    product(&y.by_cell, &along_x, y.cells, x.cells)
}

/// `right` has `inner` rows and `columns` columns.
fn product(left: &[f64], right: &[f64], inner: usize, columns: usize) -> Vec<f64> {
    let mut result = vec![0.0; left.len() / inner * columns];
    for (sums, factors) in result.chunks_mut(columns).zip(left.chunks(inner)) {
        let row = |index: usize| &right[index * columns..][..columns];
        // Four rows at a time save three of four passes over the sums.
        let (fours, rest) = factors.as_chunks::<4>();
        for (index, &[a, b, c, d]) in fours.iter().enumerate() {
            let [p, q, r, s] = [0, 1, 2, 3].map(|offset| row(4 * index + offset));
            for at in 0..columns {
                sums[at] += (a * p[at] + b * q[at]) + (c * r[at] + d * s[at]);
            }
        }
        for (index, factor) in rest.iter().enumerate() {
            for (sum, value) in sums.iter_mut().zip(row(4 * fours.len() + index)) {
                *sum += factor * value;
            }
        }
    }
    result
}
