//! Dense packing that ignores wires and voltages.
//!
//! A best-fit skyline heuristic under a local search over the blocks' order (after Leung, Zhang and
//! Sim, 2011) leaves about half the dead space of an annealed tree. It serves problems in which only
//! area counts, and outlines that are too tight for the annealers.

mod fill;
mod multi_start;
mod pieces;
mod trial;

pub use multi_start::{fit_outline, least_area};
