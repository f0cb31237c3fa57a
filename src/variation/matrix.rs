//! A dense matrix in single precision, whose products have the same bits on every processor.

const LANES: usize = 8;

pub struct Matrix {
    columns: usize,
    entries: Vec<f32>,
}

impl Matrix {
    pub fn new(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let entries = (0..rows * columns).map(|at| entry(at / columns, at % columns) as f32);
        Self {
            columns,
            entries: entries.collect(),
        }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.entries[row * self.columns..][..self.columns]
    }

    /// One entry of the product with `vector`.
    #[inline]
    pub fn times(&self, row: usize, vector: &[f32]) -> f64 {
        let (row, rest) = self.row(row).as_chunks::<LANES>();
        let (vector, others) = vector.as_chunks::<LANES>();
        // Separate sums let the compiler use vector instructions.
        let mut sums = [0.0; LANES];
        for (a, b) in row.iter().zip(vector) {
            for lane in 0..LANES {
                sums[lane] += a[lane] * b[lane];
            }
        }
        let rest: f32 = rest.iter().zip(others).map(|(a, b)| a * b).sum();
        f64::from(sums.iter().sum::<f32>() + rest)
    }
}
