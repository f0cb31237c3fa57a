//! Sparse Cholesky factors, `L D Lᵀ`, of a symmetric positive definite matrix.
//!
//! The factorisation is left-looking, and updates a column by a whole supernode at a time (Ng and
//! Peyton, 1993). Every sum has a fixed order, so it gives the same bits on every processor.

use std::mem::{replace, take};
use std::ops::Range;

/// Stands for no column.
const NONE: u32 = u32::MAX;

/// A pivot that has cancelled down to its rounding error carries no information.
const LEAST_PIVOT: f64 = 1e-13;

/// Where a sparse matrix has entries, column by column, with each column's rows in order.
pub struct Pattern {
    /// Each column's first entry, and then the number of entries.
    pub starts: Vec<u32>,
    pub rows: Vec<u32>,
}

impl Pattern {
    fn size(&self) -> usize {
        self.starts.len() - 1
    }

    fn entries(&self, column: usize) -> Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }

    /// Each column's place in an order that keeps the factors sparse: approximate minimum degree.
    pub fn fill_reducing_order(&self) -> Option<Vec<u32>> {
        let control = amd::Control::default();
        let order = amd::order(self.size() as u32, &self.starts, &self.rows, &control);
        order.ok().map(|(_, places, _)| places)
    }
}

/// What the factors of all matrices with one pattern share.
pub struct Symbolic {
    /// The pattern of `L`. Each column starts on the diagonal, which holds `D`.
    factor: Pattern,
    /// The first column of each column's supernode: a run of columns with the same rows below it.
    supernodes: Vec<u32>,
}

impl Symbolic {
    /// Analyses a lower triangle with a full diagonal. Returns `None` if the factors are too large.
    pub fn new(lower: &Pattern) -> Option<Self> {
        let size = lower.size();
        let mut factor = Pattern {
            starts: vec![0],
            rows: Vec::new(),
        };
        let mut supernodes = Vec::with_capacity(size);
        let mut children = Buckets::new(size);
        let mut last_seen_in = vec![NONE; size];
        let mut rows = Vec::new();
        // A column has the matrix's rows and those of its children in the elimination tree.
        for column in 0..size {
            let mut add = |more: &[u32]| {
                for &row in more {
                    if replace(&mut last_seen_in[row as usize], column as u32) != column as u32 {
                        rows.push(row);
                    }
                }
            };
            // The rows that the column inherits from the one before it, if that is a child.
            let mut inherited = 0;
            while let Some(child) = children.pop(column) {
                let below = &factor.rows[factor.entries(child)][1..];
                add(below);
                if child + 1 == column {
                    inherited = below.len();
                }
            }
            add(&lower.rows[lower.entries(column)]);
            rows.sort();
            if let Some(&parent) = rows.get(1) {
                children.push(parent as usize, column);
            }
            supernodes.push(match rows.len() == inherited {
                true => supernodes[column - 1],
                false => column as u32,
            });
            factor.rows.try_reserve(rows.len()).ok()?;
            factor.rows.append(&mut rows);
            factor.starts.push(factor.rows.len().try_into().ok()?);
        }
        Some(Self { factor, supernodes })
    }

    /// The factors of the matrix with the entries `matrix` in the analysed pattern `lower`.
    /// Returns `None` unless it is positive definite by more than rounding error.
    pub fn factorise(&self, lower: &Pattern, matrix: &[f64]) -> Option<Vec<f64>> {
        let Self { factor, supernodes } = self;
        let size = factor.size();
        let mut values = Vec::with_capacity(factor.rows.len());
        let (mut work, mut product) = (vec![0.0; size], Vec::new());
        // A finished supernode, named by its last column, waits at the next column that it updates.
        let mut waiting = Buckets::new(size);
        let mut rows_left = vec![0; size];
        for column in 0..size {
            for entry in lower.entries(column) {
                work[lower.rows[entry] as usize] = matrix[entry];
            }
            let least_pivot = LEAST_PIVOT * work[column];
            let rows = &factor.rows[factor.entries(column)];
            let mut update = |columns: Range<usize>, rows: &[u32]| {
                if columns.len() == 1 {
                    let (scale, tail) = self.tail(&values, columns.start, rows.len());
                    subtract(&mut work, rows, scale, tail);
                } else if !columns.is_empty() {
                    self.multiply(&values, columns, rows.len(), &mut product);
                    subtract(&mut work, rows, 1.0, &product);
                }
            };
            update(supernodes[column] as usize..column, rows);
            while let Some(last) = waiting.pop(column) {
                let end = factor.entries(last).end;
                let rows = &factor.rows[end - rows_left[last]..end];
                update(supernodes[last] as usize..last + 1, rows);
                if let Some(&next) = rows.get(1) {
                    rows_left[last] -= 1;
                    waiting.push(next as usize, last);
                }
            }

            let pivot = take(&mut work[column]);
            if !pivot.is_finite() || pivot <= least_pivot {
                return None;
            }
            values.push(pivot);
            let below = rows[1..].iter();
            values.extend(below.map(|&row| take(&mut work[row as usize]) / pivot));
            if rows.len() > 1 && supernodes[column + 1] != supernodes[column] {
                rows_left[column] = rows.len() - 1;
                waiting.push(rows[1] as usize, column);
            }
        }
        Some(values)
    }

