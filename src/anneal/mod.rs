//! Simulated annealing of any state: the loop, its budget, random numbers, and undoable changes.

mod budget;
mod journal;
mod metropolis;
mod random;

pub use budget::Budget;
pub use journal::{Journal, Staged};
pub use metropolis::{Moves, Tally, Verdict, metropolis, tolerated_rise};
pub use random::Random;
