//! Shape curves: the bounding boxes into which a subtree can be packed (Stockmeyer, 1983).
//!
//! Sides are whole grid steps held as `f32`, which is exact for them, and for which every x86-64
//! processor has a vector minimum and maximum.

use bytemuck::must_cast;
use wide::f32x4;

use crate::floorplan::grid::Extent;

/// A multiple of four. More boxes cost more time than they save wire.
pub const BOXES: usize = 8;

/// At most [`BOXES`] boxes. `sides[0]` are their widths, rising, and `sides[1]` their
/// heights, falling. Unused ones are infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    sides: [[f32; BOXES]; 2],
    len: usize,
}

impl Curve {
    const EMPTY: Self = Self {
        sides: [[f32::INFINITY; BOXES]; 2],
        len: 0,
    };

    /// From boxes by rising width; those that another fits into are left out.
    pub fn new(boxes: impl IntoIterator<Item = Extent>) -> Self {
        let mut curve = Self::EMPTY;
        for [width, height] in boxes {
            if curve.len > 0 && height >= curve.sides[1][curve.len - 1] {
                continue;
            }
            if curve.len > 0 && width <= curve.sides[0][curve.len - 1] {
                curve.len -= 1;
            }
            (curve.sides[0][curve.len], curve.sides[1][curve.len]) = (width, height);
            curve.len += 1;
        }
        curve
    }

    pub fn boxes(&self) -> impl Iterator<Item = Extent> {
        (0..self.len).map(|i| [self.sides[0][i], self.sides[1][i]])
    }

    /// The curve of two subtrees side by side along `axis`. If it has too many boxes, the more
    /// wasteful of its two ends is dropped until it has not.
    #[inline]
    pub fn join(first: &Self, second: &Self, axis: usize) -> Self {
        let mut all = [[[0.0; BOXES]; 2]; 2];
        let [along, across] = &mut all;
        let (along, across) = (along.as_flattened_mut(), across.as_flattened_mut());
        // Both curves are walked from the box that is largest across, always shrinking the larger.
        let (step, mut i, mut j) = match axis {
            0 => (1, 0, 0),
            _ => (usize::MAX, first.len - 1, second.len - 1),
        };
        let mut count = 0;
        while (i < first.len) & (j < second.len) {
            let (a, b) = (
                first.sides[axis ^ 1][i % BOXES],
                second.sides[axis ^ 1][j % BOXES],
            );
            along[count % (2 * BOXES)] =
                first.sides[axis][i % BOXES] + second.sides[axis][j % BOXES];
            across[count % (2 * BOXES)] = if a > b { a } else { b };
            count += 1;
            i = i.wrapping_add(step * usize::from(a >= b));
            j = j.wrapping_add(step * usize::from(b >= a));
        }
        let area = |i: usize| along[i % (2 * BOXES)] * across[i % (2 * BOXES)];
        let (mut low, mut high) = (0, count);
        while high - low > BOXES {
            let drop_low = area(low) > area(high - 1);
            low += usize::from(drop_low);
            high -= usize::from(!drop_low);
        }
        let mut curve = Self::EMPTY;
        curve.len = high - low;
        for k in 0..curve.len {
            let from = if axis == 0 { low + k } else { high - 1 - k } % (2 * BOXES);
            curve.sides[axis][k % BOXES] = along[from];
            curve.sides[axis ^ 1][k % BOXES] = across[from];
        }
        curve
    }

    /// The least extent along `axis` of the boxes that are at most `across` in the other direction.
    #[inline(always)]
    pub fn need(&self, axis: usize, across: f32) -> f32 {
        Self::least(|i| {
            let fits = self.four(axis ^ 1, i).simd_le(f32x4::splat(across));
            fits.select(self.four(axis, i), f32x4::splat(f32::INFINITY))
        })
    }

    /// The least length by which a box sticks out of `room`.
    #[inline(always)]
    pub fn overflow(&self, room: Extent) -> f32 {
        Self::least(|i| self.excess(room, i))
    }

    /// The least extent along `axis` of the boxes that stick out of `room` least.
    #[inline(always)]
    pub fn closest(&self, room: Extent, axis: usize) -> f32 {
        let overflow = f32x4::splat(self.overflow(room));
        Self::least(|i| {
            let is_closest = self.excess(room, i).simd_eq(overflow);
            is_closest.select(self.four(axis, i), f32x4::splat(f32::INFINITY))
        })
    }

    #[inline(always)]
    fn excess(&self, room: Extent, i: usize) -> f32x4 {
        let beyond = |axis: usize| self.four(axis, i) - f32x4::splat(room[axis]);
        beyond(0).fast_max(f32x4::ZERO) + beyond(1).fast_max(f32x4::ZERO)
    }

    #[inline(always)]
    fn four(&self, axis: usize, i: usize) -> f32x4 {
        must_cast(self.sides[axis].as_chunks::<4>().0[i])
    }

    /// The least of what `values` gives for each four boxes.
    #[inline(always)]
    fn least(values: impl Fn(usize) -> f32x4) -> f32 {
        let mut least = values(0);
        for i in 1..BOXES / 4 {
            least = least.fast_min(values(i));
        }
        let [a, b, c, d] = least.to_array();
        least = least.fast_min(f32x4::from_array([c, d, a, b]));
        let [a, b, c, d] = least.to_array();
        least.fast_min(f32x4::from_array([b, a, d, c])).to_array()[0]
    }
}
