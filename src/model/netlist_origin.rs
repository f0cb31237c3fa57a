//! What a design from a gate-level netlist must remember, so that exports name its real cells.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::routing::RoutingLayer;
use super::{Design, Point};

/// The names of instances, by the path of their scope and by their master.
pub type Cells = BTreeMap<String, BTreeMap<String, Vec<String>>>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NetlistOrigin {
    pub figures: NetlistFigures,
    /// The defaults that stand in for what no input says, in words.
    pub assumptions: Vec<String>,
    pub file: InputFile,
    pub libraries: Vec<InputFile>,
    /// Those of the LEF files, from the lowest up.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub routing_layers: Vec<RoutingLayer>,
    /// The database units in a micron, and the die's lower left corner, if the netlist is a DEF.
    pub def_frame: Option<(u32, Point)>,
    /// The design's first blocks are the macros, and the rest are clusters.
    pub macros: Vec<MacroInstance>,
    /// The cells of each block.
    pub blocks: Vec<Cells>,
    /// The cells of no block, such as pads.
    pub others: Cells,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NetlistFigures {
    /// Standard cells.
    pub cells: usize,
    pub macros: usize,
    pub clusters: usize,
    /// Of the standard cells, in square microns.
    pub cell_area: f64,
    /// Those with two pins or more.
    pub nets: usize,
    pub corners: Vec<CornerFigures>,
}

/// The netlist with every cell at one voltage, and no wires.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CornerFigures {
    pub voltage: f64,
    /// In nanoseconds, if there is a clock.
    pub critical_delay: Option<f64>,
    /// In milliwatts. The power includes the leakage.
    pub power: f64,
    pub leakage: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputFile {
    pub path: PathBuf,
    /// Of its decoded text.
    pub sha256: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MacroInstance {
    /// As DEF spells it.
    pub name: String,
    /// Whether the input has it fixed.
    pub is_fixed: bool,
}

/// Each cell's scope, name and master.
pub fn each_cell(cells: &Cells) -> impl Iterator<Item = [&str; 3]> {
    cells.iter().flat_map(|(scope, masters)| {
        masters.iter().flat_map(move |(master, names)| {
            (names.iter()).map(move |name| [scope.as_str(), name, master])
        })
    })
}

/// The full path of what is called `name` in `scope`.
pub fn instance_path(scope: &str, name: &str) -> String {
    match scope {
        "" => name.into(),
        _ => format!("{scope}/{name}"),
    }
}

impl NetlistOrigin {
    pub fn describes(&self, design: &Design) -> bool {
        self.blocks.len() == design.blocks.len()
            && self.macros.len() <= self.blocks.len()
            && self.def_frame.is_none_or(|(units, _)| units > 0)
    }
}
