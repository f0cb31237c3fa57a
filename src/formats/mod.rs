//! The files that users bring: configs, designs and power tables.

pub(crate) mod activity;
mod amend;
mod block_names;
mod bookshelf;
mod config;
mod draft;
mod hierarchy;
pub(crate) mod hotspot;
mod iccad;
pub(crate) mod ispd;
mod lefdef;
pub(crate) mod liberty;
mod load;
pub(crate) mod netlist;
mod ntu;
mod physical;
pub(crate) mod placement;
mod power;
pub(crate) mod published;
mod recognise;
mod sdc;
mod signals;
pub(crate) mod source;
pub(crate) mod spice;
mod spreadsheet;
pub(crate) mod sweep;
mod tcl;
#[cfg(test)]
mod tests;
mod toml_design;
mod toml_tree;
mod units;
mod upf;
pub(crate) mod verilog;
mod words;
mod yal;
mod yosys_json;

pub(crate) use amend::amend;
pub(crate) use config::conditions::amend as amend_conditions;
pub(crate) use config::keys::keys_named;
pub(crate) use config::routing::amended as amended_routing;
pub(crate) use config::schema;
pub(crate) use load::DEMO;
pub use load::{Loaded, load, load_demo, load_toml};
pub(crate) use source::Location;
pub(crate) use toml_tree::quoted;
