//! Static timing of gates with table-lookup delays and ideal clocks. See `docs/gate-timing.md`.

mod circuit;
mod clocks;
mod constants;
mod delays;
mod elaborate;
mod graph;
mod models;
mod order;
mod paths;

pub use circuit::Circuit;
pub use clocks::Clocks;
pub use delays::{Delay, Waves, calculate};
pub use graph::{Cause, Crossing, Graph};
pub use paths::{Analysis, NO_PATH, Step};
