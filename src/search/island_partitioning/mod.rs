//! The best K rectangular islands of a slicing tree (Ma's thesis, chapter 3).

mod boxes;
mod exact;
mod incremental;
mod modes;
mod supplies;

#[cfg(test)]
mod tests;

pub use boxes::best_boxes;
pub use exact::best_partition;
pub use incremental::IslandTables;
pub use modes::least_power_modes;
pub use supplies::{Mode, Supplies};
