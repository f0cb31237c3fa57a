//! Shape curves: the bounding boxes into which a subtree can be packed (Stockmeyer, 1983).

use crate::search::grid::Xy;

/// Longer than any packing, and safe to add to another.
pub const ENDLESS: i32 = 1 << 29;

/// At most `N` boxes. `sides[0]` are their widths, rising, and `sides[1]` their heights, falling.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve<const N: usize> {
    sides: [[i32; N]; 2],
    len: usize,
}

impl<const N: usize> Curve<N> {
    /// From boxes by rising width; those that another fits into are left out.
    pub fn new(boxes: impl IntoIterator<Item = Xy>) -> Self {
        let mut curve = Self {
            sides: [[ENDLESS; N]; 2],
            len: 0,
        };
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

    pub fn boxes(&self) -> impl Iterator<Item = Xy> {
        (0..self.len).map(|i| [self.sides[0][i], self.sides[1][i]])
    }

    /// The curve of two subtrees side by side along `axis`.
    #[inline]
    pub fn join(first: &Self, second: &Self, axis: usize) -> Self {
        let mut all = [[[0i32; N]; 2]; 2];
        let [along, across] = all.each_mut().map(|a| a.as_flattened_mut());
        let step = if axis == 0 { 1 } else { usize::MAX };
        let (mut i, mut j) = if axis == 0 {
            (0, 0)
        } else {
            (first.len - 1, second.len - 1)
        };
        let mut count = 0;
        while i < first.len && j < second.len {
            let (a, b) = (first.sides[axis ^ 1][i % N], second.sides[axis ^ 1][j % N]);
            along[count % (2 * N)] =
                (first.sides[axis][i % N] + second.sides[axis][j % N]).min(ENDLESS - 1);
            across[count % (2 * N)] = a.max(b);
            count += 1;
            i = i.wrapping_add(step * usize::from(a >= b));
            j = j.wrapping_add(step * usize::from(b >= a));
        }
        let (mut low, mut high) = (0, count);
        let area = |i: usize| i64::from(along[i]) * i64::from(across[i]);
        let mut curve = Self {
            sides: [[ENDLESS; N]; 2],
            len: count.min(N),
        };
        while high - low > N {
            let drop_low = area(low) > area(high - 1);
            low += usize::from(drop_low);
            high -= usize::from(!drop_low);
        }
        for k in 0..curve.len {
            let from = if axis == 0 { low + k } else { high - 1 - k };
            curve.sides[axis][k] = along[from];
            curve.sides[axis ^ 1][k] = across[from];
        }
        curve
    }

    /// The least extent along `axis` of the boxes that are at most `across` in the other direction.
    #[inline]
    pub fn need(&self, axis: usize, across: i32) -> i32 {
        let (along, other) = (&self.sides[axis], &self.sides[axis ^ 1]);
        (0..N)
            .map(|i| {
                if other[i] <= across {
                    along[i]
                } else {
                    ENDLESS
                }
            })
            .fold(ENDLESS, i32::min)
    }

    /// The box that sticks out of `room` least, and by how much.
    #[inline]
    pub fn closest(&self, room: Xy) -> (Xy, i32) {
        let excess: [i32; N] = std::array::from_fn(|i| {
            (self.sides[0][i] - room[0]).max(0) + (self.sides[1][i] - room[1]).max(0)
        });
        let least = excess.into_iter().fold(i32::MAX, i32::min);
        let i = excess
            .iter()
            .position(|&excess| excess == least)
            .unwrap_or(0);
        ([self.sides[0][i], self.sides[1][i]], least)
    }
}
