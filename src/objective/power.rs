//! The power of the blocks and the level shifters.

use super::metrics::Metrics;
use super::term::{Term, Tracking};
use crate::floorplan::Floorplan;
use crate::model::{PowerModel, Problem};

pub const POWER: Term = Term {
    key: "power",
    description: "This weighs the total power.",
    scale: None,
    refusal: |_| None,
    measure,
    metric: |_, metrics| metrics.power,
    tracking: Tracking::ByRepresentation,
    gradient: None,
};

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    if let Some(model) = &problem.power {
        let (power, unsaved) = (power(model, floorplan), model.baseline());
        metrics.power = Some(power);
        metrics.power_saving = Some(if unsaved > 0.0 {
            1.0 - power / unsaved
        } else {
            0.0
        });
    }
}

fn power(model: &PowerModel, floorplan: &Floorplan) -> f64 {
    let shifter = model.level_shifter.map_or(0.0, |cell| cell.power);
    (0..floorplan.blocks.len().min(model.levels.len()))
        .map(|block| floorplan.mean_power(model, block).unwrap_or(f64::NAN))
        .sum::<f64>()
        + shifter * floorplan.level_shifters.len() as f64
}
