//! B*-trees (Chang, Chang, Wu and Wu, 2000), which also reach packings that no cuts can make.
//!
//! The outline is tiled by frames, one for each island and one for the background, and each frame
//! holds a tree that is packed on its own.

mod atlas;
mod contour;
mod draft;
mod export;
mod form;
mod frames;
mod layout;
mod ledger;
mod moves;
mod start;
mod state;
#[cfg(test)]
mod tests;
mod tree;
mod tuning;

#[cfg(feature = "kernels")]
pub use start::first_forest;
pub use tuning::{has_frames, search, search_in_one_frame};
