//! The best K rectangular islands of a slicing tree (Ma's thesis, chapter 3).

mod boxes;
mod exact;
mod modes;
mod supplies;
mod tables;

#[cfg(test)]
mod tests;

pub use boxes::best_boxes;
pub use exact::best_partition;
pub use modes::thriftiest_modes;
pub use supplies::{Mode, Supplies};
pub use tables::Tables;
