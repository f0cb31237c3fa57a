//! The voltages that each block can bear, and what it draws at each.

use serde::{Deserialize, Serialize};

use super::{BlockId, ShifterCell, Signal, Timing};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PowerModel {
    pub chip_voltage: f64,
    /// Each block's levels by rising voltage. A block that lacks the chip voltage needs another supply.
    pub levels: Vec<Vec<Level>>,
    pub sleep_groups: Vec<SleepGroup>,
    pub signals: Vec<Signal>,
    pub timing: Option<Timing>,
    pub level_shifter: Option<ShifterCell>,
    /// Whether a decap may lie in an island of another voltage, as in the results of 0.1.
    #[serde(skip)]
    pub decap_anywhere: bool,
}

impl PowerModel {
    /// Whether any block can run at another voltage than the chip's, or sleep.
    pub(crate) fn has_choices(&self) -> bool {
        let mut levels = self.levels.iter().flatten();
        !self.sleep_groups.is_empty() || levels.any(|level| level.voltage != self.chip_voltage)
    }

    /// A model with no sleep, signals or timing.
    pub fn new(chip_voltage: f64, levels: Vec<Vec<Level>>) -> Self {
        Self {
            chip_voltage,
            levels,
            sleep_groups: Vec::new(),
            signals: Vec::new(),
            timing: None,
            level_shifter: None,
            decap_anywhere: false,
        }
    }

    /// The level against which the block's saving is measured: the chip's, or else its highest.
    pub fn baseline_level(&self, block: BlockId) -> &Level {
        let highest = self.levels[block.index()].last();
        (self.level(block, self.chip_voltage).or(highest)).expect("a block has a level")
    }

    /// The power with nothing saved.
    pub fn baseline(&self) -> f64 {
        self.blocks()
            .map(|block| self.baseline_level(block).power)
            .sum()
    }

    pub fn blocks(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.levels.len() as u32).map(BlockId)
    }

    /// The blocks that cannot run at the chip voltage.
    pub fn blocks_off_chip_voltage(&self) -> impl Iterator<Item = BlockId> {
        self.blocks()
            .filter(|&block| self.level(block, self.chip_voltage).is_none())
    }

    /// Each block that must sleep, with the index of its group.
    pub fn required_sleepers(&self) -> impl Iterator<Item = (BlockId, usize)> {
        let required = (self.sleep_groups.iter().enumerate()).filter(|(_, group)| group.required);
        required.flat_map(|(index, group)| group.blocks.iter().map(move |&block| (block, index)))
    }

    /// The index of the group with which the block must sleep.
    pub fn required_group(&self, block: BlockId) -> Option<usize> {
        (self.sleep_groups.iter()).position(|group| group.required && group.blocks.contains(&block))
    }

    /// Whether the block cannot simply stay awake at the chip voltage.
    pub fn has_needs(&self, block: BlockId) -> bool {
        !self.allows(block, self.chip_voltage, None)
    }

    /// Whether the block may run at `voltage`, and sleep with the group of this index or with none.
    pub fn allows(&self, block: BlockId, voltage: f64, group: Option<usize>) -> bool {
        self.level(block, voltage).is_some()
            && group.is_none_or(|group| self.sleep_groups[group].blocks.contains(&block))
            && self
                .required_group(block)
                .is_none_or(|own| group == Some(own))
    }

    /// Lets every block stay awake.
    pub fn waive_sleep(&mut self) {
        for group in &mut self.sleep_groups {
            group.required = false;
        }
    }

    /// Lets every block run at the chip voltage, as it does at its baseline level.
    pub fn waive_voltages(&mut self) {
        for block in Vec::from_iter(self.blocks_off_chip_voltage()) {
            let (voltage, baseline) = (self.chip_voltage, *self.baseline_level(block));
            let levels = &mut self.levels[block.index()];
            let place = levels.partition_point(|level| level.voltage < voltage);
            levels.insert(
                place,
                Level {
                    voltage,
                    ..baseline
                },
            );
        }
    }

    /// The block's level at `voltage`, if it can run there.
    pub fn level(&self, block: BlockId, voltage: f64) -> Option<&Level> {
        self.levels[block.index()]
            .iter()
            .find(|level| level.voltage == voltage)
    }
}

/// A block at one of its voltages.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Level {
    /// In volts.
    pub voltage: f64,
    /// What the block draws while it is awake.
    pub power: f64,
    /// The time from its inputs to its outputs.
    pub delay: f64,
    /// The part of `power` that leaks, if it is stated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub leakage: Option<f64>,
}

impl Level {
    /// The level of a block whose table gives only its voltages: power is area x V², delay 0.
    pub(crate) fn by_area(area: f64, voltage: f64) -> Self {
        Self {
            voltage,
            power: area * voltage * voltage,
            delay: 0.0,
            leakage: None,
        }
    }
}

/// Blocks that are idle at the same time. A block may be in several groups.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SleepGroup {
    /// No other group has it.
    pub name: String,
    /// The share of time that the group is off.
    pub idle: f64,
    /// The members.
    pub blocks: Vec<BlockId>,
    /// Whether each of the blocks must lie in an island that sleeps with the group.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub required: bool,
}
