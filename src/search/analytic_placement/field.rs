//! Density as electric charge, whose potential spreads the blocks (Lu and others, ePlace, 2015).
//!
//! Charges go in and forces come out through running sums, so a huge block costs no more time than a
//! small one.

use std::sync::Arc;

use rustdct::TransformType2And3;
use rustdct::algorithm::Type2And3SplitRadix;
use rustdct::algorithm::type2and3_butterflies::{Type2And3Butterfly8, Type2And3Butterfly16};
use wide::f32x4;

use crate::search::gradient::Rectangle;

const FEWEST_BINS: usize = 8;
const MOST_BINS: usize = 1024;
/// A rectangle is spread over at least this many bins along each axis, so that its force is smooth.
const LEAST_SPAN: f32 = 1.4;

type Transform = Arc<dyn TransformType2And3<f32>>;

/// The cosine transform of a power of two. Unlike a planner's, it is the same on every processor.
fn transform(length: usize) -> Transform {
    match length {
        8 => Arc::new(Type2And3Butterfly8::new()),
        16 => Arc::new(Type2And3Butterfly16::new()),
        _ => Arc::new(Type2And3SplitRadix::new(
            transform(length / 2),
            transform(length / 4),
        )),
    }
}

/// A rectangle's charge, in bins.
#[derive(Clone, Copy)]
struct Patch {
    /// The left, bottom, right and top sides, as a bin and a share of it.
    bins: [i32; 4],
    shares: [f32; 4],
    half: [f32; 2],
    density: f32,
}

#[derive(Clone)]
pub struct Field {
    bins: [usize; 2],
    low: [f32; 2],
    /// Bins per unit of length.
    scale: [f32; 2],
    transforms: [Transform; 2],
    /// What turns each frequency of the density into that of the potential, column by column.
    response: Vec<f32>,
    /// At the bins' corners, with a spare row and column: the changes of density, and the integrals
    /// of the potential up the column and along the row.
    changes: Vec<f32>,
    integrals: Vec<[f32; 2]>,
    /// Each bin's density, and then its potential.
    values: Vec<f32>,
    transposed: Vec<f32>,
    patches: Vec<Patch>,
}

impl Field {
    /// The bins' sides are powers of two of the die's, near `pitch`.
    pub fn new(die: Rectangle, pitch: f32) -> Self {
        let [x, y, across, up] = die.to_array();
        let size = [2.0 * across, 2.0 * up];
        let count = |side: f32| (side / pitch * std::f32::consts::FRAC_1_SQRT_2) as usize;
        let bins = size.map(|side| {
            count(side)
                .clamp(FEWEST_BINS, MOST_BINS)
                .next_power_of_two()
        });
        let frequency =
            |axis: usize, index: usize| std::f32::consts::PI * index as f32 / size[axis];
        let cells = bins[0] * bins[1];
        let response = (0..cells).map(|index| {
            let [u, v] = [frequency(0, index / bins[1]), frequency(1, index % bins[1])];
            if index == 0 {
                0.0
            } else {
                4.0 / (cells as f32 * (u * u + v * v))
            }
        });
        let corners = (bins[0] + 2) * (bins[1] + 2);
        Self {
            bins,
            low: [x - across, y - up],
            scale: [0, 1].map(|axis| bins[axis] as f32 / size[axis]),
            transforms: bins.map(transform),
            response: response.collect(),
            changes: vec![0.0; corners],
            integrals: vec![[0.0; 2]; corners],
            values: vec![0.0; cells],
            transposed: vec![0.0; cells],
            patches: Vec::new(),
        }
    }

    pub fn bin_area(&self) -> f32 {
        1.0 / (self.scale[0] * self.scale[1])
    }

    /// Finds the potential of the blocks and the fillers. Returns the area by which the blocks alone
    /// overfill their bins.
    pub fn solve(&mut self, blocks: &[Rectangle], fillers: &[Rectangle]) -> f32 {
        self.patches.clear();
        self.changes.fill(0.0);
        self.charge(blocks);
        let excess: f32 = self
            .values
            .iter()
            .map(|density| (density - 1.0).max(0.0))
            .sum();
        self.charge(fillers);
        self.solve_poisson();
        self.integrate();
        excess * self.bin_area()
    }

