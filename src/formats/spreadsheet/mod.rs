//! Power tables and lists of blocks, as spreadsheets save them.
//!
//! Each is turned into the tree of its TOML form, so that one reader judges both.

mod columns;
mod design;
mod heading;
mod numbers;
mod power;
mod properties;
mod sheet;
mod signals;

pub use design::{is_design, read as read_design};
pub use power::read as read_power;
pub use signals::read as read_signals;
