//! `voltplan check`

use std::path::PathBuf;

use super::options::{Placement, Verbosity};
use super::{Status, route, summary, terminal};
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
    let mut checked = api::check(&args.input.into(), &args.verbosity.console())?;
    let routes = checked.routes.take();
    let (mut table, plan, violations) = match args.out {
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
    if let Some(audit) = &routes {
        route::violations(audit);
        table.row("routes", route::verdict(audit));
    }
    summary::print(&table, &plan.metrics, args.verbosity)?;
    let routes_pass = routes.is_none_or(|audit| audit.passes());
    Ok(Status::of(violations.is_empty() && routes_pass))
}
