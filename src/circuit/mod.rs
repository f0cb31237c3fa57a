//! Linear circuits and their solution. Nothing here knows of floorplans; every value is in SI units.

mod cholesky;
mod netlist;
mod network;
mod nodal;
#[cfg(test)]
mod tests;
mod transient;
mod waveform;

pub use netlist::{Element, ElementKind, GROUND, Netlist};
pub use network::{Feed, Network, Steady};
pub use nodal::{Branch, Unsolvable};
pub use transient::{Load, Simulator, Stimulus, Trace};
pub use waveform::Waveform;
