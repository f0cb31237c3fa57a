//! Slicing structures, as normalized Polish expressions and as trees that moves edit.

mod expression;
mod tree;

#[cfg(test)]
mod tests;

pub use expression::{Expression, Token};
pub use tree::Tree;
