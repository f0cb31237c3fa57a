//! The finished floorplan, with the plain evaluator and the legality check.

mod floorplan;
mod history;

pub use floorplan::{Floorplan, Island, PlacedBlock};
pub use history::Sample;
