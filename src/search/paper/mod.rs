//! The annealer of Ma's thesis (chapter 3) as published, for comparison.
//!
//! It shares no heuristic with the default search. docs/search.md lists what the
//! thesis leaves open.

mod annealer;
mod candidate;
mod moves;
mod shapes;
#[cfg(test)]
mod tests;
mod tree;

pub use annealer::search;
