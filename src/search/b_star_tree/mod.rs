//! B*-trees (Chang, Chang, Wu and Wu, 2000), which also reach packings that no cuts can make.
//!
//! The outline is tiled by frames, each with a tree that is packed on its own. The frames that save
//! most power are the islands.

mod bin_map;
mod contour;
mod export;
mod form;
mod frame_power;
mod frames;
mod moves;
mod packing;
mod schedule;
mod start;
mod state;
#[cfg(test)]
mod tests;
mod tree;
mod undo_list;

pub use schedule::schedule;
pub use start::first_trees;
