//! The config: which design to plan, and how.
//!
//! [`keys`] is the table of every key. The reader, the JSON Schema and the tables in
//! `docs/config.md` all come from it. Keys that only have a meaning together, such as the ways of
//! giving an outline, are combined in the other files here.

pub mod conditions;
pub(super) mod goal;
pub(super) mod ignored_nets;
pub(super) mod keys;
mod outline;
mod reader;
#[cfg(test)]
mod reference;
pub(super) mod routing;
mod schema;
mod start;
mod supplies;
pub(super) mod technology;
#[cfg(test)]
mod tests;
mod thermal;
mod variation;
mod weights;

pub(super) use reader::{Config, overlay};
pub(crate) use schema::schema;
