//! Which colour stands for which voltage.

use crate::floorplan::Floorplan;
use crate::model::Problem;
use crate::render::palette::{Colour, PLAIN};

/// The most colours of the ramp that are easily told apart.
const DISTINCT_COLOURS: usize = 6;

pub struct Supplies {
    /// The voltages that the ramp is spread over, rising.
    scale: Vec<f64>,
    /// The voltages that blocks run at, rising.
    pub used: Vec<f64>,
}

impl Supplies {
    /// The ramp covers all the power file's voltages where it can, so that the floorplans of one
    /// design share their colours.
    pub fn new(problem: &Problem, floorplan: &Floorplan) -> Self {
        let Some(power) = &problem.power else {
            return Self {
                scale: Vec::new(),
                used: Vec::new(),
            };
        };
        let used = distinct(floorplan.blocks.iter().filter_map(|block| block.voltage));
        let offered = power.levels.iter().flatten().map(|level| level.voltage);
        let mut scale = distinct(offered.chain(used.iter().copied()));
        if scale.len() > DISTINCT_COLOURS {
            scale = distinct(used.iter().copied().chain([power.chip_voltage]));
        }
        Self { scale, used }
    }

    pub fn colour(&self, voltage: Option<f64>) -> Colour {
        let rank =
            voltage.and_then(|v| self.scale.binary_search_by(|step| step.total_cmp(&v)).ok());
        match rank {
            None => PLAIN,
            Some(_) if self.scale.len() == 1 => Colour::of_ramp(1.0),
            Some(rank) => Colour::of_ramp(rank as f64 / (self.scale.len() - 1) as f64),
        }
    }
}

fn distinct(voltages: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut voltages: Vec<_> = voltages.filter(|voltage| voltage.is_finite()).collect();
    voltages.sort_by(f64::total_cmp);
    voltages.dedup();
    voltages
}