    /// The force on one of the rectangles that were solved for, with the fillers after the blocks.
    /// Its third part is the force on the logarithm of the width, at a constant area.
    #[inline]
    pub fn force(&self, index: usize) -> f32x4 {
        let Patch {
            bins,
            shares,
            half,
            density,
        } = self.patches[index];
        let stride = self.bins[0] + 2;
        let at = |x: usize, y: usize| {
            let pair = |index: usize| {
                let [[a, b], [c, d]] = *self.integrals[index..]
                    .first_chunk()
                    .expect("a spare column");
                f32x4::from_array([a, b, c, d])
            };
            let first = bins[y] as usize * stride + bins[x] as usize;
            let (lower, upper) = (pair(first), pair(first + stride));
            let weights =
                f32x4::from_array([1.0 - shares[x], 1.0 - shares[x], shares[x], shares[x]]);
            (lower + (upper - lower) * shares[y]) * weights
        };
        let [low, right, up, high] = [at(0, 1), at(2, 1), at(0, 3), at(2, 3)];
        let [x0, y0, x1, y1] = (right + up - low - high).to_array();
        // The potential along both upright sides, and along both level ones.
        let (upright, level) = (
            (high + up - right - low).to_array(),
            (high + right - up - low).to_array(),
        );
        let widening = half[1] * (level[1] + level[3]) - half[0] * (upright[0] + upright[2]);
        f32x4::from_array([
            (x0 + x1) * self.scale[0],
            (y0 + y1) * self.scale[1],
            widening,
            0.0,
        ]) * (density * self.bin_area())
    }

    /// Adds the rectangles to the densities.
    fn charge(&mut self, rectangles: &[Rectangle]) {
        let stride = self.bins[0] + 2;
        for &rectangle in rectangles {
            let patch = self.patch(rectangle);
            let Patch {
                bins,
                shares,
                density,
                ..
            } = patch;
            for (x, y, sign) in [
                (0, 1, density),
                (2, 1, -density),
                (0, 3, -density),
                (2, 3, density),
            ] {
                let first = bins[y] as usize * stride + bins[x] as usize;
                for (index, weight) in [
                    (first, sign - sign * shares[y]),
                    (first + stride, sign * shares[y]),
                ] {
                    let [left, right] = self.changes[index..]
                        .first_chunk_mut()
                        .expect("a spare column");
                    *left += weight - weight * shares[x];
                    *right += weight * shares[x];
                }
            }
            self.patches.push(patch);
        }
        let mut columns = vec![0.0; self.bins[0]];
        for (row, changes) in self
            .values
            .chunks_mut(self.bins[0])
            .zip(self.changes.chunks(stride))
        {
            let mut sum = 0.0;
            for ((value, column), change) in row.iter_mut().zip(&mut columns).zip(changes) {
                *column += change;
                sum += *column;
                *value = sum;
            }
        }
    }

    #[inline(always)]
    fn patch(&self, rectangle: Rectangle) -> Patch {
        let twice = |[x, y]: [f32; 2]| f32x4::from_array([x, y, x, y]);
        let ([x, y, across, up], scale) = (rectangle.to_array(), twice(self.scale));
        let (own, bins) = (
            twice([across, up]) * scale,
            twice(self.bins.map(|bins| bins as f32)),
        );
        let half = own
            .fast_max(f32x4::splat(LEAST_SPAN / 2.0))
            .fast_min(bins * 0.5);
        let centre = ((twice([x, y]) - twice(self.low)) * scale)
            .fast_max(half)
            .fast_min(bins - half);
        let sides = centre + half * f32x4::from_array([-1.0, -1.0, 1.0, 1.0]);
        let whole = sides.fast_trunc_int();
        let ([own_x, own_y, ..], [half_x, half_y, ..]) = (own.to_array(), half.to_array());
        Patch {
            bins: whole.to_array(),
            shares: (sides - whole.round_float()).to_array(),
            half: [half_x, half_y],
            density: own_x * own_y / (half_x * half_y),
        }
    }

