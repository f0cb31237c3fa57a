//! Simulated annealing over any representation.

mod landscape;
mod pace;
mod population;
mod schedule;
mod walker;

pub use landscape::{Landscape, Verdict};
pub use pace::Pace;
pub use population::{Finalist, anneal};
pub use schedule::{Climate, Schedule};
pub use walker::outranks;
