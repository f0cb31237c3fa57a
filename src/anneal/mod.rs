//! What every annealing search shares: random numbers, and state whose changes can be undone.

mod journal;
mod random;

pub use journal::{Journal, Staged};
pub use random::Random;
