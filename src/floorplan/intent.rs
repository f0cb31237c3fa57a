//! Whether a floorplan would work as its power intent says: which cells have power, and who sleeps.

use std::collections::BTreeSet;

use super::{Floorplan, Island, LevelShifter, routes};
use crate::model::{BlockId, PowerModel, Problem, Rect, Signal, SleepGroup, are_too_close};

/// A cell, and an island that it must not overlap as it does. Both are indices.
pub(crate) struct Misplaced {
    pub cell: usize,
    pub island: usize,
}

impl Floorplan {
    /// The islands besides the background in which the signal's shifters have power whenever it is needed:
    /// its sink's, and its source's if that never sleeps.
    pub(crate) fn shifter_hosts(&self, signal: &Signal) -> [Option<usize>; 2] {
        let [source, sink] =
            [signal.from, signal.to].map(|block| self.blocks[block.index()].island);
        [
            sink,
            source.filter(|_| self.sleep_group_of(signal.from).is_none()),
        ]
    }

    /// The islands of the die that the rectangle overlaps by more than `slack`.
    pub(crate) fn islands_under(
        &self,
        rect: Rect,
        die: usize,
        slack: f64,
    ) -> impl Iterator<Item = (usize, &Island)> {
        (self.islands.iter().enumerate()).filter(move |(_, island)| {
            island.die == die && are_too_close(&rect, &island.rect, [0.0; 2], slack)
        })
    }

    /// The name of the group with which the block's island sleeps.
    pub(crate) fn sleep_group_of(&self, block: BlockId) -> Option<&str> {
        let island = self.islands.get(self.blocks.get(block.index())?.island?)?;
        island.sleep_group.as_deref()
    }

    /// The shifters that lie neither wholly in the background nor wholly in a host.
    pub(crate) fn misplaced_shifters(&self, power: &PowerModel, slack: f64) -> Vec<Misplaced> {
        let mut misplaced = Vec::new();
        for (signal, route) in power.signals.iter().zip(routes(power, self)) {
            let hosts = self.shifter_hosts(signal);
            for cell in route.shifters {
                let LevelShifter { rect, die, .. } = self.level_shifters[cell];
                let wrong = self
                    .islands_under(rect, die, slack)
                    .find(|&(index, island)| {
                        !(hosts.contains(&Some(index)) && island.rect.holds(&rect, slack))
                    });
                misplaced.extend(wrong.map(|(island, _)| Misplaced { cell, island }));
            }
        }
        misplaced
    }

    /// The decaps that lie in an island of another voltage.
    pub(crate) fn misplaced_decaps(&self, slack: f64) -> Vec<Misplaced> {
        let misplaced = self.decaps.iter().enumerate().filter_map(|(cell, decap)| {
            let mut under = self.islands_under(decap.rect, 0, slack);
            let (island, _) = under.find(|(_, island)| island.voltage != decap.voltage)?;
            Some(Misplaced { cell, island })
        });
        misplaced.collect()
    }

    /// The group's blocks that do not sleep with it.
    pub(crate) fn awake_in(&self, group: &SleepGroup) -> impl Iterator<Item = BlockId> {
        (group.blocks.iter().copied())
            .filter(|&block| self.sleep_group_of(block) != Some(&group.name))
    }

    /// The blocks that belong to a sleep group, but sleep with none.
    pub(crate) fn left_awake(&self, power: &PowerModel) -> BTreeSet<BlockId> {
        let members = power
            .sleep_groups
            .iter()
            .flat_map(|group| group.blocks.iter().copied());
        members
            .filter(|&block| self.sleep_group_of(block).is_none())
            .collect()
    }

    /// A sentence for each voltage or sleep that a frozen block has lost since the earlier result.
    pub(crate) fn lost_by_frozen_blocks(&self, problem: &Problem) -> Vec<String> {
        let mut losses = Vec::new();
        for (block, earlier) in problem.constraints.frozen() {
            let placed = &self.blocks[block.index()];
            let name = &placed.name;
            if let (Some(before), Some(now)) = (earlier.voltage, placed.voltage)
                && before != now
            {
                losses.push(format!(
                    "the frozen block `{name}` ran at {before} V, and now runs at {now} V"
                ));
            }
            if earlier.sleeps && self.sleep_group_of(block).is_none() {
                losses.push(format!("the frozen block `{name}` no longer sleeps"));
            }
        }
        losses
    }
}
