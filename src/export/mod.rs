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

/// The text of an export.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The content of the file.
    pub text: String,
    /// The extension and text of a second file that belongs beside the first.
    pub companion: Option<(&'static str, String)>,
    /// What the export had to assume, and what its reader will not do as planned.
    pub warnings: Vec<Warning>,
}

pub fn export(plan: &Plan, format: Format, options: &Options) -> Result<Export> {
    options.validate()?;
    let (mut companion, mut doubts) = (None, Vec::new());
    let frame = || Frame::new(plan, options);
    let netlist = plan.problem.netlist_origin.as_deref();
    let text = match format {
        Format::Cells => cells::write(plan)?,
        Format::Toml => design::write(&plan.problem, &mut doubts),
        Format::Def if let Some(netlist) = netlist => {
            netlist_def::write(plan, netlist, &frame()?, options, &mut doubts)?
        }
        Format::Lef if netlist.is_some() => {
            return Err(Error::new(
                "the DEF of a netlist needs only the design's own LEF files",
            ));
        }
        Format::Pl => pl::write(plan),
        Format::Csv => csv::write(plan),
        Format::Def => def::write(plan, &Layout::new(plan, &frame()?, options), &mut doubts),
        Format::Lef => lef::write(&Layout::new(plan, &frame()?, options)),
        Format::Tcl => macros::write(plan, &frame()?, &mut doubts),
        Format::Upf => upf::write(plan, &domains::of(plan)?),
        Format::UpfOpenroad => {
            upf_openroad::write(plan, &domains::of(plan)?, &frame()?, options, &mut doubts)
        }
        Format::Flp => {
            let (floorplan, trace) = hotspot::write(plan, options, &mut doubts);
            companion = trace.map(|trace| ("ptrace", trace));
            floorplan
        }
    };
    Ok(Export {
        text,
        companion,
        warnings: doubts.into_iter().map(Error::into_warning).collect(),
    })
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
