//! The power model as dense tables.
//!
//! A block that lacks the chip voltage, or must sleep, pays a penalty in the tables for as long as
//! it does not get what it needs. So every search that saves power also meets those needs.

use crate::anneal::Random;
use crate::model::limits::MAX_ISLANDS;
use crate::model::{Background, BlockId, Method, PowerModel, VoltageSettings};

/// The penalty for a block at a chip voltage that it lacks, and for a whole required group that is
/// awake. It exceeds what any other use of an island could save.
const PENALTY: f64 = 2.0;
/// A member of a required group counts as drawing at least this share of the mean of its group, and
/// a group this share of a typical block, since their penalties grow with their power.
const LEAST_SHARE: f64 = 0.1;

/// A block of a `same_island` list pays this many times a typical block's power, and that many times
/// its own, while it is in no island.
const STRAY_PENALTY: (f64, f64) = (6.0, 3.0);
/// An island that holds only a part of a list pays this many times a typical block's power.
const SPLIT_PENALTY: f64 = 4.0;

/// How an island is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    /// An index into [`Supplies::voltages`].
    pub supply: usize,
    /// The sleep group with which it is switched off.
    pub group: Option<usize>,
}

#[derive(Clone)]
pub struct Supplies {
    /// Every voltage that some block allows, rising.
    pub voltages: Vec<f64>,
    /// The supplies that the blocks in no island may share; the chip's comes first.
    pub backgrounds: Vec<usize>,
    /// The most islands.
    pub islands: usize,
    /// The power with everything at the chip voltage, which is the unit of all powers here.
    pub baseline: f64,
    /// A row per block and a column per supply; infinite where the block cannot run.
    power: Vec<f64>,
    /// The part of each of those that is a penalty.
    penalties: Vec<f64>,
    /// Each block's sleep groups, a bit each.
    groups: Vec<u64>,
    /// The share of time that each group is on.
    awake: Vec<f64>,
    /// The sets of blocks that must share an island.
    pub island_lists: Vec<Vec<usize>>,
    /// What each block pays in the background, besides its power.
    stray_penalties: Vec<f64>,
    list_keys: Vec<u64>,
}

impl Supplies {
    pub fn new(model: &PowerModel, settings: &VoltageSettings) -> Self {
        let blocks = model.levels.len();
        let mut voltages: Vec<f64> = model
            .levels
            .iter()
            .flatten()
            .map(|level| level.voltage)
            // On one die of a stack, no block may run at it.
            .chain([model.chip_voltage])
            .collect();
        voltages.sort_by(f64::total_cmp);
        voltages.dedup();
        let chip = voltages.partition_point(|&voltage| voltage < model.chip_voltage);
        let power_at = |block: usize, voltage: f64| {
            model
                .level(BlockId(block as u32), voltage)
                .map_or(f64::INFINITY, |level| level.power)
        };
        let baseline = model.baseline();
        let baseline = if baseline > 0.0 { baseline } else { 1.0 };
        let power = (0..blocks)
            .flat_map(|block| {
                voltages
                    .iter()
                    .map(move |&voltage| power_at(block, voltage) / baseline)
            })
            .collect();
        let mut groups = vec![0; blocks];
        for (index, group) in model.sleep_groups.iter().enumerate() {
            for block in &group.blocks {
                groups[block.index()] |= 1 << index;
            }
        }
        let has_islands = settings.method == Method::Islands;
        let mut backgrounds = vec![chip];
        if has_islands && settings.background == Background::Free {
            backgrounds.extend((0..voltages.len()).filter(|&supply| supply != chip));
        }
        let mut supplies = Self {
            backgrounds,
            islands: if has_islands {
                settings.most_rectangles().min(blocks).min(MAX_ISLANDS)
            } else {
                0
            },
            baseline,
            power,
            penalties: vec![0.0; blocks * voltages.len()],
            island_lists: Vec::new(),
            stray_penalties: vec![0.0; blocks],
            list_keys: vec![0; blocks],
            groups,
            awake: model
                .sleep_groups
                .iter()
                .map(|group| 1.0 - group.idle)
                .collect(),
            voltages,
        };
        for block in model.blocks_off_chip_voltage() {
            let entry = block.index() * supplies.voltages.len() + chip;
            supplies.power[entry] = model.baseline_level(block).power / baseline;
            supplies.penalise(entry, if has_islands { PENALTY } else { 0.0 });
        }
        for group in (0..model.sleep_groups.len()).filter(|&g| model.sleep_groups[g].required) {
            supplies.require_sleep(model, group);
        }
        supplies
    }

