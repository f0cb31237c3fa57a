//! Slicing floorplans under annealing.

mod curve;
mod cut_rules;
mod edit;
mod export;
mod moves;
mod penalties;
mod penalty_factor;
mod rooms;
mod schedule;
mod shapes;
mod state;
mod view;

#[cfg(test)]
mod tests;

pub use schedule::schedule;
pub use state::SlicingTree;
