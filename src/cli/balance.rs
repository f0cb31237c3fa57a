//! `voltplan balance`

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::options::{Input, Verbosity};
use super::summary::Table;
use super::{Status, supply_study};
use crate::api::{self, BalanceOptions, MOST_RAILS};
use crate::error::Result;
use crate::render::figures::{count, quantity, volts};
use crate::supplies::report::{BalanceReport, RailsReport};

const EXAMPLES: &str = "\
Examples:
  voltplan balance --rails 3
  voltplan balance chip.toml --rails 4 --json

INPUT may be a result: no block then goes below its voltage there.";

/// Assign the blocks to rails so that the most loaded rail draws least
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The number of rails; several may have the same voltage
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_RAILS as u64))]
    rails: usize,

    /// The folder for balance.json and balance.svg [default: out/<name>, or the result's]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let options = BalanceOptions {
        input: args.input.into(),
        rails: args.rails,
        out: args.out,
    };
    let outcome = api::balance(&options, &args.verbosity.console())?;
    supply_study::print(outcome, args.rails, summary, args.verbosity)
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
