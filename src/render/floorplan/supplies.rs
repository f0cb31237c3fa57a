//! Which colour stands for which voltage.

use crate::render::palette::{Colour, PLAIN};
use crate::result::Plan;

pub struct Supplies {
    /// The voltages that the ramp is spread over, rising.
    scale: Vec<f64>,
    /// The voltages that blocks run at, rising.
    pub used: Vec<f64>,
    is_print: bool,
}

impl Supplies {
    /// The ramp covers the `given` voltages, or else all that the power files offer. So a colour
    /// does not depend on which of them a floorplan happens to use.
    pub fn new(plans: &[&Plan], given: &[f64], is_print: bool) -> Self {
        let powered = || (plans.iter()).filter_map(|own| Some((own, own.problem.power.as_ref()?)));
        let used = distinct(powered().flat_map(|(plan, _)| plan.floorplan.voltages()));
        let offered = powered().flat_map(|(_, power)| power.levels.iter().flatten());
        let mut scale = match given {
            [] => Vec::from_iter(offered.map(|level| level.voltage)),
            _ => given.to_vec(),
        };
        scale.extend(&used);
        Self {
            scale: distinct(scale.into_iter()),
            used,
            is_print,
        }
    }

    pub fn colour(&self, voltage: Option<f64>) -> Colour {
        let rank =
            voltage.and_then(|v| self.scale.binary_search_by(|step| step.total_cmp(&v)).ok());
        let share = match rank {
            None => return PLAIN,
            Some(_) if self.scale.len() == 1 => 1.0,
            Some(rank) => rank as f64 / (self.scale.len() - 1) as f64,
        };
        Colour::of_ramp(share, self.is_print)
    }
}

fn distinct(voltages: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut voltages: Vec<_> = voltages.filter(|voltage| voltage.is_finite()).collect();
    voltages.sort_by(f64::total_cmp);
    voltages.dedup();
    voltages
}
