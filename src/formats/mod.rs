//! The files that users bring: configs, designs and power tables.

mod bookshelf;
mod config;
mod load;
mod power;
mod source;
mod toml_tree;
mod words;

pub use load::{Loaded, load};
