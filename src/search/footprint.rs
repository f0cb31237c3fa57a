//! What a block needs of the room that it is given.

use crate::floorplan::grid::{Grid, Xy};
use crate::model::Shape;

/// A block on the grid. It fits any room of its least sides and its area, upright or turned.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    /// The least width and the least height, upright. A hard block has both at once.
    pub least: Xy,
    /// The same on its side. Padding does not turn with a block, so this may differ from those exchanged.
    pub turned: Xy,
    pub area: f32,
    pub soft: bool,
    pub turns: bool,
}

/// Covers the rounding of areas to `f32`.
const AREA_MARGIN: f64 = 1.0 + 1e-6;

impl Footprint {
    pub fn new(shape: Shape, turns: bool, grid: Grid) -> Self {
        match shape {
            Shape::Hard { width, height } => {
                let least = [grid.cover(width), grid.cover(height)];
                Self {
                    least,
                    turned: [least[1], least[0]],
                    area: area_of(least),
                    soft: false,
                    turns,
                }
            }
            Shape::Soft {
                area,
                min_aspect,
                max_aspect,
            } => {
                let least = [(area * min_aspect).sqrt(), (area / max_aspect).sqrt()]
                    .map(|side| grid.cover(side));
                let area = (area / (grid.unit * grid.unit) * AREA_MARGIN) as f32;
                Self {
                    least,
                    turned: [least[1], least[0]],
                    area,
                    soft: true,
                    turns,
                }
            }
        }
    }

    /// The length by which the block sticks out of `room`, and whether it must turn for that.
    #[inline]
    pub fn overflow(&self, room: Xy) -> (i32, bool) {
        let excess = |width: i32, height: i32| (width - room[0]).max(0) + (height - room[1]).max(0);
        let upright = excess(self.least[0], self.least[1]);
        let turned = if self.turns {
            excess(self.turned[0], self.turned[1])
        } else {
            upright
        };
        let mut overflow = upright.min(turned);
        if self.soft {
            let missing = self.area - area_of(room);
            if missing > 0.0 {
                overflow += 1 + (missing / self.area.sqrt()) as i32;
            }
        }
        (overflow, turned < upright)
    }

    #[inline]
    pub fn least_sides(&self, turned: bool) -> Xy {
        if turned { self.turned } else { self.least }
    }

    /// The block's size as placed: a soft block takes the room's proportions as nearly as it may.
    #[inline]
    pub fn size_in(&self, room: Xy, turned: bool) -> Xy {
        let least = self.least_sides(turned);
        if !self.soft {
            return least;
        }
        let width = (self.area * room[0].max(1) as f32 / room[1].max(1) as f32).sqrt();
        let width = width.min(self.area / least[1] as f32).max(least[0] as f32);
        [width as i32, (self.area / width) as i32]
    }
}

#[inline]
pub fn area_of([width, height]: Xy) -> f32 {
    width as f32 * height as f32
}
