//! HotSpot's floorplan and power trace, in metres and watts.

use std::collections::BTreeMap;

use super::layout::Names;
use super::{Options, put};
use crate::error::Error;
use crate::model::spelling::to_word;
use crate::model::{BlockId, Rect, Units, uncovered};
use crate::result::Plan;

const METRES_PER_MICRON: f64 = 1e-6;
/// Gaps up to this share of the die's longer side are rounding error.
const NOISE: f64 = 1e-6;
/// What HotSpot is compiled for: the units of a floorplan, and the bytes in a line of a trace.
const MOST_UNITS: usize = 8192;
const LONGEST_LINE: usize = 65535;

/// The floorplan, and the power trace if the result has power.
pub fn write(plan: &Plan, options: &Options, doubts: &mut Vec<Error>) -> (String, Option<String>) {
    let scale = scale(plan, options, doubts);
    let units = units(plan);
    let mut flp = String::from("# name\twidth\theight\tleft-x\tbottom-y (metres)\n");
    for (name, rect) in &units {
        let metres = |length: f64| length * scale.micrometres_per_length * METRES_PER_MICRON;
        let lengths = [rect.width, rect.height, rect.x, rect.y];
        put!(
            flp,
            "{name}\t{}",
            lengths
                .map(|own| format!("{:.11e}", metres(own)))
                .join("\t")
        );
    }
    let trace = powers(plan).map(|mut powers| {
        powers.resize(units.len(), 0.0);
        let names = Vec::from_iter(units.iter().map(|(name, _)| name.as_str()));
        let watts = powers
            .iter()
            .map(|power| (power * scale.watts_per_power).to_string());
        format!(
            "{}\n{}\n",
            names.join("\t"),
            Vec::from_iter(watts).join("\t")
        )
    });
    let mut lines = trace.iter().flat_map(|trace| trace.lines());
    if units.len() > MOST_UNITS || lines.any(|line| line.len() >= LONGEST_LINE) {
        let error = Error::new(format!("{} units are more than HotSpot reads", units.len()));
        doubts.push(error.help("build it with a greater `MAX_UNITS` and `LINE_SIZE`"));
    }
    (flp, trace)
}

/// A unit that nothing gives is the reference chip's, as for the power grid.
fn scale(plan: &Plan, options: &Options, doubts: &mut Vec<Error>) -> Units {
    let mut problem = plan.problem.clone();
    let technology = &mut problem.settings.technology;
    let metres = (options.microns_per_unit).map(|microns| microns * METRES_PER_MICRON);
    technology.length_unit = metres.or(technology.length_unit);
    technology.power_unit = options.watts_per_unit.or(technology.power_unit);
    let units = problem.units();
    if problem.length_unit().is_none() {
        let microns = units.micrometres_per_length;
        let error = Error::new(format!(
            "lengths have no unit, so each is taken as {microns:.3e} microns"
        ));
        doubts.push(error.help("give `--microns-per-unit`, or `technology.length_unit`"));
    }
    if problem.power.is_some() && problem.settings.technology.power_unit.is_none() {
        let watts = units.watts_per_power;
        let error = Error::new(format!(
            "powers have no unit, so each is taken as {watts:.3e} W"
        ));
        doubts.push(error.help("give `--watts-per-unit`, or `technology.power_unit`"));
    }
    units
}

/// The blocks and then the whitespace, through which HotSpot would otherwise conduct no heat.
fn units(plan: &Plan) -> Vec<(String, Rect)> {
    let (blocks, die) = (&plan.floorplan.blocks, plan.floorplan.die());
    let mut units = Vec::from_iter(blocks.iter().map(|own| (to_word(&own.name), own.rect)));
    let mut names = Names::new(units.iter().map(|(name, _)| name));
    let rects = Vec::from_iter(blocks.iter().map(|own| own.rect));
    let gaps = uncovered(&die, &rects, NOISE * die.width.max(die.height));
    units.extend(gaps.into_iter().map(|gap| (names.numbered("gap"), gap)));
    units
}

/// Each block's mean power. A shifter is too small to be a unit, so it counts for its signal's sink.
fn powers(plan: &Plan) -> Option<Vec<f64>> {
    let (floorplan, model) = (&plan.floorplan, plan.problem.power.as_ref()?);
    let mut shifting = BTreeMap::new();
    for shifter in &floorplan.level_shifters {
        *shifting.entry(&shifter.to).or_insert(0.0) += model.level_shifter?.power;
    }
    (floorplan.blocks.iter().enumerate())
        .map(|(index, own)| {
            Some(block_power(plan, index)? + shifting.get(&own.name).unwrap_or(&0.0))
        })
        .collect()
}

/// The block's power at its voltage, less what sleep saves.
pub fn block_power(plan: &Plan, index: usize) -> Option<f64> {
    let (model, placed) = (plan.problem.power.as_ref()?, &plan.floorplan.blocks[index]);
    let level = model.level(BlockId(index as u32), placed.voltage?)?;
    let island = placed.island.and_then(|i| plan.floorplan.islands.get(i));
    let group = island.and_then(|island| island.sleeps_with(model));
    Some(level.power * (1.0 - group.map_or(0.0, |group| group.idle)))
}
