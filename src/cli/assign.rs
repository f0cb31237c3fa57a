//! `voltplan assign`

use std::path::PathBuf;

use super::options::Verbosity;
use super::{Status, summary, terminal};
use crate::api::{self, AssignOptions};
use crate::error::Result;
use crate::model::Method;
use crate::render::figures::{count, quantity};

const EXAMPLES: &str = "\
Examples:
  voltplan assign out/chip --out out/faster --set timing.cycle_time=8000
  voltplan assign out/chip --out out/flow --set voltage.assigner=flow
  voltplan assign out/plain --set design.power=chip.power.toml --set voltage.method=per-block
  voltplan assign other-tool.pl --config chip.toml --set voltage.method=per-block

No block moves. With the `islands` method, the islands stay and only their voltages change.";

/// Choose the voltages and place the level shifters anew on a finished floorplan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A result.json or its folder; or, with --config, a Bookshelf .pl or a DEF
    result: PathBuf,

    /// The config or design that the .pl or DEF is a placement of
    #[arg(long, short, value_name = "INPUT")]
    config: Option<PathBuf>,

    /// The folder for the new result [default: assigned, in the result's folder]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Override a key of timing, level_shifter, voltage or weights, or design.power; with --config, any key. May be repeated
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    set: Vec<String>,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let options = AssignOptions {
        result: args.result,
        config: args.config,
        out: args.out,
        overrides: args.set,
    };
    let outcome = api::assign(&options, &args.verbosity.console())?;
    let (finished, after) = (&outcome.finished, &outcome.finished.plan);

    terminal::outdated(&finished.outdated);
    let mut table = summary::of_finished(finished);
    if let Some(power) = outcome.power_before {
        let changed = count(outcome.changed_blocks, "block");
        table.row(
            "before",
            format!("power {}; {changed} changed voltage", quantity(power)),
        );
    }
    table.row("written to", finished.folder.display());
    summary::print(&table, &after.metrics, args.verbosity)?;
    let method = after.problem.settings.voltage.method;
    if !finished.violations.is_empty() {
        terminal::first_violations(&finished.violations);
        terminal::note(
            "no legal voltages were found for blocks at these places; `voltplan run` can move them",
        );
    } else if method == Method::Islands && after.floorplan.islands.is_empty() {
        terminal::note(
            "this floorplan has no islands: `--set voltage.method=per-block` gives each block a voltage of its own",
        );
    }
    Ok(Status::of(finished.violations.is_empty()))
}
