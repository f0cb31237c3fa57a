//! HotSpot's floorplan and power trace, in metres and watts.

use super::{Options, put};
use crate::model::spelling::to_word;
use crate::model::{BlockId, Rect};
use crate::result::Plan;

const METRES_PER_MICRON: f64 = 1e-6;

pub fn floorplan(plan: &Plan, options: &Options) -> String {
    let mut flp = String::from("# name\twidth\theight\tleft-x\tbottom-y (metres)\n");
    for placed in &plan.floorplan.blocks {
        let Rect {
            x,
            y,
            width,
            height,
        } = placed.rect;
        let metres = |length: f64| length * options.microns_per_unit(plan) * METRES_PER_MICRON;
        let lengths = [width, height, x, y].map(|length| format!("{:.11e}", metres(length)));
        put!(flp, "{}\t{}", to_word(&placed.name), lengths.join("\t"));
    }
    flp
}

/// One row, of mean power. A shifter is too small to be a unit, so it counts for its signal's sink.
pub fn power_trace(plan: &Plan, options: &Options) -> Option<String> {
    let (floorplan, model) = (&plan.floorplan, plan.problem.power.as_ref()?);
    let mut shifting = std::collections::BTreeMap::new();
    for shifter in &floorplan.level_shifters {
        *shifting.entry(&shifter.to).or_insert(0.0) += model.level_shifter?.power;
    }
    let (mut names, mut watts) = (Vec::new(), Vec::new());
    for (index, placed) in floorplan.blocks.iter().enumerate() {
        let power = block_power(plan, index)? + shifting.get(&placed.name).unwrap_or(&0.0);
        names.push(to_word(&placed.name));
        watts.push((power * options.watts_per_unit(plan)).to_string());
    }
    Some(format!("{}\n{}\n", names.join("\t"), watts.join("\t")))
}

/// The block's power at its voltage, less what sleep saves.
pub fn block_power(plan: &Plan, index: usize) -> Option<f64> {
    let (model, placed) = (plan.problem.power.as_ref()?, &plan.floorplan.blocks[index]);
    let level = model.level(BlockId(index as u32), placed.voltage?)?;
    let island = placed.island.and_then(|i| plan.floorplan.islands.get(i));
    let group = island.and_then(|island| island.sleeps_with(model));
    Some(level.power * (1.0 - group.map_or(0.0, |group| group.idle)))
}
