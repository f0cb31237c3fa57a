//! Simulated annealing over any representation.

mod chain;
mod pace;
mod population;
mod representation;
mod schedule;

pub use chain::outranks;
pub use pace::Pace;
pub use population::{Finalist, anneal};
pub use representation::{Encoding, Verdict};
pub use schedule::{Parameters, Schedule};