    fn solve_poisson(&mut self) {
        let ([columns, rows], [along, up]) = (self.bins, &self.transforms);
        let scratch = &mut vec![0.0; along.get_scratch_len().max(up.get_scratch_len())];
        (self.values.chunks_mut(columns))
            .for_each(|row| along.process_dct2_with_scratch(row, scratch));
        transpose(&self.values, &mut self.transposed, columns);
        for (column, response) in self
            .transposed
            .chunks_mut(rows)
            .zip(self.response.chunks(rows))
        {
            up.process_dct2_with_scratch(column, scratch);
            column
                .iter_mut()
                .zip(response)
                .for_each(|(value, factor)| *value *= factor);
            up.process_dct3_with_scratch(column, scratch);
        }
        transpose(&self.transposed, &mut self.values, rows);
        (self.values.chunks_mut(columns))
            .for_each(|row| along.process_dct3_with_scratch(row, scratch));
    }

    /// The potential on a line between bins is the mean of those on its two sides.
    fn integrate(&mut self) {
        let ([columns, rows], stride) = (self.bins, self.bins[0] + 2);
        let mut upwards = vec![0.0; columns + 1];
        for (row, integrals) in self.integrals.chunks_mut(stride).enumerate().take(rows + 1) {
            let line = |row: usize| &self.values[row.min(rows - 1) * columns..][..columns];
            let (below, above, mut along) = (line(row.saturating_sub(1)), line(row), 0.0);
            for (column, (integral, upwards)) in integrals.iter_mut().zip(&mut upwards).enumerate()
            {
                *integral = [*upwards, along];
                let (left, right) = (column.saturating_sub(1), column.min(columns - 1));
                *upwards += (above[left] + above[right]) / 2.0;
                along += (below[right] + above[right]) / 2.0;
            }
        }
    }
}

fn transpose(from: &[f32], to: &mut [f32], width: usize) {
    for (column, row) in to.chunks_mut(from.len() / width).enumerate() {
        let values = from[column..].iter().step_by(width);
        row.iter_mut()
            .zip(values)
            .for_each(|(to, &value)| *to = value);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn field() -> Field {
        Field::new(f32x4::from_array([0.0, 0.0, 16.0, 8.0]), 1.0)
    }

    /// Gauss's law: left of x lies a net charge of its own less the mean density's.
    #[test]
    fn a_wall_of_charge_has_the_field_of_one_dimension() {
        let (wall, probe) = ([-14.0, 0.0, 2.0, 8.0], 0.01);
        for x in [-8.0, -0.3, 9.5] {
            let mut field = field();
            field.solve(&[wall, [x, 1.0, probe, probe]].map(f32x4::from_array), &[]);
            let [right, up, ..] = (field.force(1) / (4.0 * probe * probe)).to_array();
            let expected = 4.0 - (x + 16.0) * 4.0 / 32.0;
            assert!(
                (right - expected).abs() < 0.02 && up.abs() < 0.02,
                "{right} {up} at {x}"
            );
        }
    }

    #[test]
    fn the_overflow_is_the_area_that_blocks_share() {
        let blocks = [[0.0, 0.0, 3.0, 2.0], [4.0, 1.0, 3.0, 2.0]].map(f32x4::from_array);
        let overflow = field().solve(&blocks, &[blocks[0]]);
        assert!((overflow - 6.0).abs() < 1e-3, "{overflow}");
    }

    #[test]
    fn a_block_between_two_walls_of_charge_gets_narrower() {
        let mut field = field();
        let blocks = [
            [0.0, 0.0, 2.0, 2.0],
            [-9.0, 0.0, 7.0, 8.0],
            [9.0, 0.0, 7.0, 8.0],
        ];
        field.solve(&blocks.map(f32x4::from_array), &[]);
        assert!(field.force(0).to_array()[2] < -1.0);
    }
}
