//! A floorplan's power on its network, with leakage and temperature iterated to agreement.

use std::sync::Arc;

use super::footprints::Footprints;
use super::network::Network;
use crate::floorplan::Floorplan;
use crate::model::{BlockId, Level, Problem, ThermalSettings};

/// The iteration ends once no source warms by more kelvin than this.
const SETTLED: f64 = 1e-6;
/// Only a chip on the very brink of runaway needs more rounds.
const MOST_ROUNDS: usize = 1000;

/// The sources of heat: the blocks in their order, and then the level shifters.
#[derive(Clone)]
pub struct Heating {
    pub network: Arc<Network>,
    pub footprints: Footprints,
    /// The watts that do not depend on temperature.
    pub dynamic: Vec<f64>,
    /// The watts that leak at `leakage_temperature`.
    pub leakage: Vec<f64>,
    pub settings: ThermalSettings,
}

/// The state in which the heat that is made is carried away.
#[derive(Clone, Debug, PartialEq)]
pub struct Steady {
    /// Of each silicon cell, over the ambient.
    pub rises: Vec<f64>,
    /// Each source's mean, in kelvin.
    pub temperatures: Vec<f64>,
    /// Each source's, with its leakage at that temperature.
    pub watts: Vec<f64>,
    /// The hottest cell, in kelvin.
    pub peak: f64,
    /// The number of solves.
    pub rounds: usize,
}

/// Leakage and temperature drive each other without bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Runaway;

impl Heating {
    pub fn of(problem: &Problem, floorplan: &Floorplan) -> Self {
        let network = Network::of(problem, floorplan.outline);
        let (mut dynamic, mut leakage) = (block_watts(problem, floorplan), Vec::new());
        for (block, (watts, placed)) in dynamic.iter_mut().zip(&floorplan.blocks).enumerate() {
            let voltage = problem.supply_voltage(placed.voltage);
            leakage.push(*watts * leakage_share(problem, block, voltage));
            *watts -= leakage[block];
        }
        let blocks = floorplan.blocks[..dynamic.len()].iter();
        let shifters = floorplan.level_shifters.iter();
        let rects =
            (blocks.map(|own| (own.rect, own.die))).chain(shifters.map(|own| (own.rect, own.die)));

        let cell = problem.power.as_ref().and_then(|power| power.level_shifter);
        let sources = dynamic.len() + floorplan.level_shifters.len();
        dynamic.resize(
            sources,
            cell.map_or(0.0, |cell| cell.power) * watts_per_power(problem),
        );
        leakage.resize(sources, 0.0);
        Self {
            footprints: Footprints::new(floorplan.outline, network.grid(), network.dies(), rects),
            network,
            dynamic,
            leakage,
            settings: problem.settings.thermal,
        }
    }

    /// With the given watts in each block, of which the settings' share leaks.
    pub fn with_watts(
        network: Network,
        floorplan: &Floorplan,
        watts: &[f64],
        settings: ThermalSettings,
    ) -> Self {
        let rects = floorplan.blocks.iter().map(|own| (own.rect, own.die));
        let part = |share: f64| Vec::from_iter(watts.iter().map(|own| share * own));
        Self {
            footprints: Footprints::new(floorplan.outline, network.grid(), network.dies(), rects),
            network: Arc::new(network),
            dynamic: part(1.0 - settings.leakage_share),
            leakage: part(settings.leakage_share),
            settings,
        }
    }

    /// The coolest steady state. Each round starts from the last one's temperatures, and the first
    /// from the ambient, so they only rise.
    pub fn steady(&self) -> Result<Steady, Runaway> {
        let ambient = self.settings.ambient;
        let mut temperatures = vec![ambient; self.dynamic.len()];
        for rounds in 1..=MOST_ROUNDS {
            let watts = self.watts(&temperatures);
            if !watts.iter().all(|own| own.is_finite()) {
                break;
            }
            let rises = self.network.rises(&self.footprints.spread(&watts));
            let means = self.footprints.means(&rises);
            let mut is_settled = true;
            for ((kelvin, rise), &leakage) in temperatures.iter_mut().zip(means).zip(&self.leakage)
            {
                is_settled &= leakage == 0.0 || (ambient + rise - *kelvin).abs() <= SETTLED;
                *kelvin = ambient + rise;
            }
            if is_settled {
                return Ok(Steady {
                    peak: ambient + rises.iter().copied().fold(0.0, f64::max),
                    rises,
                    temperatures,
                    watts,
                    rounds,
                });
            }
        }
        Err(Runaway)
    }

    /// Each source's watts at its temperature.
    pub fn watts(&self, temperatures: &[f64]) -> Vec<f64> {
        let watts = |((&dynamic, &leakage), &kelvin): ((&f64, &f64), &f64)| match leakage == 0.0 {
            true => dynamic,
            false => dynamic + leakage * self.settings.leakage_factor(kelvin),
        };
        let sources = self.dynamic.iter().zip(&self.leakage);
        sources.zip(temperatures).map(watts).collect()
    }
}

/// Each block's watts as stated: at its voltage and less sleep, but without the temperature's effect.
pub fn block_watts(problem: &Problem, floorplan: &Floorplan) -> Vec<f64> {
    let watts = watts_at(problem);
    let placed = floorplan.blocks.iter().take(problem.design.blocks.len());
    (placed.enumerate())
        .map(|(block, placed)| {
            let awake =
                (problem.power.as_ref()).map_or(1.0, |power| floorplan.awake_share(power, block));
            watts(block, problem.supply_voltage(placed.voltage)) * awake
        })
        .collect()
}

/// The stated watts of a block that is awake at a voltage.
pub fn watts_at(problem: &Problem) -> impl Fn(usize, f64) -> f64 {
    let unit = watts_per_power(problem);
    move |block, voltage| unit * level(problem, block, voltage).power
}

/// The share of those watts that leaks.
pub fn leakage_share(problem: &Problem, block: usize, voltage: f64) -> f64 {
    let Level { power, leakage, .. } = level(problem, block, voltage);
    let own = leakage
        .filter(|_| power > 0.0)
        .map(|leakage| leakage / power);
    own.unwrap_or(problem.settings.thermal.leakage_share)
}

/// A block at a voltage that it does not allow is at its baseline, so that any floorplan has a heat.
fn level(problem: &Problem, block: usize, voltage: f64) -> Level {
    let id = BlockId(block as u32);
    match &problem.power {
        Some(power) => *power
            .level(id, voltage)
            .unwrap_or_else(|| power.baseline_level(id)),
        None => Level::by_area(problem.design.blocks[block].shape.area(), 1.0),
    }
}

/// Without a power file, a block's power is its area.
pub fn watts_per_power(problem: &Problem) -> f64 {
    let units = problem.units();
    let millimetres = units.micrometres_per_length * 1e-3;
    match problem.power {
        Some(_) => units.watts_per_power,
        None => problem.settings.technology.power_density * millimetres * millimetres,
    }
}