    /// The same, with penalties that last until the blocks of each list share an island.
    pub fn binding(mut self, lists: &[Vec<BlockId>]) -> Self {
        let (columns, mut random) = (self.voltages.len(), Random::new(0, 0));
        for list in lists.iter().filter(|_| self.islands > 0) {
            let list: Vec<usize> = list.iter().map(|block| block.index()).collect();
            let is_common: Vec<bool> = (0..columns)
                .map(|supply| {
                    list.iter()
                        .all(|&block| self.power(block)[supply].is_finite())
                })
                .collect();
            let is_common_somewhere = is_common.contains(&true);
            let common_groups =
                (list.iter()).fold(u64::MAX, |all, &block| all & self.groups[block]);
            for &block in &list {
                let row = &mut self.power[block * columns..][..columns];
                for (power, &is_common) in row.iter_mut().zip(&is_common) {
                    if !is_common && is_common_somewhere {
                        *power = f64::INFINITY;
                    }
                }
                self.groups[block] = common_groups;
                let own = self.drawn(block, self.backgrounds[0]).min(1.0);
                self.stray_penalties[block] =
                    STRAY_PENALTY.0 / self.blocks() as f64 + STRAY_PENALTY.1 * own;
            }
            for pair in list.windows(2) {
                let key = (0..4).fold(0, |key, _| key << 16 | random.below(1 << 16) as u64);
                pair.iter().for_each(|&block| self.list_keys[block] ^= key);
            }
            self.island_lists.push(list);
        }
        self
    }

    #[inline]
    pub fn stray_penalty(&self, block: usize) -> f64 {
        self.stray_penalties[block]
    }

    /// The keys of a set of blocks cancel out under exclusive or if it holds all or none of each list.
    #[inline]
    pub fn list_key(&self, block: usize) -> u64 {
        self.list_keys[block]
    }

    /// What an island pays whose blocks' keys come to `key`.
    #[inline]
    pub fn split_penalty(&self, key: u64) -> f64 {
        match key {
            0 => 0.0,
            _ => SPLIT_PENALTY / self.blocks() as f64,
        }
    }

    fn penalise(&mut self, entry: usize, penalty: f64) {
        if self.power[entry].is_finite() {
            self.power[entry] += penalty;
            self.penalties[entry] += penalty;
        }
    }

    /// Multiplies the members' power by a factor that sleeping with the group takes off again.
    fn require_sleep(&mut self, model: &PowerModel, group: usize) {
        let (members, columns) = (&model.sleep_groups[group].blocks, self.voltages.len());
        let baseline = self.baseline;
        let own = |block: BlockId| model.baseline_level(block).power / baseline;
        let total = members.iter().copied().map(own).sum::<f64>();
        let total = total.max(LEAST_SHARE / self.blocks() as f64);
        let factor = 1.0 + PENALTY / total;
        self.awake[group] /= factor;
        for &block in members {
            self.groups[block.index()] = 1 << group;
            let top_up = (LEAST_SHARE * total / members.len() as f64 - own(block)).max(0.0);
            for entry in block.index() * columns..(block.index() + 1) * columns {
                self.penalise(entry, top_up);
                self.penalise(entry, self.power[entry] * (factor - 1.0));
            }
        }
    }

    /// The same, with each block held at its supply in `supplies`.
    pub fn pinned(&self, supplies: &[u8]) -> Self {
        let mut pinned = self.clone();
        for (row, &own) in pinned.power.chunks_mut(self.voltages.len()).zip(supplies) {
            let power = row[usize::from(own)];
            row.fill(f64::INFINITY);
            row[usize::from(own)] = power;
        }
        pinned
    }

    /// The same, with at most so many islands, and no supplies but the chip's and those of `modes`.
    pub fn restricted(&self, modes: &[Mode], islands: usize) -> Self {
        let is_kept = |supply: usize| {
            supply == self.backgrounds[0] || modes.iter().any(|mode| mode.supply == supply)
        };
        let mut restricted = self.clone();
        for (index, power) in restricted.power.iter_mut().enumerate() {
            if !is_kept(index % self.voltages.len()) {
                *power = f64::INFINITY;
            }
        }
        restricted.islands = islands;
        restricted
    }

    pub fn blocks(&self) -> usize {
        self.groups.len()
    }

    pub fn sleep_groups(&self) -> usize {
        self.awake.len()
    }

    /// The block's power at each supply.
    pub fn power(&self, block: usize) -> &[f64] {
        &self.power[block * self.voltages.len()..][..self.voltages.len()]
    }

    /// What the block draws at the supply, awake and without any penalty.
    pub fn drawn(&self, block: usize, supply: usize) -> f64 {
        let entry = block * self.voltages.len() + supply;
        self.power[entry] - self.penalties[entry]
    }

    /// The block's sleep groups, a bit each.
    pub fn groups(&self, block: usize) -> u64 {
        self.groups[block]
    }

    /// The group among `groups` that saves most, if any saves, and the share of time that it is on.
    #[inline]
    pub fn deepest_sleep(&self, mut groups: u64) -> (Option<usize>, f64) {
        let mut best = (None, 1.0);
        while groups != 0 {
            let group = groups.trailing_zeros() as usize;
            if self.awake[group] < best.1 {
                best = (Some(group), self.awake[group]);
            }
            groups &= groups - 1;
        }
        best
    }

    /// The block's power in an island of `mode`; infinite if it cannot be in one.
    pub fn power_in(&self, block: usize, mode: Mode) -> f64 {
        let power = self.power(block)[mode.supply];
        match mode.group {
            None => power,
            Some(group) if self.groups[block] >> group & 1 == 1 && power.is_finite() => {
                power * self.awake[group]
            }
            Some(_) => f64::INFINITY,
        }
    }
}
