//! Values with units, such as `"1 ns"`. They become plain numbers before any key is read.

mod amount;
mod conversion;
mod keys;

pub use amount::Amount;
pub use conversion::{DesignUnits, declared_size};
pub use keys::allow_in;
