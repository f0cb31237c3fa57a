//! The cost of a move, from what it changed alone, whatever the representation.

mod contacts;
mod cost;
#[cfg(test)]
mod tests;
mod timing;
mod voltages;
mod wires;

pub use cost::IncrementalCost;
