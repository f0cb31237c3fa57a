//! `voltplan plot`

use std::path::PathBuf;

use super::console::Console;
use super::options::{Placement, choices};
use super::{Status, terminal};
use crate::api::{self, PlotFormat, PlotOptions};
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  voltplan plot out/demo --format png
  voltplan plot out/demo --nets --out wiring.svg
  voltplan plot out/demo --convergence --out convergence.png";

/// Draw a result again, as SVG, PNG or its report
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Placement,

    /// The picture's file [default: floorplan.svg, or the like, beside the result]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,

    /// The picture's format [default: by the extension of --out, or else svg]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<PlotFormat>,

    /// Draw the nets too
    #[arg(long)]
    nets: bool,

    /// Chart the search instead of drawing the floorplan
    #[arg(long, conflicts_with = "nets")]
    convergence: bool,
}

choices!(PlotFormat {
    Svg => "svg",
    Png => "png",
    Html => "html": "The whole report",
});

pub fn execute(args: Args) -> Result<Status> {
    let options = PlotOptions {
        input: args.input.into(),
        out: args.out,
        format: args.format,
        nets: args.nets,
        convergence: args.convergence,
    };
    let out = api::plot(&options, &Console::default())?;
    terminal::note(format_args!("wrote {}", out.display()));
    Ok(Status::Success)
}
