//! Power delivery on a finished floorplan: IR drop, bumps, switching noise and decap.

mod bumps;
mod chip;
pub mod decap;
pub mod grid;
mod supply;
#[cfg(test)]
mod testing;

pub use chip::Chip;
