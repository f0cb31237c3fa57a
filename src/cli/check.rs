//! `voltplan check`

use std::path::PathBuf;

use super::options::{Placement, Verbosity};
use super::{Status, summary, terminal};
use crate::api;
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  voltplan check out/n100-hard
  voltplan check result.json --json
  voltplan check other-tool.pl --config chip.toml
  voltplan check edited.json --out out/edited";

/// Recompute a result's legality and metrics, and name each violation
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Placement,

    /// Save the floorplan as a result in this folder, with its metrics and pictures made anew
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let checked = api::check(&args.input.into(), &args.verbosity.console())?;
    let (table, plan, violations) = match args.out {
        None => {
            let table = summary::table(&checked.plan, checked.violations.len());
            (table, checked.plan, checked.violations)
        }
        Some(out) => {
            let finished = checked.save(&out)?;
            terminal::outdated(&finished.outdated);
            let mut table = summary::of_finished(&finished);
            table.row("written to", finished.folder.display());
            (table, finished.plan, finished.violations)
        }
    };
    terminal::violations(&violations);
    summary::print(&table, &plan.metrics, args.verbosity)?;
    Ok(Status::of(violations.is_empty()))
}
