//! What `grid` and `decap` share: a legal result, under the technology that the user now wants.

use std::path::PathBuf;

use serde::Serialize;

use super::options::Verbosity;
use super::summary::Table;
use super::terminal;
use crate::error::{Error, Result};
use crate::render::figures::quantity;
use crate::result::{Plan, evaluate};
use crate::run::folder;
use crate::{atomic, formats};

/// The most blocks that a summary names.
pub const MOST_NAMED: usize = 5;

#[derive(clap::Args)]
pub struct Subject {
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
    verbosity: Verbosity,
}

impl Subject {
    /// The plan without its decaps, and the folder to write to.
    pub fn load(&self) -> Result<(Plan, PathBuf)> {
        let mut plan = folder::read(&self.result)?.without_decaps();
        if let Some(violation) = plan.check().first() {
            let error = Error::new(format!(
                "{} is not legal: {violation}",
                self.result.display()
            ));
            return Err(error.help("`voltplan check` lists every violation"));
        }
        let technology = &mut plan.problem.settings.technology;
        let warnings = formats::amend_technology(technology, self.config.as_deref(), &self.set)?;
        terminal::warnings(&warnings);
        plan.metrics = evaluate(&plan.problem, &plan.floorplan);
        let out = self.out.clone().unwrap_or_else(|| folder::of(&self.result));
        atomic::prepare_folder(&out)?;
        Ok((plan, out))
    }

    /// Whether a new result is to replace the given one. It never replaces another unasked.
    pub fn is_in_place(&self) -> Result<bool> {
        if self.out.is_none() && !folder::result_file(&self.result).ends_with(folder::RESULT) {
            let (given, usual) = (self.result.display(), folder::RESULT);
            let error = Error::new(format!(
                "{given} is not named {usual}, so it is not replaced"
            ));
            return Err(error.help("name a folder for the new result with `--out`"));
        }
        Ok(self.out.is_none())
    }

    /// Prints the report as JSON, or the table, or nothing.
    pub fn print(&self, table: &Table, report: &impl Serialize) -> Result<()> {
        match self.verbosity {
            Verbosity { json: true, .. } => terminal::print(json(report).trim_end()),
            Verbosity { quiet: true, .. } => Ok(()),
            _ => terminal::print(table),
        }
    }
}

pub fn json(report: &impl Serialize) -> String {
    crate::result::record_per_line(report)
}

/// A table that starts with the chip's size and power, and says which of them are assumed.
pub fn table(plan: &Plan, subject: &str, passes: bool) -> Table {
    let (problem, die) = (&plan.problem, plan.floorplan.outline);
    let verdict = if passes { "passes" } else { "FAILS" };
    let mut table = Table::new(format!("{}: {subject} {verdict}", problem.design.name));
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
