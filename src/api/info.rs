//! The sizes and voltages of a problem.

use serde::Serialize;

use super::{Observer, ProblemInput};
use crate::error::Result;
use crate::floorplan::bounding_box;
use crate::model::{Block, NetlistFigures, Pin, PowerModel, Problem, Rect, Shape, Size};
use crate::run::folder;

#[derive(Serialize)]
pub struct Info {
    #[serde(skip)]
    pub name: String,
    pub blocks: usize,
    pub soft_blocks: usize,
    pub fixed_blocks: usize,
    pub block_area: f64,
    pub pads: usize,
    pub pad_box: Option<Rect>,
    pub nets: usize,
    pub ignored_nets: usize,
    pub pins: usize,
    pub most_pins: usize,
    pub unconnected_blocks: usize,
    pub outline: Option<Size>,
    pub dies: usize,
    pub power: Option<PowerInfo>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub netlist: Option<NetlistFigures>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
}

#[derive(Serialize)]
pub struct PowerInfo {
    pub chip_voltage: f64,
    pub voltages: Vec<f64>,
    pub at_chip_voltage: f64,
    /// With each block at the voltage at which it draws least, and none asleep.
    pub least: f64,
    pub sleep_groups: Vec<String>,
}

/// Reads and summarises a config, a design, or the problem in a result.
pub fn info(input: &ProblemInput, observer: &impl Observer) -> Result<Info> {
    let result = input.path.as_deref().map(folder::result_file);
    let result = result.filter(|file| file.extension().is_some_and(|end| end == "json"));
    let problem = match result {
        Some(file) if file.exists() && input.overrides.is_empty() => folder::read(file)?.problem,
        _ => input.load(observer)?.problem,
    };
    Ok(Info::of(&problem))
}

impl Info {
    fn of(problem: &Problem) -> Self {
        let design = &problem.design;
        let netlist = problem.netlist_origin.as_deref();
        let is_soft = |block: &&Block| matches!(block.shape, Shape::Soft { .. });
        let degrees = || design.nets.iter().map(|net| net.pins.len());
        let mut is_unconnected = vec![true; design.blocks.len()];
        for pin in design.nets.iter().flat_map(|net| &net.pins) {
            if let Pin::Block { block, .. } = pin {
                is_unconnected[block.index()] = false;
            }
        }
        Self {
            name: design.name.clone(),
            blocks: design.blocks.len(),
            soft_blocks: design.blocks.iter().filter(is_soft).count(),
            fixed_blocks: problem.constraints.fixed().count(),
            block_area: design.block_area(),
            pads: design.pads.len(),
            pad_box: bounding_box(design.pads.iter().map(|pad| pad.position)),
            nets: design.nets.len(),
            ignored_nets: design.nets.iter().filter(|net| net.weight == 0.0).count(),
            pins: degrees().sum(),
            most_pins: degrees().max().unwrap_or(0),
            unconnected_blocks: is_unconnected.into_iter().filter(|&is| is).count(),
            outline: problem.fixed_outline(),
            dies: problem.dies(),
            power: problem.power.as_ref().map(PowerInfo::of),
            netlist: netlist.map(|own| own.figures.clone()),
            assumptions: netlist
                .map(|own| own.assumptions.clone())
                .unwrap_or_default(),
        }
    }
}

impl PowerInfo {
    fn of(model: &PowerModel) -> Self {
        let levels = || model.levels.iter().flatten();
        let mut voltages: Vec<f64> = levels().map(|level| level.voltage).collect();
        voltages.sort_by(f64::total_cmp);
        voltages.dedup();
        let least = (model.levels.iter())
            .filter_map(|levels| levels.iter().map(|level| level.power).reduce(f64::min));
        Self {
            chip_voltage: model.chip_voltage,
            voltages,
            at_chip_voltage: model.baseline(),
            least: least.sum(),
            sleep_groups: model.sleep_groups.iter().map(|g| g.name.clone()).collect(),
        }
    }
}
