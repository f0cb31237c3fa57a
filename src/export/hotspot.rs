//! HotSpot's floorplans, layers and power trace, in metres and watts.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::layout::Names;
use super::{Options, name_for_die, put};
use crate::error::Error;
use crate::model::spelling::to_word;
use crate::model::{Problem, Rect, uncovered};
use crate::result::Plan;
use crate::thermal::Assembly;

const METRES_PER_MICRON: f64 = 1e-6;
/// Gaps up to this share of the die's longer side are rounding error.
const NOISE: f64 = 1e-6;
/// What HotSpot is compiled for: the units of a floorplan, and the bytes in a line of a trace.
const MOST_UNITS: usize = 8192;
const LONGEST_LINE: usize = 65535;
/// That of silicon, in J/(m³ K). Steady temperatures do not depend on it.
const SPECIFIC_HEAT: f64 = 1.75e6;

/// The floorplan of each die, a stack's layers, and the power trace if the result has power.
pub fn write(
    plan: &Plan,
    options: &Options,
    name: &Path,
    doubts: &mut Vec<Error>,
) -> Vec<(PathBuf, String)> {
    let problem = scaled(plan, options, doubts);
    let (scale, powers) = (problem.units(), powers(plan));
    let floorplan = |units: &[Unit]| {
        let mut flp = String::from("# name\twidth\theight\tleft-x\tbottom-y (metres)\n");
        for Unit { name, rect, .. } in units {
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
        flp
    };
    let dies = units(plan);
    let file =
        |(die, units): (usize, &Vec<Unit>)| (name_for_die(plan, name, die), floorplan(units));
    let mut files = Vec::from_iter(dies.iter().enumerate().map(file));
    if problem.is_stacked() {
        let sheet = Unit {
            name: "sheet".into(),
            rect: plan.floorplan.die(),
            block: None,
        };
        files.push((name.with_extension("sheet.flp"), floorplan(&[sheet])));
        let names = Vec::from_iter(
            files
                .iter()
                .map(|(path, _)| path.file_name().unwrap_or_default().to_string_lossy()),
        );
        if names[0].contains(char::is_whitespace) {
            doubts.push(Error::new(
                "HotSpot finds no floorplan whose file name has a blank",
            ));
        }
        let layers = layers(&Assembly::of(&problem, plan.floorplan.outline), &names);
        files.push((name.with_extension("lcf"), layers));
    }
    let units = dies.iter().flatten();
    let lines = powers.map(|powers| {
        let watts =
            |unit: &Unit| unit.block.map_or(0.0, |block| powers[block]) * scale.watts_per_power;
        let names = Vec::from_iter(units.clone().map(|unit| unit.name.as_str()));
        let watts = Vec::from_iter(units.clone().map(|unit| watts(unit).to_string()));
        [names.join("\t"), watts.join("\t")]
    });
    if units.clone().count() > MOST_UNITS
        || lines
            .iter()
            .flatten()
            .any(|line| line.len() >= LONGEST_LINE)
    {
        let error = Error::new(format!(
            "{} units are more than HotSpot reads",
            units.count()
        ));
        doubts.push(error.help("build it with a greater `MAX_UNITS` and `LINE_SIZE`"));
    }
    files.extend(lines.map(|lines| (name.with_extension("ptrace"), lines.join("\n") + "\n")));
    files
}

/// `floorplans` names the file of each die, and then that of the layers without power.
fn layers(assembly: &Assembly, floorplans: &[Cow<str>]) -> String {
    let (sheet, dies) = floorplans.split_last().expect("there is a sheet");
    let mut dies = dies.iter();
    let mut lcf = String::from(
        "# Toward the sink, each layer's number, lateral flow, power, specific heat, resistivity, thickness and floorplan.\n",
    );
    for (index, layer) in assembly.layers.iter().enumerate() {
        let (flag, file) = match layer.is_powered.then(|| dies.next()).flatten() {
            Some(file) => ('Y', file),
            None => ('N', sheet),
        };
        let (resistivity, thickness) = (layer.conductivity.recip(), layer.thickness);
        put!(
            lcf,
            "\n{index}\nY\n{flag}\n{SPECIFIC_HEAT:e}\n{resistivity:.9e}\n{thickness:.9e}\n{file}"
        );
    }
    lcf
}

/// A unit that nothing gives is the reference chip's, as for the power grid.
fn scaled(plan: &Plan, options: &Options, doubts: &mut Vec<Error>) -> Problem {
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
    problem
}

struct Unit {
    name: String,
    rect: Rect,
    block: Option<usize>,
}

/// For each die, the blocks and then the whitespace, through which HotSpot would otherwise conduct no heat.
fn units(plan: &Plan) -> Vec<Vec<Unit>> {
    let (floorplan, outline) = (&plan.floorplan, plan.floorplan.die());
    let words = Vec::from_iter(floorplan.blocks.iter().map(|own| to_word(&own.name)));
    let mut names = Names::new(&words);
    let of_die = |die| {
        let mut units = Vec::from_iter(floorplan.blocks_on(die).map(|(index, own)| Unit {
            name: words[index].clone(),
            rect: own.rect,
            block: Some(index),
        }));
        let rects = Vec::from_iter(units.iter().map(|own| own.rect));
        let gaps = uncovered(&outline, &rects, NOISE * outline.width.max(outline.height));
        units.extend(gaps.into_iter().map(|rect| Unit {
            name: names.numbered("gap"),
            rect,
            block: None,
        }));
        units
    };
    (0..plan.problem.dies()).map(of_die).collect()
}

/// Each block's mean power. A shifter is too small to be a unit, so it counts for its signal's sink.
fn powers(plan: &Plan) -> Option<Vec<f64>> {
    let (floorplan, model) = (&plan.floorplan, plan.problem.power.as_ref()?);
    let mut shifting = BTreeMap::new();
    for shifter in &floorplan.level_shifters {
        *shifting.entry(&shifter.to).or_insert(0.0) += model.level_shifter?.power;
    }
    (floorplan.blocks.iter().enumerate())
        .map(|(index, own)| Some(plan.mean_power(index)? + shifting.get(&own.name).unwrap_or(&0.0)))
        .collect()
}
