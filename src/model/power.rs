//! The voltages that each block can bear, and what it draws at each.

use serde::{Deserialize, Serialize};

use super::{BlockId, ShifterCell, Signal, Timing};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PowerModel {
    pub chip_voltage: f64,
    /// Each block's levels by rising voltage. The chip voltage is always among them.
    pub levels: Vec<Vec<Level>>,
    pub sleep_groups: Vec<SleepGroup>,
    pub signals: Vec<Signal>,
    pub timing: Option<Timing>,
    pub level_shifter: Option<ShifterCell>,
}

impl PowerModel {
    /// A model with no sleep, signals or timing.
    #[cfg(test)]
    pub fn new(chip_voltage: f64, levels: Vec<Vec<Level>>) -> Self {
        Self {
            chip_voltage,
            levels,
            sleep_groups: Vec::new(),
            signals: Vec::new(),
            timing: None,
            level_shifter: None,
        }
    }

    /// The block's level at `voltage`, if it can run there.
    pub fn level(&self, block: BlockId, voltage: f64) -> Option<&Level> {
        self.levels[block.index()]
            .iter()
            .find(|level| level.voltage == voltage)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Level {
    pub voltage: f64,
    pub power: f64,
    pub delay: f64,
}

impl Level {
    /// The level of a block whose table gives only its voltages: power is area x V², delay 0.
    pub fn by_area(area: f64, voltage: f64) -> Self {
        Self {
            voltage,
            power: area * voltage * voltage,
            delay: 0.0,
        }
    }
}

/// Blocks that are idle at the same time. A block may be in several groups.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SleepGroup {
    pub name: String,
    /// The share of time that the group is off.
    pub idle: f64,
    pub blocks: Vec<BlockId>,
}
