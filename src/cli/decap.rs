//! `voltplan decap`

use std::path::{Path, PathBuf};

use super::delivery::{self, MOST_NAMED, Subject};
use super::summary::Table;
use super::{Status, terminal};
use crate::atomic::Batch;
use crate::delivery::Chip;
use crate::delivery::decap::{self, Goal, Report};
use crate::error::Result;
use crate::formats::spice::Deck;
use crate::formats::{Location, activity};
use crate::model::limits::Domain;
use crate::render::figures::{count, millivolts, percent, quantity, volts};
use crate::render::noise_svg;
use crate::result::Plan;
use crate::run::folder;

const REPORT: &str = "decap.json";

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
    subject: Subject,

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
    let (plan, out) = args.subject.load()?;
    let is_in_place = args.subject.is_in_place()?;
    let read_activity = |path: &PathBuf| {
        let mut warnings = Vec::new();
        let source = Location::on_disk(path).read(&mut warnings)?;
        terminal::warnings(&warnings);
        activity::read(&source, &plan.problem.design)
    };
    let activity = args.activity.as_ref().map(read_activity).transpose()?;
    let chip = Chip::new(&plan.problem, &plan.floorplan)?;
    let goal = args.area.map_or(Goal::LeastDecap, Goal::LeastNoise);
    let outcome = decap::plan(&chip, goal, activity.as_ref())?;
    let report = Report::new(&chip, &outcome);

    let mut batch = Batch::default();
    for (supply, files) in outcome.supplies.iter().zip(&report.supplies) {
        let (bench, peak, farads) = (&supply.bench, supply.after, &supply.placed.farads);
        let deck = Deck {
            voltage: bench.supply.voltage,
            network: &bench.network,
            name: &|node| outcome.mesh.name(node),
        };
        let deck = deck.transient(
            farads,
            &bench.stimuli[peak.scenario],
            bench.fine_step,
            peak.node,
        );
        batch.add(&out.join(&files.spice), deck)?;
        let noise = bench.noise_map(farads)?;
        batch.add(
            &out.join(&files.picture),
            noise_svg(&plan, &outcome, supply, &noise),
        )?;
    }
    batch.add(&out.join(REPORT), delivery::json(&report))?;
    batch.commit()?;
    let mut with_decaps = plan.clone();
    with_decaps.floorplan.decaps = outcome.decaps();
    match is_in_place {
        true => folder::update(&with_decaps, &out)?,
        false => folder::write(&with_decaps, None, &out)?,
    }
    args.subject
        .print(&table(&with_decaps, &report, &out), &report)?;
    Ok(Status::of(report.passes))
}

fn table(plan: &Plan, report: &Report, out: &Path) -> Table {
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
    table.row("report", out.join(REPORT).display());
    table
}
