//! `voltplan check`

use std::path::PathBuf;

use super::options::Verbosity;
use super::{Status, summary, terminal};
use crate::error::Result;
use crate::result::evaluate;
use crate::run::folder;

const EXAMPLES: &str = "\
Examples:
  voltplan check out/n100-hard
  voltplan check result.json --json";

/// Recompute a result's legality and metrics, and name each violation
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A result.json, or its folder
    result: PathBuf,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let mut plan = folder::read(&args.result)?;
    let violations = plan.check();
    terminal::violations(&violations);
    plan.metrics = evaluate(&plan.problem, &plan.floorplan);
    let table = summary::table(&plan, violations.len());
    summary::print(&table, &plan.metrics, args.verbosity)?;
    Ok(Status::of(violations.is_empty()))
}
