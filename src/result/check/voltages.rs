//! The rules on supplies, islands and sleep.

use std::collections::BTreeSet;

use super::Checker;
use crate::floorplan::Violation;
use crate::model::{Background, BlockId, Method, PowerModel};

impl Checker<'_> {
    pub(super) fn check_voltages(&mut self, power: &PowerModel) {
        let settings = &self.problem.settings.voltage;
        let (limit, background_is_free) = match settings.method {
            Method::Single | Method::PerBlock => (0, false),
            Method::Islands => (settings.islands, settings.background == Background::Free),
        };
        let islands = self.floorplan.island_count(self.problem);
        if islands > limit {
            self.report(Violation::TooManyIslands { islands, limit });
        }
        let chip = power.chip_voltage;
        let voltage = self.floorplan.background_voltage.unwrap_or(chip);
        if voltage != chip && !background_is_free {
            self.report(Violation::BackgroundNotFree { voltage, chip });
        }
        for index in 0..self.floorplan.blocks.len() {
            self.check_membership(index);
            self.check_supply(power, index, voltage);
        }
        self.check_sleep(power);
    }

    fn check_membership(&mut self, member: usize) {
        let placed = &self.floorplan.blocks[member];
        let Some(index) = placed.island else { return };
        match self.floorplan.islands.get(index) {
            None => self.report(Violation::UnknownIsland {
                block: self.block(member),
                index,
            }),
            Some(island)
                if island.die == placed.die && self.is_inside(&placed.rect, &island.rect) => {}
            Some(_) => self.report(Violation::OutsideIsland {
                block: self.block(member),
                island: self.island(index),
            }),
        }
    }

    fn check_supply(&mut self, power: &PowerModel, index: usize, background: f64) {
        let placed = &self.floorplan.blocks[index];
        let Some(voltage) = placed.voltage else {
            return self.report(Violation::MissingVoltage {
                block: self.block(index),
            });
        };
        if power.level(BlockId(index as u32), voltage).is_none() {
            self.report(Violation::ForbiddenVoltage {
                block: self.block(index),
                voltage,
            });
        }
        let island = placed.island.and_then(|i| self.floorplan.islands.get(i));
        let supply = island.map_or(background, |island| island.voltage);
        if voltage != supply && self.problem.settings.voltage.method != Method::PerBlock {
            let block = self.block(index);
            self.report(match island {
                Some(_) => Violation::NotAtIslandVoltage {
                    block,
                    voltage,
                    supply,
                },
                None => Violation::NotAtBackgroundVoltage {
                    block,
                    voltage,
                    supply,
                },
            });
        }
    }

    fn check_sleep(&mut self, power: &PowerModel) {
        for (index, island) in self.floorplan.islands.iter().enumerate() {
            let Some(name) = &island.sleep_group else {
                continue;
            };
            let Some(group) = island.sleeps_with(power) else {
                let (island, group) = (self.island(index), name.clone());
                self.report(Violation::UnknownSleepGroup { island, group });
                continue;
            };
            let sleepers: BTreeSet<_> = group.blocks.iter().map(|id| id.index()).collect();
            for (member, placed) in self.floorplan.blocks.iter().enumerate() {
                if placed.island == Some(index) && !sleepers.contains(&member) {
                    let (block, group) = (self.block(member), name.clone());
                    self.report(Violation::CannotSleep { block, group });
                }
            }
        }
    }
}
