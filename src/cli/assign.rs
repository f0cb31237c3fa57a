//! `voltplan assign`

use std::path::PathBuf;

use super::options::Verbosity;
use super::{Status, summary, terminal};
use crate::atomic;
use crate::error::{Error, Result};
use crate::formats;
use crate::model::Method;
use crate::render::figures::{count, quantity};
use crate::result::Plan;
use crate::run::{self, folder};
use crate::supplies::reassign_within_limit;
use crate::timing;

const EXAMPLES: &str = "\
Examples:
  voltplan assign out/chip --out out/faster --set timing.cycle_time=8000
  voltplan assign out/chip --out out/flow --set voltage.assigner=flow
  voltplan assign out/plain --set design.power=chip.power.toml --set voltage.method=per-block

No block moves. With the `islands` method, the islands stay and only their voltages change.";

/// Choose the voltages and place the level shifters anew on a finished floorplan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A result.json, or its folder
    result: PathBuf,

    /// The folder for the new result [default: assigned, in the result's folder]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Override a key of timing, level_shifter, voltage or weights, or design.power. May be repeated
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    set: Vec<String>,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let before = folder::read(&args.result)?.without_decaps();
    if let Some(violation) = before
        .check()
        .iter()
        .find(|violation| !timing::depends_on_voltages(violation))
    {
        let error = Error::new(format!(
            "{} is not legal: {violation}",
            args.result.display()
        ));
        return Err(error.help("`voltplan check` lists all that is wrong with it"));
    }
    let overrides: Vec<&str> = args.set.iter().map(String::as_str).collect();
    let mut warnings = Vec::new();
    let problem = formats::amend(before.problem.clone(), &overrides, &mut warnings);
    terminal::warnings(&warnings);
    let problem = problem?;
    let out = (args.out).unwrap_or_else(|| folder::of(&args.result).join("assigned"));
    atomic::prepare_folder(&out)?;

    let floorplan = reassign_within_limit(&problem, &before.floorplan);
    let finished = run::finish(
        Plan::new(problem, floorplan, before.run, before.history.clone()),
        &out,
    )?;
    let after = &finished.plan;

    let mut table = summary::of_finished(&finished);
    if let Some(power) = before.metrics.power {
        let blocks = before.floorplan.blocks.iter().zip(&after.floorplan.blocks);
        let changed = count(
            blocks
                .filter(|(old, new)| old.voltage != new.voltage)
                .count(),
            "block",
        );
        table.row(
            "before",
            format!("power {}; {changed} changed voltage", quantity(power)),
        );
    }
    table.row("written to", finished.folder.display());
    summary::print(&table, &after.metrics, args.verbosity)?;
    let method = after.problem.settings.voltage.method;
    if !finished.violations.is_empty() {
        super::run::first_violations(&finished.violations);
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
