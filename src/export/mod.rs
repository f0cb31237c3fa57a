//! The files that other tools read, written from a result.

mod cells;
mod csv;
mod def;
mod design;
mod domains;
mod elements;
mod frame;
mod guides;
mod hotspot;
mod layout;
mod lef;
mod macros;
mod netlist_def;
mod pl;
mod shifter_strategies;
mod tcl;
mod upf;
mod upf_openroad;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use self::frame::Frame;
pub use self::guides::route_guides;
use self::layout::Layout;
use crate::error::{Error, Result, Warning};
use crate::result::Plan;

pub const DEFAULT_LAYER: &str = "metal1";
pub const DEFAULT_SHIFTER_CELL: &str = "level_shifter,A,Y";

/// Another tool's format. It parses from its name after `voltplan export --format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Bookshelf placement.
    Pl,
    /// DEF, with islands as regions and groups.
    Def,
    /// The abstracts of the DEF's components.
    Lef,
    /// IEEE 1801 power intent.
    Upf,
    /// Power intent in OpenROAD's dialect.
    UpfOpenroad,
    /// OpenROAD `place_macro` commands.
    Tcl,
    /// HotSpot floorplan.
    Flp,
    /// A table of the blocks.
    Csv,
    /// The cells of a netlist, with their blocks and voltages.
    Cells,
    /// The design of blocks, to edit and plan again.
    Toml,
}

impl Format {
    /// The format of a file with this extension, in either case.
    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "pl" => Self::Pl,
            "def" => Self::Def,
            "lef" => Self::Lef,
            "upf" => Self::Upf,
            "upf-openroad" => Self::UpfOpenroad,
            "tcl" => Self::Tcl,
            "flp" => Self::Flp,
            "csv" => Self::Csv,
            "toml" => Self::Toml,
            _ => return None,
        })
    }

    pub(crate) fn default_name(self) -> PathBuf {
        format!("floorplan.{}", self.extension()).into()
    }

    /// How the format's default file name ends.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Pl => "pl",
            Self::Def => "def",
            Self::Lef => "lef",
            Self::Upf => "upf",
            Self::UpfOpenroad => "openroad.upf",
            Self::Tcl => "tcl",
            Self::Flp => "flp",
            Self::Csv => "csv",
            Self::Cells => "cells.csv",
            Self::Toml => "toml",
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let cells = name.eq_ignore_ascii_case("cells").then_some(Self::Cells);
        cells.or(Self::of_extension(name)).ok_or_else(|| {
            Error::new(format!("there is no format `{name}`"))
                .help("`voltplan export --help` lists them")
        })
    }
}

/// What the result does not know about the flow that reads the export.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Microns in the design's unit of length; by default from `technology.length_unit`, or 1.
    /// For HotSpot, a unit that is not known is the reference chip's.
    pub microns_per_unit: Option<f64>,
    /// Watts in the design's unit of power; by default as for the power grid.
    pub watts_per_unit: Option<f64>,
    /// Database units in a micron; by default the input DEF's, or as many as the blocks need.
    pub dbu: Option<u32>,
    /// The layer of the pins.
    pub layer: String,
    /// The library's level shifter, its input port and its output port.
    pub shifter_cell: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            microns_per_unit: None,
            watts_per_unit: None,
            dbu: None,
            layer: DEFAULT_LAYER.to_owned(),
            shifter_cell: DEFAULT_SHIFTER_CELL.split(',').map(String::from).collect(),
        }
    }
}

/// The files of an export.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// Each file's name and content. There are several for HotSpot, and for the dies of a stack.
    pub files: Vec<(PathBuf, String)>,
    /// What the export had to assume, and what its reader will not do as planned.
    pub warnings: Vec<Warning>,
}

/// `name` is that of the file, from which those of any others follow.
pub fn export(plan: &Plan, format: Format, options: &Options, name: &Path) -> Result<Export> {
    options.validate()?;
    let mut doubts = Vec::new();
    let files = files(plan, format, options, name, &mut doubts)?;
    let mut seen = BTreeSet::new();
    doubts.retain(|doubt| seen.insert(doubt.to_string()));
    let warnings = doubts.into_iter().map(Error::into_warning).collect();
    Ok(Export { files, warnings })
}

