//! The blocks that cannot stay awake at the chip voltage, and quick proofs that some of them can
//! never get the supply or the sleep that they must have.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{Background, BlockId, Level, Method, PowerModel, Problem, SleepGroup};
use crate::error::{Error, Result};

/// The search prices an unmet need as power, so power has at least this weight.
const LEAST_POWER_WEIGHT: f64 = 0.2;

/// A block that needs an island, and the group with which that must sleep.
struct Need<'a> {
    block: BlockId,
    group: Option<&'a SleepGroup>,
}

impl Problem {
    /// The problem as the search takes it: each block that needs an island is a `same_island` list
    /// of its own, so that no stage takes it out of its island.
    pub(crate) fn with_needs_as_constraints(&self) -> Cow<'_, Self> {
        let has_needs = |power: &&PowerModel| power.blocks().any(|block| power.has_needs(block));
        let power = (self.power.as_ref())
            .filter(|_| self.settings.voltage.method == Method::Islands)
            .filter(has_needs);
        let Some(power) = power else {
            return Cow::Borrowed(self);
        };
        let mut problem = self.clone();
        let lists = self.needs(power).into_iter().map(|need| vec![need.block]);
        problem.constraints.same_island.extend(lists);
        let weight = &mut problem.settings.weights.power;
        *weight = weight.max(LEAST_POWER_WEIGHT);
        Cow::Owned(problem)
    }

    /// Refuses needs that plainly contradict each other, or exceed the islands or the supplies.
    pub(crate) fn check_supply_needs(&self) -> Result<()> {
        let Some(power) = &self.power else {
            return Ok(());
        };
        self.require_enough_supplies(power)?;
        self.require_common_voltages(power)?;
        self.require_one_group_each(power)?;
        self.require_enough_islands(power)
    }

    fn needs<'a>(&self, power: &'a PowerModel) -> Vec<Need<'a>> {
        let settings = &self.settings.voltage;
        let mut needs = Vec::from_iter(power.required_sleepers().map(|(block, group)| Need {
            block,
            group: Some(&power.sleep_groups[group]),
        }));
        if settings.method == Method::Single
            || settings.method == Method::Islands && settings.background == Background::Chip
        {
            let blocks = power.blocks_off_chip_voltage();
            needs.extend(blocks.map(|block| Need { block, group: None }));
        }
        needs
    }

    /// Blocks of which no two have a voltage in common each need a supply.
    fn require_enough_supplies(&self, power: &PowerModel) -> Result<()> {
        let Some(most) = self.settings.supplies.most else {
            return Ok(());
        };
        let mut blocks = Vec::from_iter(power.blocks());
        blocks.sort_by_key(|block| power.levels[block.index()].len());
        let mut apart = Vec::new();
        for block in blocks {
            if !(apart.iter()).any(|&other| share_a_voltage(power, &[block, other])) {
                apart.push(block);
            }
            if apart.len() > most {
                return Err(Error::new(format!(
                    "no two of {} have a voltage in common, but `voltage.supplies` is {most}",
                    self.quoted(&apart)
                )));
            }
        }
        Ok(())
    }

    fn require_common_voltages(&self, power: &PowerModel) -> Result<()> {
        let groups = self.constraints.island_groups();
        match groups.iter().find(|group| !share_a_voltage(power, group)) {
            Some(group) => Err(Error::new(format!(
                "{} must share an island, but have no voltage in common",
                self.quoted(group)
            ))),
            None => Ok(()),
        }
    }

    fn require_one_group_each(&self, power: &PowerModel) -> Result<()> {
        let mut groups = BTreeMap::new();
        for (block, group) in power.required_sleepers() {
            if let Some(rival) = groups.insert(block, group).filter(|&rival| rival != group) {
                let [first, second] = [rival, group].map(|group| &power.sleep_groups[group].name);
                return Err(Error::new(format!(
                    "{} must sleep with both `{first}` and `{second}`, but an island sleeps with \
                     one group",
                    self.quoted(&[block])
                )));
            }
        }
        Ok(())
    }

    /// Blocks of which no two may share an island each need one.
    fn require_enough_islands(&self, power: &PowerModel) -> Result<()> {
        let settings = &self.settings.voltage;
        let islands = settings.islands * usize::from(settings.method == Method::Islands);
        let mut apart: Vec<Need> = Vec::new();
        for need in self.needs(power) {
            let is_near = |other: &&Need| {
                let dies = self
                    .certain_die(need.block)
                    .zip(self.certain_die(other.block));
                dies.is_none_or(|(own, theirs)| own == theirs)
            };
            if (apart.iter().filter(is_near)).any(|other| may_share(power, &need, other)) {
                continue;
            }
            if apart.len() == islands {
                let cause = match need.group {
                    Some(group) => format!("must sleep with `{}`", group.name),
                    None => format!("does not list the chip voltage, {}", power.chip_voltage),
                };
                return Err(Error::new(format!(
                    "{} {cause}, so it needs an island, and there is none left for it with {}",
                    self.quoted(&[need.block]),
                    settings.means()
                )));
            }
            apart.push(need);
        }
        Ok(())
    }

    fn quoted(&self, blocks: &[BlockId]) -> String {
        let quote = |block: &BlockId| format!("`{}`", self.design.blocks[block.index()].name);
        Vec::from_iter(blocks.iter().map(quote)).join(" and ")
    }
}

fn share_a_voltage(power: &PowerModel, blocks: &[BlockId]) -> bool {
    let suits_all =
        |level: &Level| (blocks.iter()).all(|&block| power.level(block, level.voltage).is_some());
    (blocks.first()).is_none_or(|first| power.levels[first.index()].iter().any(suits_all))
}

fn may_share(power: &PowerModel, a: &Need, b: &Need) -> bool {
    let admits = |own: &Need, other: &Need| {
        own.group.is_none_or(|group| {
            group.blocks.contains(&other.block)
                && other.group.is_none_or(|theirs| theirs.name == group.name)
        })
    };
    share_a_voltage(power, &[a.block, b.block]) && admits(a, b) && admits(b, a)
}
