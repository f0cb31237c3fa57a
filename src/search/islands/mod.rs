//! The best K rectangular islands of a slicing tree (Ma's thesis, chapter 3).

mod boxes;
mod exact;
mod grouping;
mod supplies;
mod tables;

pub use boxes::best_boxes;
pub use exact::{Partition, best_partition};
pub use grouping::group_by_supply;
pub use supplies::{Mode, Supplies};
pub use tables::Tables;