fn files(
    plan: &Plan,
    format: Format,
    options: &Options,
    name: &Path,
    doubts: &mut Vec<Error>,
) -> Result<Vec<(PathBuf, String)>> {
    let (netlist, frame) = (plan.problem.netlist_origin.as_deref(), || {
        Frame::new(plan, options)
    });
    let single = |text| Ok(vec![(name.into(), text)]);
    match format {
        Format::Cells => single(cells::write(plan)?),
        Format::Toml => single(design::write(&plan.problem, doubts)),
        Format::Pl => single(pl::write(plan, doubts)),
        Format::Csv => single(csv::write(plan)),
        Format::Upf => single(upf::write(plan, &domains::of(plan)?)),
        Format::Lef if netlist.is_some() => Err(Error::new(
            "the DEF of a netlist needs only the design's own LEF files",
        )),
        Format::Lef => single(lef::write(&Layout::new(plan, &frame()?, options))),
        Format::Flp => Ok(hotspot::write(plan, options, name, doubts)),
        Format::Def => per_die(plan, name, |die| match netlist {
            Some(netlist) => netlist_def::write(plan, netlist, &frame()?, options, doubts),
            None => Ok(def::write(
                plan,
                &Layout::new(plan, &frame()?, options),
                die,
                doubts,
            )),
        }),
        Format::Tcl => per_die(plan, name, |die| {
            Ok(macros::write(plan, &frame()?, die, doubts))
        }),
        Format::UpfOpenroad => per_die(plan, name, |die| {
            let domains = domains::of(plan)?.on_die(plan, die);
            Ok(upf_openroad::write(
                plan,
                &domains,
                &frame()?,
                options,
                doubts,
            ))
        }),
    }
}

/// A file for each die, for the formats that know only one.
fn per_die(
    plan: &Plan,
    name: &Path,
    mut write: impl FnMut(usize) -> Result<String>,
) -> Result<Vec<(PathBuf, String)>> {
    if plan.problem.netlist_origin.is_some() {
        (plan
            .problem
            .require_flat("the physical export of a netlist"))
        .map_err(|error| error.help("`--format cells` gives the die of each cell"))?;
    }
    (0..plan.problem.dies())
        .map(|die| Ok((name_for_die(plan, name, die), write(die)?)))
        .collect()
}

/// `chip.def` becomes `chip.die0.def`.
pub fn file_of_die(name: &Path, die: usize) -> PathBuf {
    (name.with_extension(format!("die{die}")))
        .with_added_extension(name.extension().unwrap_or_default())
}

fn name_for_die(plan: &Plan, name: &Path, die: usize) -> PathBuf {
    match plan.problem.is_stacked() {
        true => file_of_die(name, die),
        false => name.into(),
    }
}

impl Options {
    fn microns_per_unit(&self, plan: &Plan) -> f64 {
        let metres = plan.problem.settings.technology.length_unit;
        (self.microns_per_unit).unwrap_or(metres.map_or(1.0, |metres| metres / 1e-6))
    }

    fn validate(&self) -> Result<()> {
        for (flag, value) in [
            ("--microns-per-unit", self.microns_per_unit),
            ("--watts-per-unit", self.watts_per_unit),
        ] {
            let value = value.unwrap_or(1.0);
            let checked = crate::model::limits::Domain::Positive.check(value);
            checked.map_err(|rule| Error::new(format!("`{flag}` {rule}, but is {value}")))?;
        }
        let names = || self.shifter_cell.iter().chain([&self.layer]);
        if self.shifter_cell.len() != 3 || names().any(String::is_empty) {
            let message = "`--shifter-cell` needs three names, and `--layer` one";
            return Err(Error::new(message).help("for example, `--shifter-cell LS_X1,A,Z`"));
        }
        Ok(())
    }
}

/// Like `writeln!`, for a `String`, which takes any write.
macro_rules! put {
    ($text:expr) => { $text.push('\n') };
    ($text:expr, $($format:tt)+) => {{
        $text.push_str(&format!($($format)+));
        $text.push('\n');
    }};
}
use put;
