//! The integer grid on which the search works.
//!
//! Its pitch comes from the design, so the search sees the same numbers in any length unit.

use crate::model::{Problem, Shape, Size};

/// No outline is longer than this on the grid.
pub const SPAN: i32 = 1 << 22;

/// How far a quotient may miss a whole number through rounding alone.
const NOISE: f64 = 1e-7;

/// A free outline's sides are at most this many times the side of a square of the blocks' area.
const FREE_SIDE: f64 = 8.0;

/// A pair of numbers, for x and y.
pub type Xy = [i32; 2];

/// A width and a height in whole steps, held as `f32` for vector code.
pub type Extent = [f32; 2];

/// A place on the wires' grid, which is coarse enough for a vector to hold four of them.
pub type Position = [i16; 2];

/// A step of a [`Position`] is two to the power of this many steps of the search's grid.
pub const POSITION_SHIFT: u32 = 7;

/// Places beyond the grid are taken to its edge.
#[inline]
pub fn position(place: Xy) -> Position {
    place.map(|along| (along.clamp(0, SPAN - 1) >> POSITION_SHIFT) as i16)
}

#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The pitch, in the design's unit.
    pub unit: f64,
}

impl Grid {
    /// If the hard blocks' sides have a common measure, the pitch divides it, and exact fits stay
    /// exact.
    pub fn new(problem: &Problem) -> Self {
        let shapes = || problem.design.blocks.iter().map(|block| block.shape);
        let longest = match problem.fixed_outline() {
            Some(Size { width, height }) => width.max(height),
            None => shapes()
                .map(|shape| 2.0 * longest_side(shape))
                .fold(FREE_SIDE * problem.design.block_area().sqrt(), f64::max),
        };
        let finest = longest / f64::from(SPAN - 1);
        let measure = shapes()
            .flat_map(|shape| match shape {
                Shape::Hard { width, height } => Some([width, height]),
                Shape::Soft { .. } => None,
            })
            .flatten()
            .try_fold(0.0, |measure, side| common_measure(measure, side, finest));
        let mut unit = measure
            .filter(|&measure| measure >= finest)
            .unwrap_or(finest);
        while unit / 2.0 >= finest {
            unit /= 2.0;
        }
        Self { unit }
    }

    /// The least grid length that holds `length`.
    pub fn cover(self, length: f64) -> i32 {
        ((length / self.unit - NOISE).ceil() as i32).clamp(1, 2 * SPAN)
    }

    /// The greatest grid length that `length` holds.
    pub fn within(self, length: f64) -> i32 {
        (length / self.unit + NOISE).floor() as i32
    }

    /// A grid length in the design's unit.
    pub fn length(self, steps: i32) -> f64 {
        f64::from(steps) * self.unit
    }

    pub fn size(self, [width, height]: Xy) -> Size {
        Size {
            width: self.length(width),
            height: self.length(height),
        }
    }
}

/// One instruction, where `f32::min` spends three on NaN.
#[inline(always)]
pub fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The longer side of the block at its squarest.
fn longest_side(shape: Shape) -> f64 {
    let size = shape.nearest(1.0);
    size.width.max(size.height)
}

/// Euclid's algorithm on inexact numbers; `None` if the measure is finer than `finest`.
fn common_measure(first: f64, second: f64, finest: f64) -> Option<f64> {
    let (mut a, mut b) = (first, second);
    while b > finest / 2.0 {
        (a, b) = (b, (a - b * (a / b).round()).abs());
    }
    // The remainders have gathered rounding error, which one division removes.
    let measure = second / (second / a).round();
    let steps = first / measure;
    (measure.is_finite() && measure >= finest && (steps - steps.round()).abs() < NOISE)
        .then_some(measure)
}

#[cfg(test)]
mod tests {
    use super::common_measure;

    #[test]
    fn decimal_sides_have_their_common_measure() {
        let measure = common_measure(19.9, 8.2, 1e-5).unwrap();
        assert!((measure - 0.1).abs() < 1e-15);
        assert_eq!(common_measure(0.0, 84.0, 1e-3), Some(84.0));
        assert_eq!(common_measure(1.0, std::f64::consts::PI, 1e-4), None);
    }
}
