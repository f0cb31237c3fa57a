//! B*-trees (Chang, Chang, Wu and Wu, 2000), which also reach packings that no cuts can make.
//!
//! The outline is tiled by frames, one for each island and one for the background, and each frame
//! holds a tree that is packed on its own.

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
