//! Seeded, synthetic inputs: designs of any size, and power tables for any design.

mod bookshelf;
mod design;
pub mod power;
pub mod timing;

pub use bookshelf::bookshelf_files;
pub use design::{Recipe, design};
