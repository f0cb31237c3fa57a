//! `voltplan regroup`

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::options::{Placement, Verbosity};
use super::{Status, summary, terminal};
use crate::api::{self, RegroupOptions, RegroupTarget};
use crate::error::Result;
use crate::model::limits::{Domain, MAX_REGROUPED_ISLANDS};
use crate::render::figures::{count, quantity};
use crate::supplies::regroup::Goal;
use crate::supplies::report::RegroupReport;

const EXAMPLES: &str = "\
Examples:
  voltplan regroup out/chip --islands 6
  voltplan regroup out/chip --budget 5% --out out/simple
  voltplan regroup out/chip --budget 4200
  voltplan regroup placed.pl --config chip.toml --islands 6

No block moves, and no block's voltage falls.";

/// Gather a result's scattered voltages into few rectangular islands
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Placement,

    /// Find the least power with at most K islands [default: the result's voltage.islands]
    #[arg(long, value_name = "K")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(0..=MAX_REGROUPED_ISLANDS as u64))]
    islands: Option<usize>,

    /// Find the fewest islands within a power, or within a share such as 5% above the result's
    #[arg(long, value_name = "POWER", value_parser = budget, conflicts_with = "islands")]
    budget: Option<RegroupTarget>,

    /// Let the blocks in no island share a lower voltage, as `voltage.background = "free"` does
    #[arg(long)]
    free_background: bool,

    /// The folder for the new result [default: regrouped, in the result's folder]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    verbosity: Verbosity,
}

fn budget(text: &str) -> Result<RegroupTarget, String> {
    let number = |text: &str| match text.trim().parse() {
        Ok(number) => Domain::NonNegative.check(number),
        Err(_) => Err("must be a power such as 4200, or a share such as 5%".into()),
    };
    match text.strip_suffix('%') {
        Some(percent) => number(percent).map(RegroupTarget::PercentMore),
        None => number(text).map(RegroupTarget::Power),
    }
}

pub fn execute(args: Args) -> Result<Status> {
    let options = RegroupOptions {
        input: args.input.into(),
        target: args.budget.or(args.islands.map(RegroupTarget::Islands)),
        free_background: args.free_background,
        out: args.out,
    };
    let Some(outcome) = api::regroup(&options, &args.verbosity.console())? else {
        terminal::note("no legal way was found to put these voltages into islands");
        return Ok(Status::Failure);
    };
    let (before, finished, report) = (&outcome.before, &outcome.finished, &outcome.report);
    terminal::outdated(&finished.outdated);

    let mut table = summary::table(&finished.plan, finished.violations.len());
    let power = quantity(before.metrics.power.unwrap_or(0.0));
    let raised = count(report.raised_blocks, "block");
    table.row("before", format!("power {power}; {raised} changed voltage"));
    table.row("written to", finished.folder.display());
    summary::print(&table, report, args.verbosity)?;
    terminal::first_violations(&finished.violations);
    if !outcome.meets_goal() {
        terminal::note(missed(outcome.goal, report));
    } else if report.islands == 0 && before.floorplan.voltages().len() == 1 {
        terminal::note(
            "all blocks share one voltage: `voltplan assign` can give them lower ones first",
        );
    }
    Ok(Status::of(
        outcome.meets_goal() && finished.violations.is_empty(),
    ))
}

fn missed(goal: Goal, report: &RegroupReport) -> String {
    let (islands, power) = (count(report.islands, "island"), quantity(report.power));
    match goal {
        Goal::Islands(_) => format!("no legal grouping was found with fewer than {islands}"),
        Goal::Power(most) => format!(
            "no grouping was found within a power of {}; the least is {power}, with {islands}",
            quantity(most)
        ),
    }
}
