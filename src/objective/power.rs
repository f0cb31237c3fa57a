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
    let awake: Vec<f64> = (floorplan.islands.iter())
        .map(|island| {
            island
                .sleeps_with(model)
                .map_or(1.0, |group| 1.0 - group.idle)
        })
        .collect();
    let shifter = model.level_shifter.map_or(0.0, |cell| cell.power);
    (floorplan.blocks.iter().zip(model.blocks()))
        .map(|(block, id)| {
            let level = block.voltage.and_then(|voltage| model.level(id, voltage));
            let awake = block.island.and_then(|island| awake.get(island));
            level.map_or(f64::NAN, |level| level.power) * awake.unwrap_or(&1.0)
        })
        .sum::<f64>()
        + shifter * floorplan.level_shifters.len() as f64
}
