//! The power mesh over a die: its geometry, its pads, and a cheap estimate of how it behaves.

mod bins;
mod estimate;
mod lattice;
mod pads;
mod wires;

pub use bins::{Demand, Slopes, spread};
pub use estimate::{Estimator, zhao_budget};
pub use lattice::Lattice;
pub use pads::{pad_sites, pads_of};
pub use wires::Mesh;
