//! The files that users bring: configs, designs and power tables.

pub(crate) mod activity;
mod amend;
mod block_names;
mod bookshelf;
mod config;
mod constraints;
mod draft;
mod goal;
mod iccad;
mod ignored_nets;
mod lefdef;
mod load;
mod ntu;
pub(crate) mod placement;
mod power;
pub(crate) mod published;
mod recognise;
mod signals;
mod source;
pub(crate) mod spice;
mod spreadsheet;
mod supplies;
pub(crate) mod sweep;
mod technology;
#[cfg(test)]
mod tests;
mod toml_design;
mod toml_tree;
mod words;
mod yal;

pub(crate) use amend::amend;
pub(crate) use config::keys_named;
pub(crate) use load::DEMO;
pub use load::{Loaded, load, load_demo};
pub(crate) use source::Location;
pub(crate) use technology::amend as amend_technology;
