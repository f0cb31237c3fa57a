//! A floorplan as its supplies see it: who draws which current, and through which pads.

use std::collections::HashMap;

use super::bumps::{self, Bumps, Limits};
use super::supply::{Consumer, Supply};
use crate::error::{Error, Result};
use crate::floorplan::Floorplan;
use crate::mesh::{Mesh, pad_sites, pads_of};
use crate::model::{Problem, SupplyPads, Technology, Units};

pub struct Chip<'a> {
    pub problem: &'a Problem,
    pub floorplan: &'a Floorplan,
    pub technology: &'a Technology,
    pub units: Units,
    /// By rising voltage.
    pub supplies: Vec<Supply>,
    /// With an array of bumps.
    pub bumps: Option<Bumps>,
}

impl<'a> Chip<'a> {
    /// `floorplan` must be legal.
    pub fn new(problem: &'a Problem, floorplan: &'a Floorplan) -> Result<Self> {
        problem.require_flat("the analysis of power delivery")?;
        let (technology, units) = (&problem.settings.technology, problem.units());
        let mut supplies = supplies(problem, floorplan, units);
        let die = floorplan.outline;
        let pitch = technology.pad_pitch / units.micrometres_per_length;
        let bumps = (technology.pads == SupplyPads::Array).then(|| {
            let sites = pad_sites(&technology.pads, die, pitch);
            // A triangle that carries a cycle's charge in this share of it peaks at 2 / share.
            let share = technology.switching_share;
            let slew = 2.0 / share / (share * units.clock_period / 2.0);
            let limits = Limits {
                reach: technology.bump_reach / units.micrometres_per_length,
                current: technology.pad_current * 1e-3,
                noise_per_ampere: technology.pad_inductance * 1e-9 * slew,
                noise: technology.noise_limit,
            };
            bumps::assign(&supplies, &sites, &limits)
        });
        for supply in &mut supplies {
            let voltage = supply.voltage;
            let (pads, remedy) = match &bumps {
                Some(bumps) => (bumps.of(voltage), "lower `technology.pad_pitch`"),
                None => (
                    pads_of(&technology.pads, die, pitch, voltage),
                    "add one to `technology.pads`",
                ),
            };
            if pads.is_empty() {
                return Err(Error::new(format!("the {voltage:?} V supply has no pad")).help(remedy));
            }
            supply.pads = pads;
        }
        Ok(Self {
            problem,
            floorplan,
            technology,
            units,
            supplies,
            bumps,
        })
    }

    /// `pitch` is in µm.
    pub fn mesh(&self, pitch: f64) -> Result<Mesh> {
        Mesh::new(self.technology, self.units, self.floorplan.outline, pitch)
    }

    pub fn name(&self, block: usize) -> &'a str {
        &self.floorplan.blocks[block].name
    }
}

/// The supplies in use, still without pads.
fn supplies(problem: &Problem, floorplan: &Floorplan, units: Units) -> Vec<Supply> {
    let voltage_of = |block: usize| problem.supply_voltage(floorplan.blocks[block].voltage);
    let current = |block, power: f64| power * units.watts_per_power / voltage_of(block);
    let mut consumers: Vec<Consumer> = (floorplan.blocks.iter().enumerate())
        .map(|(block, placed)| {
            let power = problem.block_power(block, voltage_of(block));
            Consumer {
                block,
                parts: vec![(placed.rect, current(block, power.unwrap_or(0.0)))],
            }
        })
        .collect();
    // A shifter has a stage on each of its two supplies, which are taken to share its power evenly.
    let cell = problem.power.as_ref().and_then(|power| power.level_shifter);
    let blocks: HashMap<&String, usize> =
        floorplan.blocks.iter().map(|b| &b.name).zip(0..).collect();
    for shifter in &floorplan.level_shifters {
        for block in [&shifter.from, &shifter.to].map(|name| blocks[name]) {
            let half = cell.map_or(0.0, |cell| cell.power / 2.0);
            consumers[block]
                .parts
                .push((shifter.rect, current(block, half)));
        }
    }
    consumers.sort_by(|a, b| voltage_of(a.block).total_cmp(&voltage_of(b.block)));
    let mut supplies: Vec<Supply> = Vec::new();
    for consumer in consumers {
        let voltage = voltage_of(consumer.block);
        match supplies.last_mut() {
            Some(supply) if supply.voltage == voltage => supply.consumers.push(consumer),
            _ => supplies.push(Supply {
                voltage,
                consumers: vec![consumer],
                pads: Vec::new(),
            }),
        }
    }
    supplies
}
