//! From a gate-level netlist and its libraries to a design of macros and clusters.

mod blocks;
mod inputs;
mod origin;
mod ports;
mod tables;

pub use self::inputs::{Reopened, is_verilog, is_yosys_json};
pub use super::lefdef::text::{ComponentText, DefText};

use self::blocks::Blocks;
use self::inputs::Inputs;
use super::config::Config;
use super::config::keys::netlist::{CELLS, MAX_CLUSTERS};
use super::config::keys::section;
use super::draft::Imported;
use super::source::Source;
use super::toml_tree::Table;
use super::upf;
use crate::error::{Error, Result, Warning};
use crate::gates::{self, PowerIntent};
use crate::model::{Design, Outline, PadMode, Settings};

/// The keys of `[design]` that bear only on clustered cells.
const CLUSTER_KEYS: [&str; 7] = [
    "liberty",
    "sdc",
    "upf",
    "clusters",
    "utilisation",
    "activity",
    "idle",
];

/// Whether the design is to be read as a netlist. Keys that would have no effect are refused.
pub(super) fn is_wanted(root: &Table, is_netlist: bool, is_def: bool) -> Result<bool> {
    let given = |key: &str| root.lookup(&format!("design.{key}"));
    let is_clustered = given("cells").map_or(Ok(is_netlist), |value| value.choice(CELLS))?;
    let cluster_key = CLUSTER_KEYS.into_iter().find_map(given);
    match (given("cells").or(given("top")).or(cluster_key), cluster_key) {
        (Some(value), _) if !is_netlist && !is_def => {
            Err(value.error("this key is for a design in Verilog, Yosys JSON or DEF"))
        }
        (_, Some(value)) if !is_clustered => Err(value
            .error("this key has no effect while the standard cells are left out")
            .help("set `design.cells = \"clustered\"`")),
        _ => Ok(is_netlist || is_clustered),
    }
}

/// `amendments` holds the config's `[timing]` and `[level_shifter]`.
pub(super) fn read(
    source: &Source,
    config: &Config,
    amendments: &Table,
    settings: &mut Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Imported> {
    let (inputs, floor) = Inputs::read(source, config, warnings)?;
    let netlist = &inputs.netlist;
    let intent = match config.get("design.upf") {
        Some(path) => upf::read(&inputs::open(path, warnings)?, netlist, warnings)?,
        None => PowerIntent::default(),
    };
    let mut blocks = Blocks::new(&inputs, floor);
    let mut assumptions = Vec::new();
    if (config.get("design.cells")).map_or(Ok(true), |value| value.choice(CELLS))? {
        let members = inputs.standard_cells(&intent);
        let wanted = match config.get("design.clusters") {
            Some(value) => match value.whole_number(MAX_CLUSTERS as u64)? {
                0 => return Err(value.breaks("must be at least 1")),
                wanted => wanted as usize,
            },
            None => gates::usual_clusters(members.len(), config.get("design.liberty").is_some()),
        };
        let utilisation = number(config, "utilisation")?;
        blocks.add_clusters(&gates::cluster(netlist, &members, wanted), utilisation);
    }
    if blocks.floor.blocks.is_empty() {
        let message = format!("{} has no macro and no cell to place", source.name);
        return Err(Error::new(message));
    }
    let outline = match (blocks.floor.extras.outline, config.has_outline()) {
        (Some(size), false) => Outline::Absolute {
            width: size.width,
            height: size.height,
        },
        _ => settings.outline,
    };
    let die = outline.size(|| blocks.area());
    let had_pads = !blocks.floor.pads.is_empty();
    let placed = ports::place(&mut blocks, die);
    if placed > 0 {
        assumptions.push(format!(
            "{placed} ports lie evenly around the edge, in the netlist's order"
        ));
        if die.is_none() && !had_pads && config.get("design.pads").is_none() {
            settings.pads = PadMode::Scaled;
        }
    }
    settings.technology.length_unit = Some(1e-6);
    let context = tables::Context {
        config,
        amendments,
        intent: &intent,
        blocks: &blocks,
        die,
    };
    let (power, corners) = context
        .power_model(settings, &mut assumptions, warnings)?
        .unzip();
    let origin = origin::of(&blocks, corners.unwrap_or_default(), assumptions);
    let nets = blocks.nets();
    let mut floor = blocks.floor;
    (floor.extras.power, floor.extras.netlist_origin) = (power, Some(origin));
    Ok(Imported {
        design: Design {
            name: netlist.name.clone(),
            blocks: floor.blocks,
            pads: floor.pads,
            nets,
        },
        extras: floor.extras,
    })
}

/// The value of a key of `[design]`, or its default.
fn number(config: &Config, key: &str) -> Result<f64> {
    section("design").number(config.table("design").unwrap_or(&Table::empty()), key)
}
