//! `voltplan plot`

use std::num::NonZero;
use std::path::PathBuf;

use clap::builder::PossibleValue;

use super::console::Console;
use super::options::{Paper, choices};
use super::{Status, terminal};
use crate::api::{self, PlanInput, PlotFormat, PlotOptions};
use crate::error::Result;
use crate::render::{FigureStyle, PictureFormat};

const EXAMPLES: &str = "\
Examples:
  voltplan plot out/demo --format png
  voltplan plot out/demo --nets --out wiring.svg
  voltplan plot out/k2 out/k4 out/k6 --out islands.pdf --width 7in --print --no-title
  voltplan plot out/demo --colour power-density --out density.pdf --width 85mm
  voltplan plot out/demo --convergence=cost,power --out convergence.pdf --width 3.3in";

/// Draw results as a figure in SVG, PNG or PDF, or write a result's report again
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A result.json or its folder; or, with --config, a Bookshelf .pl or a DEF. Several make panels
    #[arg(required = true, value_name = "RESULT")]
    results: Vec<PathBuf>,

    /// The config or design that each .pl or DEF is a placement of
    #[arg(long, short, value_name = "INPUT")]
    config: Option<PathBuf>,

    /// Override a key of that config
    #[arg(long, value_name = "TABLE.KEY=VALUE", requires = "config")]
    set: Vec<String>,

    /// The picture's file [default: floorplan.svg, or the like, beside the result]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,

    /// The picture's format [default: by the extension of --out, or else svg]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<PlotFormat>,

    #[command(flatten)]
    paper: Paper,

    /// A panel's caption, once for each result [default: what tells the results apart]
    #[arg(long, value_name = "TEXT")]
    caption: Vec<String>,

    #[command(flatten)]
    floorplan: FloorplanArgs,

    /// Chart the search instead of drawing the floorplan, in all charts or in those named
    #[arg(
        long,
        value_name = "CHART,...",
        num_args = 0..=1,
        require_equals = true,
        value_delimiter = ',',
        conflicts_with = "FloorplanArgs"
    )]
    convergence: Option<Vec<String>>,
}

#[derive(clap::Args)]
struct FloorplanArgs {
    /// Colour by power, power-density, slack, delay, arrival, area, pins, or an analysis's map such as drop-1.0V [default: voltage]
    #[arg(long, alias = "color", value_name = "QUANTITY")]
    colour: Option<String>,

    /// Spread the colours over these voltages, to keep them across designs [default: those of the power file]
    #[arg(long, value_name = "V,...", value_delimiter = ',')]
    voltages: Vec<f64>,

    /// The most panels in a row [default: as many as fit, up to 4]
    #[arg(long, value_name = "N")]
    per_row: Option<NonZero<usize>>,

    /// Draw the nets too
    #[arg(long)]
    nets: bool,

    /// Leave out the panel of figures
    #[arg(long)]
    no_figures: bool,

    /// Leave out the blocks' names
    #[arg(long)]
    no_names: bool,
}

choices!(PictureFormat {
    Svg => "svg",
    Png => "png",
    Pdf => "pdf",
});

impl clap::ValueEnum for PlotFormat {
    fn value_variants<'a>() -> &'a [Self] {
        &[
            Self::Picture(PictureFormat::Svg),
            Self::Picture(PictureFormat::Png),
            Self::Picture(PictureFormat::Pdf),
            Self::Html,
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = matches!(self, Self::Html).then_some("The whole report");
        let value = PossibleValue::new(self.extension());
        Some(help.into_iter().fold(value, PossibleValue::help))
    }
}

pub fn execute(args: Args) -> Result<Status> {
    let floorplan = args.floorplan;
    let is_mixed = args.results.len() > 1;
    let input = |path: PathBuf| {
        // A result may stand beside another tool's placement, and needs no config.
        let is_result = path.is_dir() || path.extension().is_some_and(|own| own == "json");
        PlanInput {
            config: args.config.clone().filter(|_| !(is_mixed && is_result)),
            overrides: args.set.clone(),
            path,
        }
    };
    let options = PlotOptions {
        inputs: args.results.into_iter().map(input).collect(),
        out: args.out,
        format: args.format,
        style: FigureStyle {
            sheet: args.paper.into(),
            nets: floorplan.nets,
            hides_figures: floorplan.no_figures,
            hides_names: floorplan.no_names,
            panels_per_row: floorplan.per_row.map(NonZero::get),
            voltages: floorplan.voltages,
        },
        captions: args.caption,
        colour: floorplan.colour,
        convergence: args.convergence,
    };
    let out = api::plot(&options, &Console::default())?;
    terminal::note(format_args!("wrote {}", out.display()));
    Ok(Status::Success)
}
