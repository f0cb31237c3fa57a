//! The cost that the search minimises, whatever the representation.

mod currents;
mod delivery;
mod fragmentation;
mod netlist;
mod network;
mod objective;
mod pin_distance;
mod placement;
mod roster;
mod term;
mod timing;
mod voltages;
mod wires;

pub use currents::{Burden, Currents};
pub use netlist::Netlist;
pub use objective::Objective;
pub use placement::Spot;
