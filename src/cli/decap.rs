//! `voltplan decap`

use std::path::{Path, PathBuf};

use super::delivery::{self, MOST_NAMED, SharedArgs};
use super::summary::Table;
use super::{Status, terminal};
use crate::api::{self, DecapOptions};
use crate::delivery::decap::{Cause, Goal, Report, Variation};
use crate::error::Result;
use crate::model::limits::Domain;
use crate::render::figures::{count, millivolts, percent, quantity, volts};
use crate::result::Plan;

const EXAMPLES: &str = "\
Examples:
  voltplan decap out/demo
  voltplan decap out/demo --area 50000 --out out/quiet
  voltplan decap out/demo --worst-case --gate-length-sigma 0.03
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

    /// Also search for the worst currents within this many standard deviations [default: 4]
    #[arg(long, value_name = "SIGMAS", num_args = 0..=1, require_equals = true, default_missing_value = "4", value_parser = up_to(Variation::MOST_SIGMAS))]
    worst_case: Option<f64>,

    /// The standard deviation of the gate length, as a share
    #[arg(long, value_name = "SHARE", requires = "worst_case", value_parser = up_to(Variation::MOST_GATE_LENGTH))]
    gate_length_sigma: Option<f64>,
}

fn up_to(most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|n| (0.0..=most).contains(n));
        number.ok_or_else(|| format!("must be a number from 0 to {most}"))
    }
}

fn area(text: &str) -> Result<f64, String> {
    Domain::NonNegative.check(text.parse().map_err(|_| "must be a number")?)
}

pub fn execute(args: Args) -> Result<Status> {
    let options = DecapOptions {
        input: args.shared.input(),
        goal: args.area.map_or(Goal::LeastDecap, Goal::LeastNoise),
        activity: args.activity,
        variation: args.worst_case.map(|sigmas| Variation {
            sigmas,
            gate_length: args.gate_length_sigma.unwrap_or(0.0),
        }),
    };
    let outcome = api::decap(&options, &args.shared.verbosity.console())?;
    let finished = &outcome.finished;
    terminal::outdated(&finished.outdated);
    let table = table(&finished.plan, &outcome.report, &outcome.report_file);
    delivery::print(&table, &outcome.report, args.shared.verbosity)?;
    if !finished.violations.is_empty() {
        terminal::first_violations(&finished.violations);
        terminal::note(format_args!(
            "with these decaps the floorplan is not legal; it is in {}",
            finished.folder.display()
        ));
    }
    Ok(Status::of(outcome.passes()))
}

fn explanation(cause: Cause, drop: &str) -> String {
    match cause {
        Cause::MeanCurrent => {
            format!("mean currents alone drop {drop}: this needs a stronger mesh, not decap")
        }
        Cause::PadInductance => format!(
            "limited by the pads' inductance ({drop} without it): add pads, or lower pad_inductance"
        ),
        Cause::PadResistance => format!(
            "limited by the pads' resistance ({drop} with ideal pads): add pads, or lower pad_resistance"
        ),
        Cause::MeshResistance => format!(
            "limited by the mesh ({drop} even with ideal pads): widen the wires, or lower the pitch"
        ),
    }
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
        if let Some(cause) = supply.limited_by {
            table.row("", explanation(cause, &millivolts(supply.telling_drop)));
        }
        if supply.withheld_capacitance > 0.0 {
            let farads = nanofarads(supply.withheld_capacitance);
            table.row(
                "",
                format!("{farads} would fit, but would not lower the noise"),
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
