//! `voltplan check`

use super::options::{Placement, Verbosity};
use super::{Status, summary, terminal};
use crate::api;
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  voltplan check out/n100-hard
  voltplan check result.json --json
  voltplan check other-tool.pl --config chip.toml";

/// Recompute a result's legality and metrics, and name each violation
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Placement,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let checked = api::check(&args.input.into(), &args.verbosity.console())?;
    terminal::violations(&checked.violations);
    let table = summary::table(&checked.plan, checked.violations.len());
    summary::print(&table, &checked.plan.metrics, args.verbosity)?;
    Ok(Status::of(checked.violations.is_empty()))
}
