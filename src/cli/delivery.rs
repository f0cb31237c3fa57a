//! The options and the summary that the analyses of a result share.

use std::path::PathBuf;

use serde::Serialize;

use super::options::Verbosity;
use super::summary::Table;
use super::terminal;
use crate::api::DeliveryInput;
use crate::error::Result;
use crate::render::figures::quantity;
use crate::result::{Plan, record_per_line};

/// The most blocks that a summary names.
pub const MOST_NAMED: usize = 5;

#[derive(clap::Args)]
pub struct SharedArgs {
    /// A result.json, or its folder
    result: PathBuf,

    /// The folder for the output [default: the result's]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Take [technology] from this config, over the result's own
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// Override a key of [technology]. May be repeated
    #[arg(long, value_name = "technology.KEY=VALUE")]
    set: Vec<String>,

    #[command(flatten)]
    pub verbosity: Verbosity,
}

impl SharedArgs {
    pub fn input(&self) -> DeliveryInput {
        DeliveryInput {
            result: self.result.clone(),
            out: self.out.clone(),
            config: self.config.clone(),
            overrides: self.set.clone(),
        }
    }
}

/// Prints the report as JSON, or the table, or nothing.
pub fn print(table: &Table, report: &impl Serialize, verbosity: Verbosity) -> Result<()> {
    match verbosity {
        Verbosity { json: true, .. } => terminal::print(record_per_line(report).trim_end()),
        Verbosity { quiet: true, .. } => Ok(()),
        _ => terminal::print(table),
    }
}

/// A table with no rows yet.
pub fn heading(plan: &Plan, subject: &str, passes: bool) -> Table {
    let verdict = if passes { "passes" } else { "FAILS" };
    Table::new(format!("{}: {subject} {verdict}", plan.problem.design.name))
}

/// A table that starts with the chip's size and power, and says which of them are assumed.
pub fn table(plan: &Plan, subject: &str, passes: bool) -> Table {
    let (problem, die) = (&plan.problem, plan.floorplan.outline);
    let mut table = heading(plan, subject, passes);
    let (technology, units) = (&problem.settings.technology, problem.units());
    let assumed = |unit: Option<f64>, key| match unit {
        Some(_) => String::new(),
        None => format!(" (assumed: no technology.{key})"),
    };
    let [width, height] =
        [die.width, die.height].map(|side| quantity(side * units.micrometres_per_length * 1e-3));
    let note = assumed(problem.length_unit(), "length_unit");
    table.row("die", format!("{width} x {height} mm{note}"));
    let at_chip_voltage = quantity(problem.unsaved_power() * units.watts_per_power);
    let note = assumed(technology.power_unit, "power_unit");
    table.row(
        "power",
        format!("{at_chip_voltage} W at the chip voltage{note}"),
    );
    table
}
