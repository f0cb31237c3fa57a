//! The sizes that a block can take.

use crate::floorplan::grid::Xy;
use crate::search::footprint::Footprint;

/// A block's size as placed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Form {
    pub size: Xy,
    pub turned: bool,
}

impl Form {
    /// The form whose extent along `axis` is nearest to `length`.
    #[inline]
    pub fn spanning(footprint: &Footprint, turned: bool, axis: usize, length: i32) -> Self {
        let mut size = footprint.least_sides(turned);
        if footprint.soft {
            let across = |side: i32| (f64::from(footprint.area) / f64::from(side) + 1.0) as i32;
            size[axis] = length.min(across(size[axis ^ 1])).max(size[axis]);
            size[axis ^ 1] = across(size[axis]).max(size[axis ^ 1]);
        }
        Self { size, turned }
    }

    /// The form that is most like `slot`. A soft block matches it along `axis`.
    #[inline]
    pub fn like(footprint: &Footprint, slot: Xy, axis: usize) -> Self {
        let upright = Self::spanning(footprint, false, axis, slot[axis]);
        if !footprint.turns {
            return upright;
        }
        let turned = Self::spanning(footprint, true, axis, slot[axis]);
        std::hint::select_unpredictable(turned.misfit(slot) < upright.misfit(slot), turned, upright)
    }

    /// The same block on its side.
    #[inline]
    pub fn turn(self, footprint: &Footprint) -> Self {
        Self {
            size: match footprint.soft {
                true => [self.size[1], self.size[0]],
                false => footprint.least_sides(!self.turned),
            },
            turned: !self.turned,
        }
    }

    #[inline]
    pub fn misfit(self, slot: Xy) -> i32 {
        (self.size[0] - slot[0]).abs() + (self.size[1] - slot[1]).abs()
    }
}
