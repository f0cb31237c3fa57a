//! `voltplan check`

use super::options::Verbosity;
use super::subject::Subject;
use super::{Status, summary, terminal};
use crate::error::Result;
use crate::result::evaluate;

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
    subject: Subject,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let mut plan = args.subject.read()?;
    let violations = plan.check();
    terminal::violations(&violations);
    plan.metrics = evaluate(&plan.problem, &plan.floorplan);
    let table = summary::table(&plan, violations.len());
    summary::print(&table, &plan.metrics, args.verbosity)?;
    Ok(Status::of(violations.is_empty()))
}
