//! `voltplan export`

use std::path::PathBuf;

use super::console::Console;
use super::options::choices;
use super::{Status, terminal};
use crate::api::{self, ExportOptions, ExportOutcome};
use crate::error::Result;
use crate::export::{DEFAULT_LAYER, DEFAULT_SHIFTER_CELL, Format, Options};

const EXAMPLES: &str = "\
Examples:
  voltplan export out/demo --format def --out demo.def
  voltplan export out/demo --out demo.lef
  voltplan export out/demo --format upf-openroad";

/// Write a result for another tool: DEF, LEF, UPF, Tcl, Bookshelf, HotSpot, CSV or TOML
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A result.json, or its folder
    result: PathBuf,

    /// The format [default: by the extension of --out]
    #[arg(
        long,
        short,
        value_enum,
        ignore_case = true,
        required_unless_present = "out"
    )]
    format: Option<Format>,

    /// The file to write [default: floorplan.def, or the like, beside the result]
    #[arg(long, short, value_name = "PATH")]
    out: Option<PathBuf>,

    /// Microns in the design's unit of length (not for pl and csv) [default: the result's
    /// technology.length_unit, or 1; for flp, as `grid` assumes]
    #[arg(long, value_name = "X")]
    microns_per_unit: Option<f64>,

    /// Watts in the design's unit of power (for flp) [default: the result's
    /// technology.power_unit, or as `grid` assumes]
    #[arg(long, value_name = "X")]
    watts_per_unit: Option<f64>,

    /// Database units in a micron [default: the input DEF's, or 1000 unless the blocks need more]
    #[arg(long, value_name = "N")]
    dbu: Option<u32>,

    /// The layer of the pins (for def and lef)
    #[arg(long, value_name = "NAME", default_value = DEFAULT_LAYER)]
    layer: String,

    /// The library's level shifter and its ports (for def, lef and upf-openroad)
    #[arg(
        long,
        value_name = "CELL,IN,OUT",
        value_delimiter = ',',
        default_value = DEFAULT_SHIFTER_CELL
    )]
    shifter_cell: Vec<String>,
}

choices!(Format {
    Pl => "pl": "Bookshelf placement",
    Def => "def": "DEF: components, pins, nets, keep-outs as blockages, and islands as regions and groups",
    Lef => "lef": "LEF: the abstracts of the DEF's components",
    Upf => "upf": "IEEE 1801 power intent",
    UpfOpenroad => "upf-openroad": "Power intent in OpenROAD's dialect",
    Tcl => "tcl": "OpenROAD `place_macro` commands",
    Flp => "flp": "HotSpot floorplan, with a `.ptrace` power trace beside it",
    Csv => "csv": "A table of the blocks",
    Cells => "cells": "A table of a netlist's cells, with their blocks and voltages",
    Toml => "toml": "The design of blocks with its power tables, to edit and plan again",
});

pub fn execute(args: Args) -> Result<Status> {
    let options = ExportOptions {
        result: args.result,
        format: args.format,
        out: args.out,
        flow: Options {
            microns_per_unit: args.microns_per_unit,
            watts_per_unit: args.watts_per_unit,
            dbu: args.dbu,
            layer: args.layer,
            shifter_cell: args.shifter_cell,
        },
    };
    match api::export(&options, &Console::default())? {
        ExportOutcome::Written { format, files } => {
            for path in &files {
                terminal::note(format_args!("wrote {}", path.display()));
            }
            let is_trace = |path: &PathBuf| path.extension().is_some_and(|own| own == "ptrace");
            if format == Format::Flp && !files.iter().any(is_trace) {
                terminal::note("the result has no power, so there is no power trace");
            }
            Ok(Status::Success)
        }
        ExportOutcome::Illegal(violations) => {
            terminal::violations(&violations);
            terminal::note("the result fails its check, so nothing was exported");
            Ok(Status::Failure)
        }
    }
}
