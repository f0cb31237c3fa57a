//! Planning the supplies: which voltages to build, how to load them, and how few domains will do.

pub mod balance;
mod limit;
pub mod regroup;
pub mod report;
pub mod selection;
mod simplify;
mod table;
#[cfg(test)]
mod testing;
mod work;

pub use limit::{plan_within_limit, reassign_within_limit, trial_floorplan};
use simplify::simplify;
pub use table::PowerTable;
