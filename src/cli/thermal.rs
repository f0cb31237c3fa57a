//! `voltplan thermal`

use std::path::PathBuf;

use super::Status;
use super::delivery::{self, MOST_NAMED};
use super::options::Verbosity;
use super::summary::{Table, temperature_in_limit};
use crate::api::{self, ThermalOptions, ThermalOutcome};
use crate::error::Result;
use crate::model::Variation;
use crate::render::figures::{kelvin, percent, quantity, share_of_chips};
use crate::result::ThermalReport;
use crate::variation::{Moments, Statistics};

const EXAMPLES: &str = "\
Examples:
  voltplan thermal out/demo
  voltplan thermal out/demo --set thermal.limit=85C --set thermal.leakage_share=0.2
  voltplan thermal out/demo --variation
  voltplan thermal die.flp --power die.ptrace --config hotspot.config --grid-out grid.steady";

/// Find the temperatures, with leakage and process variation
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A result.json or its folder; or HotSpot's .flp or .lcf
    input: PathBuf,

    /// The folder for thermal.json and thermal.svg [default: the result's]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Take [thermal], [variation] and [technology] from this config; for HotSpot's files, its config
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// Override a key of those tables. May be repeated
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    set: Vec<String>,

    /// Add the statistics of process variation, even without a [variation]
    #[arg(long, conflicts_with = "power")]
    variation: bool,

    /// The power trace, for HotSpot's files
    #[arg(long, value_name = "PTRACE")]
    power: Option<PathBuf>,

    /// Write the temperature of every cell of every layer, in HotSpot's form
    #[arg(long, value_name = "FILE")]
    grid_out: Option<PathBuf>,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let is_result = args.power.is_none();
    let options = ThermalOptions {
        input: args.input,
        power: args.power,
        config: args.config,
        overrides: args.set,
        variation: args.variation,
        out: args.out,
        grid_out: args.grid_out,
    };
    let outcome = api::thermal(&options, &args.verbosity.console())?;
    delivery::print(&table(&outcome, is_result), &outcome.report, args.verbosity)?;
    Ok(Status::of(outcome.report.passes))
}

fn table(
    ThermalOutcome {
        plan,
        report,
        report_file,
    }: &ThermalOutcome,
    is_result: bool,
) -> Table {
    let subject = "the thermal analysis";
    let mut table = match is_result {
        true => delivery::table(plan, subject, report.passes),
        false => delivery::heading(plan, subject, report.passes),
    };
    match report.peak_temperature {
        Some(peak) => describe_temperatures(report, peak, &mut table),
        None => table.row(
            "runaway",
            "leakage and temperature drive each other up without bound",
        ),
    }
    match (&report.variation, &plan.problem.settings.variation) {
        (Some(statistics), Some(variation)) => {
            describe_variation(statistics, variation, &mut table)
        }
        (None, Some(_)) if !report.runaway => {
            table.row("runaway", "on nearly every chip that varies")
        }
        _ => {}
    }
    report_file
        .iter()
        .for_each(|file| table.row("report", file.display()));
    table
}

fn describe_temperatures(report: &ThermalReport, peak: f64, table: &mut Table) {
    let (watts, leakage) = (
        report.watts.unwrap_or(0.0),
        report.leakage_watts.unwrap_or(0.0),
    );
    let leaks = match leakage > 0.0 {
        true => format!("of which {} W leaks", quantity(leakage)),
        false => "with no leakage given".to_owned(),
    };
    table.row("heat", format!("{} W, {leaks}", quantity(watts)));
    if let Some(saving) = report.saving_with_leakage.filter(|_| leakage > 0.0) {
        table.row(
            "saving",
            format!("{} at these temperatures", percent(saving)),
        );
    }
    let block = report.hottest.as_ref().and_then(|cell| cell.block.as_ref());
    let place = block.map(|name| format!(", at {name}")).unwrap_or_default();
    let (shown, rise) = (
        temperature_in_limit(peak, report.limit),
        kelvin(peak - report.ambient),
    );
    table.row("peak", format!("{shown}{place}; {rise} over the ambient"));
    if let [_, _, ..] = report.die_peaks[..] {
        let peaks = Vec::from_iter(report.die_peaks.iter().copied().map(kelvin));
        table.row("each die", peaks.join(", "));
    }
    let mut blocks = Vec::from_iter(report.blocks.iter().filter(|own| own.watts > 0.0));
    blocks.sort_by(|a, b| b.temperature.total_cmp(&a.temperature));
    let named = (blocks.iter().take(MOST_NAMED))
        .map(|own| format!("{} {}", own.name, kelvin(own.temperature)));
    table.row("hottest", Vec::from_iter(named).join(", "));
}

fn describe_variation(statistics: &Statistics, variation: &Variation, table: &mut Table) {
    let spread = |Moments { mean, deviation }: Moments, unit: &str| {
        format!(
            "mean {}{unit}, deviation {}{unit}",
            quantity(mean),
            quantity(deviation)
        )
    };
    table.row("varied leakage", spread(statistics.leakage, " W"));
    table.row("varied peak", spread(statistics.peak_temperature, " K"));
    if let Some(delay) = statistics.critical_delay {
        table.row("varied delay", spread(delay, ""));
    }
    if let Some(share) = statistics.timing_yield {
        let target =
            (variation.timing_yield).map(|own| format!(" of at least {}", share_of_chips(own)));
        table.row(
            "timing yield",
            share_of_chips(share) + &target.unwrap_or_default(),
        );
    }
    if let Some(share) = statistics.thermal_yield {
        table.row(
            "within limit",
            format!("{} of chips", share_of_chips(share)),
        );
    }
    if statistics.runaway > 0.0 {
        table.row(
            "runaway",
            format!("{} of chips", share_of_chips(statistics.runaway)),
        );
    }
    let assumed = variation.assumed_sensitivities();
    if !assumed.is_empty() {
        table.row("assumed", assumed.join(", "));
    }
}
