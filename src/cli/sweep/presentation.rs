//! The options for a sweep's tables and charts.

use crate::cli::options::Paper;
use crate::render::PictureFormat;
use crate::sweep::Presentation;

#[derive(clap::Args)]
#[command(next_help_heading = "Tables and charts")]
pub struct PresentationArgs {
    /// The figures to tabulate and chart, by their names in runs.csv; `ok` counts the runs
    #[arg(long, value_name = "FIGURE,...", value_delimiter = ',')]
    columns: Vec<String>,

    /// Put the values of this swept key across the columns
    #[arg(long, value_name = "KEY")]
    pivot: Option<String>,

    /// Add a row of ratios to this value of the pivot [default: its first]
    #[arg(
        long,
        alias = "normalize",
        value_name = "VALUE",
        require_equals = true,
        requires = "pivot"
    )]
    normalise: Option<Option<String>>,

    /// Add a row of geometric means
    #[arg(long)]
    geomean: bool,

    /// Mark the best across the pivot, or else down each column for each design
    #[arg(long)]
    mark_best: bool,

    /// Leave out the standard deviations
    #[arg(long)]
    no_deviation: bool,

    /// Write the charts in this format too
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<PictureFormat>,

    #[command(flatten)]
    paper: Paper,
}

impl From<PresentationArgs> for Presentation {
    fn from(args: PresentationArgs) -> Self {
        Self {
            sheet: args.paper.into(),
            format: args.format,
            columns: args.columns,
            pivot: args.pivot,
            normalise: args.normalise,
            adds_geometric_mean: args.geomean,
            marks_best: args.mark_best,
            hides_deviation: args.no_deviation,
        }
    }
}
