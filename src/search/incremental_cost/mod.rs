//! The cost that the search minimises, whatever the representation.

mod cost;
mod currents;
mod delivery;
mod fragmentation;
mod netlist;
mod network;
mod pin_distance;
mod placement;
mod roster;
mod term;
mod timing;
mod voltages;
mod wires;

pub use cost::IncrementalCost;
pub use currents::{Burden, Currents};
pub use netlist::Netlist;
pub use placement::BlockPlace;
