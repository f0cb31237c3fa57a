//! HotSpot's inputs, and its file of grid temperatures.

mod config;
mod floorplan;
mod layers;
mod trace;

use std::fmt::Write;
use std::path::Path;

use self::floorplan::Units;
use super::source::Location;
use crate::error::{Result, Warning};
use crate::floorplan::{Floorplan, PlacedBlock};
use crate::model::{Block, Design, Orientation, Problem, Rect, Shape, Size};
use crate::result::{Plan, Run};
use crate::thermal::{Assembly, Field, Layer, Network};

const MICROMETRE: f64 = 1e-6;
/// The files round their lengths, so units may overlap by this share of the die's side.
const ROUNDING: f64 = 1e-3;

pub struct Case {
    /// The units of the layers with power, as hard blocks in micrometres.
    pub plan: Plan,
    pub watts: Vec<f64>,
    /// The columns and the rows.
    pub grid: [usize; 2],
    /// Those of a `.lcf`.
    layers: Option<Vec<Layer>>,
}

pub fn is_input(path: &Path) -> bool {
    let location = Location::on_disk(path);
    location.has_extension("flp") || location.has_extension("lcf")
}

/// `input` is a `.flp` or a `.lcf`.
pub fn read(
    input: &Path,
    trace: &Path,
    config: Option<&Path>,
    warnings: &mut Vec<Warning>,
) -> Result<Case> {
    let source = Location::on_disk(input).read(warnings)?;
    let (layers, dies, size) = if source.location.has_extension("lcf") {
        let all = layers::read(&source, warnings)?;
        let (layers, size) = (all.iter().map(|(layer, _)| *layer).collect(), all[0].1.size);
        let powered = all.into_iter().filter(|(layer, _)| layer.is_powered);
        (
            Some(layers),
            powered.map(|(_, units)| units).collect(),
            size,
        )
    } else {
        let units = floorplan::read(&source, warnings)?;
        let size = units.size;
        (None, vec![units], size)
    };
    let watts = trace::read(&Location::on_disk(trace).read(warnings)?, &dies)?;
    let (mut plan, mut grid) = (plan(source.location.stem(), size, dies), [Network::SIDE; 2]);
    if let Some(config) = config {
        let source = Location::on_disk(config).read(warnings)?;
        config::read(
            &source,
            &mut plan.problem.settings.thermal,
            &mut grid,
            warnings,
        )?;
    }
    Ok(Case {
        plan,
        watts,
        grid,
        layers,
    })
}

impl Case {
    pub fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::of(&self.plan.problem, self.plan.floorplan.outline);
        if let Some(layers) = &self.layers {
            assembly.layers.clone_from(layers);
        }
        assembly
    }
}

fn plan(name: String, size: Size, dies: Vec<Units>) -> Plan {
    let [width, height] = [size.width, size.height].map(|side| side / MICROMETRE);
    let mut floorplan = Floorplan::new(Size { width, height }, None);
    let (count, mut names) = (dies.len(), std::collections::HashSet::new());
    for (die, Units { units, .. }) in dies.into_iter().enumerate() {
        for (name, rect) in units {
            let [x, y, width, height] =
                [rect.x, rect.y, rect.width, rect.height].map(|own| own / MICROMETRE);
            floorplan.blocks.push(PlacedBlock {
                // Two layers may use one name, but a name in a file has no blank.
                name: if names.insert(name.clone()) {
                    name
                } else {
                    format!("{name} (die {die})")
                },
                rect: Rect {
                    x,
                    y,
                    width,
                    height,
                },
                orientation: Orientation::N,
                voltage: None,
                island: None,
                die,
            });
        }
    }
    let block = |PlacedBlock { name, rect, .. }: &PlacedBlock| Block {
        name: name.clone(),
        shape: Shape::Hard {
            width: rect.width,
            height: rect.height,
        },
    };
    let design = Design {
        name,
        blocks: floorplan.blocks.iter().map(block).collect(),
        pads: Vec::new(),
        nets: Vec::new(),
    };
    let mut problem = Problem::of_design(design);
    problem.settings.stack.dies = count;
    problem.settings.technology.length_unit = Some(MICROMETRE);
    problem.constraints.rounding = Some(ROUNDING * width.max(height));
    Plan::new(problem, floorplan, Run::default(), Vec::new())
}

/// Every layer toward the sink, with each cell's index and kelvin. The rows start at the top.
pub fn grid_file(field: &Field, columns: usize, ambient: f64) -> String {
    let mut text = String::new();
    for (layer, rises) in field.layers.iter().enumerate() {
        let _ = writeln!(text, "Layer {layer}:");
        for (index, rise) in rises.rchunks(columns).flatten().enumerate() {
            let _ = writeln!(text, "{index}\t{:.3}", ambient + rise);
        }
    }
    text
}
