//! The first steps for a stack: which die each block lies on, and each die as a flat problem.
//!
//! Refinement then takes the whole stack as it takes one die, and also swaps blocks between dies.

mod assignment;
mod crowding;
mod die_heat;
mod die_problem;
mod die_supplies;
mod projection;
#[cfg(test)]
mod tests;

pub use self::assignment::{Assigned, Caution, assign_dies};
pub use self::die_problem::DieProblems;
