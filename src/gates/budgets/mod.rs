//! From gates to blocks: the voltages that each may use, and the time that each signal may take.

mod tables;

pub use tables::{BlockLevel, BlockSignal, BlockTables, ShifterDraw, TableOptions};

use super::{Corners, Netlist, TimingConstraints};
use crate::error::{Error, Result, Warning};

/// Tables under which every legal plan meets the clock at gate level.
///
/// `block_of` has each instance's block, which is less than `blocks`. Physical-only cells have none.
pub fn block_tables(
    _netlist: &Netlist,
    _corners: &Corners,
    _constraints: Option<&TimingConstraints>,
    _block_of: &[Option<u32>],
    _blocks: usize,
    _options: &TableOptions,
    _warnings: &mut Vec<Warning>,
) -> Result<BlockTables> {
    Err(Error::new("gate-level timing is not available"))
}
