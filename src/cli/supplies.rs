//! `voltplan supplies`

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::options::{Input, Verbosity};
use super::study::Study;
use super::summary::Table;
use super::{Status, terminal};
use crate::error::Result;
use crate::model::limits::MAX_VOLTAGES;
use crate::render::figures::{count, percent, quantity, volts};
use crate::render::supplies::supplies_svg;
use crate::supplies::report::SuppliesReport;
use crate::supplies::selection::selections;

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
    let study = Study::load(&args.input, args.verbosity)?;
    let curve = selections(&study.table, MAX_VOLTAGES);
    let report = SuppliesReport::new(
        &study.design,
        &study.table,
        study.unsaved,
        &curve,
        args.count,
    );
    let Some(report) = report else {
        terminal::note(format_args!(
            "the blocks need more than {}",
            count(args.count, "voltage")
        ));
        return Ok(Status::Failure);
    };
    let findings = (&report, supplies_svg(&report));
    study.publish(
        args.out,
        "supplies",
        findings,
        summary(&report),
        args.verbosity,
    )?;
    Ok(Status::Success)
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
