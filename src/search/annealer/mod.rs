//! The annealer: chains of moves on any representation, cooled on a schedule.
//!
//! The loop that accepts or undoes each move is [`crate::anneal::metropolis`].

mod chain;
mod encoding;
mod pace;
mod population;

pub use encoding::Encoding;
pub use pace::Pace;
pub use population::Population;
