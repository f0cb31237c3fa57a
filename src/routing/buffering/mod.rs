//! The buffered tree of least energy that meets a net's required times, after Tseng and Chen.
//!
//! Lengths are in µm, resistances in kΩ, capacitances in fF, times in ps and energies in fJ.

mod elmore;
mod labels;
mod library;
mod paths;
mod search;
#[cfg(test)]
mod tests;
mod topology;

pub use self::elmore::delays_and_energy;
pub use self::library::{Cell, CellKind, Library, switching_energy};
pub use self::search::{Buffered, Sink, Site, Task, buffer};
