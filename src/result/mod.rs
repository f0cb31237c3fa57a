//! The finished floorplan, with the plain evaluator, the legality check and the result file.

mod check;
mod file;
mod floorplan;
mod history;
mod metrics;
mod plan;
#[cfg(test)]
pub(crate) mod testing;
mod violation;

pub use check::check;
pub use file::ParseError;
pub use floorplan::{Floorplan, Island, PlacedBlock};
pub use history::Sample;
pub use metrics::{Metrics, evaluate};
pub(crate) use metrics::{PinPlaces, bounding_box, corners};
pub use plan::{Plan, Run};
pub use violation::{Part, Violation};
