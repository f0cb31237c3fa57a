//! Slicing floorplans.

mod curve;
mod edit;
mod export;
mod expression;
mod moves;
mod rooms;
mod shapes;
mod start;
mod state;
mod strains;
mod tree;
mod tuning;
mod view;

pub use expression::{Expression, Token};
pub use start::first_tree;
pub use tree::Tree;
pub use tuning::search;
