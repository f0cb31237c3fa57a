//! `voltplan decap`

use std::path::{Path, PathBuf};

use super::delivery::{self, MOST_NAMED, SharedArgs};
use super::summary::Table;
use super::{Status, terminal};
use crate::api::{self, DecapOptions};
use crate::delivery::decap::{Goal, Report};
use crate::error::Result;
use crate::model::limits::Domain;
use crate::render::figures::{count, millivolts, percent, quantity, volts};
use crate::result::Plan;

const EXAMPLES: &str = "\
Examples:
  voltplan decap out/demo
  voltplan decap out/demo --area 50000 --out out/quiet
  voltplan decap out/demo --activity boot.csv --set technology.noise_limit=0.08";

/// Simulate switching noise, and place the least decap that holds it within the limit
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    shared: SharedArgs,

    /// Instead, find the least noise with this area of decap, in the design's unit
    #[arg(long, value_parser = area)]
    area: Option<f64>,

    /// A table of each block's activity, cycle by cycle [default: seeded patterns]
    #[arg(long, value_name = "FILE")]
    activity: Option<PathBuf>,
}

fn area(text: &str) -> Result<f64, String> {
    Domain::NonNegative.check(text.parse().map_err(|_| "must be a number")?)
}

pub fn execute(args: Args) -> Result<Status> {
    let options = DecapOptions {
        input: args.shared.input(),
        goal: args.area.map_or(Goal::LeastDecap, Goal::LeastNoise),
        activity: args.activity,
    };
    let outcome = api::decap(&options, &args.shared.verbosity.console())?;
    let finished = &outcome.finished;
    let table = table(&finished.plan, &outcome.report, &outcome.report_file);
    args.shared.print(&table, &outcome.report)?;
    if !finished.violations.is_empty() {
        terminal::first_violations(&finished.violations);
        terminal::note(format_args!(
            "with these decaps the floorplan is not legal; it is in {}",
            finished.folder.display()
        ));
    }
    Ok(Status::of(outcome.passes()))
}

fn table(plan: &Plan, report: &Report, file: &Path) -> Table {
    let nanofarads = |farads: f64| format!("{} nF", quantity(1e9 * farads));
    let mut table = delivery::table(plan, "switching noise", report.passes);
    for supply in &report.supplies {
        let [before, after, limit] =
            [supply.noise_before, supply.noise, supply.noise_limit].map(millivolts);
        let decap = match supply.capacitance > 0.0 {
            true => format!("{} ({before} without)", nanofarads(supply.capacitance)),
            false => "no decap".to_owned(),
        };
        let figures = format!(
            "{after} of {limit} with {decap}; worst in {}",
            supply.scenario
        );
        table.row(volts(supply.voltage), figures);
        if supply.static_drop >= supply.noise_limit {
            let drop = millivolts(supply.static_drop);
            table.row(
                "",
                format!("mean currents alone drop {drop}: this needs a stronger mesh, not decap"),
            );
        }
    }
    let decaps = count(plan.floorplan.decaps.len(), "decap");
    let share = percent(report.capacitance / report.whitespace_capacitance.max(f64::MIN_POSITIVE));
    let total = nanofarads(report.capacitance);
    table.row(
        "placed",
        format!("{total} in {decaps}, {share} of the whitespace"),
    );
    for (name, farads) in [
        ("evenly filled", report.uniform_capacitance),
        ("Zhao's budgets", report.zhao_capacitance),
    ] {
        if let Some(farads) = farads.filter(|&farads| farads > 0.0) {
            table.row(name, format!("would need {}", nanofarads(farads)));
        }
    }
    if !report.missing.is_empty() {
        let (farads, area) = (
            nanofarads(report.missing_capacitance),
            quantity(report.missing_area),
        );
        table.row("missing", format!("{farads}, or an area of {area}"));
        for place in report.missing.iter().take(MOST_NAMED) {
            let [x, y] = [place.position.x, place.position.y].map(quantity);
            let (farads, supply) = (nanofarads(place.capacitance), volts(place.voltage));
            table.row(
                "",
                format!("{farads} on {supply} at {}, near ({x}; {y})", place.block),
            );
        }
    }
    table.row("report", file.display());
    table
}
