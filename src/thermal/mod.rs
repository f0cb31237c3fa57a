//! Steady temperatures of a die or a stack in its package, on HotSpot's grid model.
//!
//! An [`Assembly`] says what the chip and its package are made of. A [`Network`] solves it for any
//! map of power. [`Heating`] puts a floorplan's blocks on a network, and iterates their leakage.
//! [`Responses`] stores a coarse network's answers for the search.
//!
//! Everything here gives the same bits on every processor.

mod assembly;
mod cosines;
mod footprints;
mod heating;
mod memo;
mod network;
mod responses;
mod rim;
mod smooth_peak;
#[cfg(test)]
mod tests;

pub use self::assembly::{Assembly, Layer};
pub use self::footprints::Footprints;
pub use self::heating::{
    Heating, Runaway, Steady, block_watts, leakage_share, watts_at, watts_per_power,
};
pub use self::network::{Field, Network};
pub use self::responses::{Responses, expected_outline};
pub use self::smooth_peak::SmoothPeak;
