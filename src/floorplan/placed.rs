//! Where everything lies, and at which voltage it runs.

use serde::{Deserialize, Serialize};

use crate::model::{
    BlockId, Orientation, Point, PowerModel, Rect, Size, SleepGroup, is_lowest_die,
};

/// Placed blocks and their voltage islands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Floorplan {
    /// The die, whose lower left corner is (0, 0).
    pub outline: Size,
    /// The voltage of the blocks in no island; `None` without a power file.
    pub background_voltage: Option<f64>,
    /// The blocks, in the design's order.
    pub blocks: Vec<PlacedBlock>,
    /// The voltage islands.
    #[serde(default)]
    pub islands: Vec<Island>,
    /// One for each bit of each signal that rises in voltage.
    #[serde(default)]
    pub level_shifters: Vec<LevelShifter>,
    /// Those that `voltplan decap` has placed.
    #[serde(default)]
    pub decaps: Vec<Decap>,
}

impl Floorplan {
    /// A die with nothing on it.
    pub(crate) fn new(outline: Size, background_voltage: Option<f64>) -> Self {
        Self {
            outline,
            background_voltage,
            blocks: Vec::new(),
            islands: Vec::new(),
            level_shifters: Vec::new(),
            decaps: Vec::new(),
        }
    }

    /// The voltages at which blocks run, rising.
    pub(crate) fn voltages(&self) -> Vec<f64> {
        let mut voltages: Vec<_> = self.blocks.iter().filter_map(|b| b.voltage).collect();
        voltages.sort_by(f64::total_cmp);
        voltages.dedup();
        voltages
    }

    /// The blocks of one die, with their indices.
    pub(crate) fn blocks_on(&self, die: usize) -> impl Iterator<Item = (usize, &PlacedBlock)> {
        (self.blocks.iter().enumerate()).filter(move |(_, block)| block.die == die)
    }

    /// The share of the time in which a block is not switched off with its island.
    pub(crate) fn awake_share(&self, power: &PowerModel, block: usize) -> f64 {
        let island = (self.blocks[block].island).and_then(|island| self.islands.get(island));
        let group = island.and_then(|island| island.sleeps_with(power));
        group.map_or(1.0, |group| 1.0 - group.idle)
    }

    /// A block's power at its voltage, less what sleep saves; `None` if its table lacks that voltage.
    pub(crate) fn mean_power(&self, power: &PowerModel, block: usize) -> Option<f64> {
        power.levels.get(block)?;
        let level = power.level(BlockId(block as u32), self.blocks[block].voltage?)?;
        Some(level.power * self.awake_share(power, block))
    }

    /// The outline as a rectangle.
    pub(crate) fn die(&self) -> Rect {
        let Size { width, height } = self.outline;
        Rect {
            x: 0.0,
            y: 0.0,
            width,
            height,
        }
    }
}

/// A block at its place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlacedBlock {
    /// The block's name in the design.
    pub name: String,
    /// The block as placed, after any rotation.
    #[serde(flatten)]
    pub rect: Rect,
    /// How the block is turned and mirrored.
    pub orientation: Orientation,
    /// The block's supply; `None` without a power file.
    pub voltage: Option<f64>,
    /// An index into [`Floorplan::islands`].
    pub island: Option<usize>,
    /// In a stack, the die that it lies on. The pads are on die 0.
    #[serde(default, skip_serializing_if = "is_lowest_die")]
    pub die: usize,
}

impl PlacedBlock {
    /// Where a pin lies, given its offset in shares of the upright block's width and height.
    pub(crate) fn pin(&self, offset: Point) -> Point {
        let (centre, share) = (self.rect.centre(), self.orientation.apply(offset));
        Point {
            x: centre.x + share.x * self.rect.width,
            y: centre.y + share.y * self.rect.height,
        }
    }
}

/// A rectangle whose blocks share a supply.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Island {
    /// The island's extent.
    #[serde(flatten)]
    pub rect: Rect,
    /// The members' supply.
    pub voltage: f64,
    /// The group with which the island is switched off.
    pub sleep_group: Option<String>,
    /// In a stack, the die of its members.
    #[serde(default, skip_serializing_if = "is_lowest_die")]
    pub die: usize,
}

impl Island {
    /// The island's sleep group, if it names one that exists.
    pub(crate) fn sleeps_with<'a>(&self, power: &'a PowerModel) -> Option<&'a SleepGroup> {
        let name = self.sleep_group.as_ref()?;
        power.sleep_groups.iter().find(|group| group.name == *name)
    }
}

/// A level shifter at its place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LevelShifter {
    /// The name of the signal's source.
    pub from: String,
    /// The name of the signal's sink.
    pub to: String,
    /// The cell as placed.
    #[serde(flatten)]
    pub rect: Rect,
    /// In a stack, the die of the signal's sink.
    #[serde(default, skip_serializing_if = "is_lowest_die")]
    pub die: usize,
}

/// A decoupling capacitor at its place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Decap {
    /// The area that it fills.
    #[serde(flatten)]
    pub rect: Rect,
    /// The supply that it steadies.
    pub voltage: f64,
    /// In farads.
    pub capacitance: f64,
}
