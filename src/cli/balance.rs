//! `voltplan balance`

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::options::{Input, Verbosity};
use super::study::Study;
use super::summary::Table;
use super::{Status, terminal};
use crate::error::Result;
use crate::render::figures::{count, quantity, volts};
use crate::render::supplies::balance_svg;
use crate::supplies::balance::balance;
use crate::supplies::report::{BalanceReport, RailsReport};

const EXAMPLES: &str = "\
Examples:
  voltplan balance --rails 3
  voltplan balance chip.toml --rails 4 --json

INPUT may be a result: no block then goes below its voltage there.";

const MOST_RAILS: u64 = 64;
/// The search ends once the peak is proven to be within this share of the least possible.
const TOLERANCE: f64 = 1e-3;

/// Share the blocks out over rails so that the most loaded rail draws least
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The number of rails; several may have the same voltage
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_RAILS))]
    rails: usize,

    /// The folder for balance.json and balance.svg [default: out/<name>, or the result's]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let study = Study::load(&args.input, args.verbosity)?;
    let Some(balance) = balance(&study.table, args.rails, TOLERANCE) else {
        terminal::note(format_args!(
            "the blocks need more than {}",
            count(args.rails, "voltage")
        ));
        return Ok(Status::Failure);
    };
    let report = BalanceReport::new(&study.design, &study.table, &balance);
    let findings = (&report, balance_svg(&report));
    study.publish(
        args.out,
        "balance",
        findings,
        summary(&report),
        args.verbosity,
    )?;
    Ok(Status::Success)
}

fn summary(report: &BalanceReport) -> Table {
    let rails = &report.least_peak.rails;
    let mut table = Table::new(format!("{}: {}", report.name, count(rails.len(), "rail")));
    for (number, rail) in (1..).zip(rails) {
        let (blocks, power) = (count(rail.blocks.len(), "block"), quantity(rail.power));
        let load = format!("{}, {blocks}, power {power}", volts(rail.voltage));
        table.row(format!("rail {number}"), load);
    }
    let figures = |RailsReport { peak, total, .. }: &RailsReport| {
        format!("peak {}, total {}", quantity(*peak), quantity(*total))
    };
    table.row("least peak", figures(&report.least_peak));
    table.row("least total", figures(&report.least_total));
    // A guarantee is rounded up, but not for float noise.
    let gap = (report.gap * 1e4 - 1e-6).ceil().abs() / 100.0;
    table.row(
        "guarantee",
        format!("the peak is at most {gap:.2}% above the least possible"),
    );
    table
}