    /// The last `length` entries of a column of `L`, and the first of them times the pivot.
    fn tail<'a>(&self, values: &'a [f64], column: usize, length: usize) -> (f64, &'a [f64]) {
        let values = &values[self.factor.entries(column)];
        let tail = &values[values.len() - length..][..length];
        (values[0] * tail[0], tail)
    }

    /// Sums the scaled tails of `columns`, four in each pass to save loads and stores.
    fn multiply(
        &self,
        values: &[f64],
        mut columns: Range<usize>,
        length: usize,
        sum: &mut Vec<f64>,
    ) {
        let tail = |column| self.tail(values, column, length);
        let (scale, first) = tail(columns.start);
        sum.clear();
        sum.extend(first.iter().map(|value| scale * value));
        columns.start += 1;
        let sum = &mut sum[..length];
        while columns.len() >= 4 {
            let at = columns.start;
            let [(p, a), (q, b), (r, c), (s, d)] =
                [tail(at), tail(at + 1), tail(at + 2), tail(at + 3)];
            for row in 0..length {
                sum[row] += (p * a[row] + q * b[row]) + (r * c[row] + s * d[row]);
            }
            columns.start += 4;
        }
        for (scale, tail) in columns.map(tail) {
            for (sum, value) in sum.iter_mut().zip(tail) {
                *sum += scale * value;
            }
        }
    }

    /// Replaces the right-hand side `x` by the solution, given the `values` of the factors.
    pub fn solve(&self, values: &[f64], x: &mut [f64]) {
        let Pattern { starts, rows } = &self.factor;
        let values = &values[..rows.len()];
        let columns = (starts.windows(2).enumerate())
            .map(|(column, ends)| (column, ends[0] as usize + 1..ends[1] as usize));
        for (column, below) in columns.clone() {
            let known = x[column];
            subtract(x, &rows[below.clone()], known, &values[below]);
        }
        for (column, below) in columns.rev() {
            let pivot = values[below.start - 1];
            x[column] = x[column] / pivot - dot(x, &rows[below.clone()], &values[below]);
        }
    }
}

/// Subtracts a multiple of a sparse vector from `x`.
#[inline(always)]
fn subtract(x: &mut [f64], rows: &[u32], scale: f64, values: &[f64]) {
    let ((row_fours, rows), (value_fours, values)) =
        (rows.as_chunks::<4>(), values.as_chunks::<4>());
    for (rows, values) in row_fours.iter().zip(value_fours) {
        for lane in 0..4 {
            x[rows[lane] as usize] -= scale * values[lane];
        }
    }
    for (&row, value) in rows.iter().zip(values) {
        x[row as usize] -= scale * value;
    }
}

/// The product of `x` and a sparse vector, in four sums that need not wait for each other.
#[inline(always)]
fn dot(x: &[f64], rows: &[u32], values: &[f64]) -> f64 {
    let ((rows, row_fours), (values, value_fours)) =
        (rows.as_rchunks::<4>(), values.as_rchunks::<4>());
    let mut sums = [0.0; 4];
    for (rows, values) in row_fours.iter().zip(value_fours).rev() {
        for lane in 0..4 {
            sums[lane] += x[rows[lane] as usize] * values[lane];
        }
    }
    // The first rows were solved last, so they are added last.
    let mut sum = (sums[3] + sums[2]) + (sums[1] + sums[0]);
    for (&row, value) in rows.iter().zip(values).rev() {
        sum += x[row as usize] * value;
    }
    sum
}

/// A stack of columns for each column. A column is in at most one stack.
struct Buckets {
    tops: Vec<u32>,
    below: Vec<u32>,
}

impl Buckets {
    fn new(size: usize) -> Self {
        Self {
            tops: vec![NONE; size],
            below: vec![NONE; size],
        }
    }

    fn push(&mut self, bucket: usize, column: usize) {
        self.below[column] = replace(&mut self.tops[bucket], column as u32);
    }

    fn pop(&mut self, bucket: usize) -> Option<usize> {
        let top = self.tops[bucket];
        self.tops[bucket] = *self.below.get(top as usize)?;
        Some(top as usize)
    }
}
