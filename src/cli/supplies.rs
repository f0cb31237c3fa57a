//! `voltplan supplies`

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::options::{Input, Verbosity};
use super::summary::Table;
use super::{Status, supply_study};
use crate::api::{self, SuppliesOptions};
use crate::error::Result;
use crate::model::limits::MAX_VOLTAGES;
use crate::render::figures::{count, percent, quantity, volts};
use crate::supplies::report::SuppliesReport;

const EXAMPLES: &str = "\
Examples:
  voltplan supplies --count 2
  voltplan supplies chip.toml --count 3 --json
  voltplan supplies out/chip --count 2

INPUT may be a result: no block then goes below its voltage there.
To plan with so few voltages, use `voltplan run --set voltage.supplies=N`.";

/// Choose the few supply voltages with which a design draws least
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The most voltages
    #[arg(long, value_name = "N", default_value_t = 2)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_VOLTAGES as u64))]
    count: usize,

    /// The folder for supplies.json and supplies.svg [default: out/<name>, or the result's]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let options = SuppliesOptions {
        input: args.input.into(),
        count: args.count,
        out: args.out,
    };
    let outcome = api::supplies(&options, &args.verbosity.console())?;
    supply_study::print(outcome, args.count, summary, args.verbosity)
}

fn summary(report: &SuppliesReport) -> Table {
    let chosen = &report.chosen.choice;
    let mut table = Table::new(format!(
        "{}: {}, power {}, {} saved",
        report.name,
        count(chosen.voltages.len(), "voltage"),
        quantity(chosen.power),
        percent(chosen.power_saving)
    ));
    for supply in &report.chosen.supplies {
        let (blocks, power) = (count(supply.blocks.len(), "block"), quantity(supply.power));
        table.row(volts(supply.voltage), format!("{blocks}, power {power}"));
    }
    // Further voltages that no block wants add nothing.
    let useful = (report.curve.iter()).filter(|choice| choice.voltages.len() == choice.count);
    for choice in useful {
        let voltages: Vec<_> = choice.voltages.iter().copied().map(volts).collect();
        let (power, saving) = (quantity(choice.power), percent(choice.power_saving));
        let doubt = if choice.optimal {
            ""
        } else {
            " (not proven best)"
        };
        table.row(
            format!("with {}", choice.count),
            format!(
                "power {power}, {saving} saved: {}{doubt}",
                voltages.join(", ")
            ),
        );
    }
    table
}
