//! A rough floorplan, from which the annealers start.
//!
//! Here blocks may overlap, at a price for crowding, so a move costs a small part of one on a tree.
//! That pays for what a tree is slowest to change: the order of the blocks across the chip, and the
//! voltages, shapes and places of the islands.

mod budget;
mod contest;
mod crowding;
mod cutting;
mod handover;
mod sheet;
mod tariff;
mod toll;
mod zones;

#[cfg(test)]
mod tests;

#[cfg(feature = "kernels")]
pub use contest::winners;
pub use handover::anneal_drafts;
pub use sheet::Draft;

/// A point, or a pair of lengths, in grid steps.
type Place = [f32; 2];

#[derive(Clone, Copy, Debug, Default)]
struct Plot {
    low: Place,
    high: Place,
}

impl Plot {
    fn size(&self) -> Place {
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
