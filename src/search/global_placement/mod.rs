//! A rough floorplan, from which the annealers start.
//!
//! Here blocks may overlap, at a price for density, so a move costs a small part of one on a tree.
//! That pays for what a tree is slowest to change: the order of the blocks across the chip, and the
//! voltages, shapes and places of the islands.

mod bisection;
mod body;
mod budget;
mod density;
mod evaluation;
mod evolution;
mod ir_drop_gradient;
mod moves;
mod region_power;
mod regions;
mod state;

#[cfg(test)]
mod tests;

pub use budget::share_of_time;
pub use evolution::place;
pub use state::GlobalPlacement;

use crate::floorplan::grid::Xy;

/// A point, or a pair of lengths, in grid steps.
type Position = [f32; 2];

#[inline]
fn on_grid(place: Position) -> Xy {
    place.map(|along| along as i32)
}

#[derive(Clone, Copy, Debug, Default)]
struct Bounds {
    low: Position,
    high: Position,
}

impl Bounds {
    fn size(&self) -> Position {
        [0, 1].map(|axis| self.high[axis] - self.low[axis])
    }

    /// The parts below and above `share` of the way along `axis`.
    fn split(&self, axis: usize, share: f32) -> [Self; 2] {
        let mut parts = [*self; 2];
        let at = self.low[axis] + share * self.size()[axis];
        (parts[0].high[axis], parts[1].low[axis]) = (at, at);
        parts
    }
}
