//! `voltplan check`

use super::options::{Placement, Verbosity};
use super::{Status, route, summary, terminal};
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
    let mut table = summary::table(&checked.plan, checked.violations.len());
    if let Some(audit) = &checked.routes {
        route::violations(audit);
        table.row("routes", route::verdict(audit));
    }
    summary::print(&table, &checked.plan.metrics, args.verbosity)?;
    let routes_pass = checked.routes.is_none_or(|audit| audit.passes());
    Ok(Status::of(checked.violations.is_empty() && routes_pass))
}
