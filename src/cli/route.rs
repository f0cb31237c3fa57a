//! `voltplan route`

use std::path::PathBuf;

use super::delivery::MOST_NAMED;
use super::options::Verbosity;
use super::summary::{self, Table};
use super::{Status, terminal};
use crate::api::{self, RouteOptions, RouteOutcome};
use crate::error::Result;
use crate::model::routing::RoutingSettings;
use crate::render::figures::{count, grouped, percent, quantity};
use crate::result::Plan;
use crate::routing::Audit;

const EXAMPLES: &str = "\
Examples:
  voltplan route out/demo
  voltplan route out/demo --set routing.pitch=0.4 --set routing.columns=32
  voltplan route adaptec1.gr --out adaptec1.routes";

/// Route the nets and signals, and report their overflow, power and delay
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A result.json or its folder, or a .gr file of the ISPD 2008 contest
    result: PathBuf,

    /// The folder for the output [default: the result's]; for a .gr file, the file for its routes
    #[arg(long, short, value_name = "PATH")]
    out: Option<PathBuf>,

    /// Take [routing] from this config, over the result's own
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// Override a key of [routing]. May be repeated
    #[arg(long, value_name = "routing.KEY=VALUE")]
    set: Vec<String>,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(args: Args) -> Result<Status> {
    let options = RouteOptions {
        input: args.result,
        out: args.out,
        config: args.config,
        overrides: args.set,
    };
    if options.is_contest() {
        return execute_contest(&options, args.verbosity);
    }
    let outcome = api::route(&options, &args.verbosity.console())?;
    let audit = &outcome.routed.audit;
    violations(audit);
    summary::print(&table(&outcome), &audit.metrics, args.verbosity)?;
    Ok(Status::of(audit.passes()))
}

fn execute_contest(options: &RouteOptions, verbosity: Verbosity) -> Result<Status> {
    let outcome = api::route_contest(options, &verbosity.console())?;
    let (score, whole) = (&outcome.score, |number| grouped(number as f64, 0));
    let (name, nets) = (options.input.display(), count(outcome.nets, "net"));
    let mut table = Table::new(format!("{name}: {nets} routed"));
    let (edges, vias) = (count(score.planar_length, "edge"), count(score.vias, "via"));
    table.row(
        "wirelength",
        format!("{}: {edges} and {vias}", whole(score.wirelength)),
    );
    table.row(
        "overflow",
        overflow(score.total_overflow, score.max_overflow),
    );
    table.row("routes", outcome.routes_file.display());
    summary::print(&table, score, verbosity)?;
    Ok(Status::of(score.total_overflow == 0))
}

/// Names the rules that the routes break, and says where they overflow the most.
pub fn violations(audit: &Audit) {
    for fault in &audit.faults {
        terminal::note(format_args!(
            "violation: {}",
            crate::error::printable(fault)
        ));
    }
    let overflows = audit.overflows();
    for (ends, excess) in overflows.iter().take(MOST_NAMED) {
        let [from, to] = ends.map(|end| format!("({}, {})", quantity(end.x), quantity(end.y)));
        let wires = count(*excess as usize, "wire");
        terminal::note(format_args!(
            "violation: {wires} too many from {from} to {to}"
        ));
    }
    if let Some(more @ 1..) = overflows.len().checked_sub(MOST_NAMED) {
        terminal::note(format_args!(
            "violation: overflow on {}",
            count(more, "more edge")
        ));
    }
}

/// One line, for the summary of `check`.
pub fn verdict(audit: &Audit) -> String {
    let metrics = &audit.metrics;
    match (audit.faults.len(), metrics.overflow) {
        (0, 0) => format!(
            "legal, with a length of {}",
            quantity(metrics.routed_length)
        ),
        (0, _) => format!(
            "OVERFLOW of {}",
            overflow(metrics.overflow, metrics.max_overflow)
        ),
        (faults, _) => format!("ILLEGAL, with {}", count(faults, "violation")),
    }
}

fn overflow(total: u64, most: u32) -> String {
    match total {
        0 => "none".to_owned(),
        _ => format!(
            "{}, and at most {most} on an edge",
            grouped(total as f64, 0)
        ),
    }
}

fn table(outcome: &RouteOutcome) -> Table {
    let (plan, routed) = (&outcome.plan, &outcome.routed);
    let (audit, settings) = (&routed.audit, &routed.routes.settings);
    let (metrics, milliwatts) = (&audit.metrics, |watts| quantity(1e3 * watts));
    let verdict = if audit.passes() { "fit" } else { "DO NOT FIT" };
    let mut table = Table::new(format!("{}: the wires {verdict}", plan.problem.design.name));
    let tracks = [0, 1].map(|axis| {
        let along = audit.layers.iter().filter(|layer| layer.axis == axis);
        along.map(|layer| layer.tracks).sum::<u32>()
    });
    let source = match routed.is_capacity_searched {
        true => " (assumed: the least that routes, as there is no routing.pitch)".to_owned(),
        false => format!(" on {}", count(audit.layers.len(), "layer")),
    };
    table.row(
        "grid",
        format!("{} x {} tiles", settings.columns, settings.rows),
    );
    table.row(
        "tracks",
        format!("{} horizontal, {} vertical{source}", tracks[0], tracks[1]),
    );
    let (length, vias) = (
        quantity(metrics.routed_length),
        count(metrics.vias as usize, "via"),
    );
    table.row(
        "length",
        format!(
            "{length}, with {vias}; hpwl is {}",
            quantity(plan.metrics.hpwl)
        ),
    );
    table.row("overflow", overflow(metrics.overflow, metrics.max_overflow));
    let saved = (routed.power_saving).map(|share| format!("; rerouting saved {}", percent(share)));
    let power = milliwatts(metrics.wire_power);
    table.row(
        "wire power",
        format!("{power} mW{}", saved.unwrap_or_default()),
    );
    table.row(
        "wire delay",
        format!("at most {} ps", quantity(metrics.max_wire_delay)),
    );
    let timing = plan.problem.power.as_ref().and_then(|power| power.timing);
    if let Some((delay, timing)) = metrics.routed_delay.zip(timing) {
        let [delay, cycle] = [delay, timing.cycle_time].map(quantity);
        table.row("timing", format!("{delay} of a cycle time of {cycle}"));
        let buffers = count(metrics.buffers as usize, "buffer");
        let converters = count(metrics.converters as usize, "converter");
        let power = milliwatts(metrics.buffer_power);
        table.row(
            "cells",
            format!("{buffers} and {converters}, which draw {power} mW"),
        );
    }
    if !audit.late_nets.is_empty() {
        let latest = audit.late_nets.iter().take(MOST_NAMED);
        let named = latest.map(|(net, slack)| format!("{net} by {} ps", quantity(-slack)));
        let nets = count(audit.late_nets.len(), "net");
        table.row(
            "late",
            format!("{nets}: {}", Vec::from_iter(named).join(", ")),
        );
    }
    let assumed = assumptions(plan, settings);
    if !assumed.is_empty() {
        table.row("assumed", assumed.join("; "));
    }
    table.row("routes", outcome.routes_file.display());
    table
}

fn assumptions(plan: &Plan, settings: &RoutingSettings) -> Vec<String> {
    let (problem, usual) = (&plan.problem, RoutingSettings::default());
    let (units, technology) = (problem.units(), &problem.settings.technology);
    let has_timing = (problem.power.as_ref()).is_some_and(|power| power.timing.is_some());
    let wire = (settings.resistance, settings.capacitance);
    let all = [
        (
            problem.length_unit().is_none(),
            format!("{} µm to a unit", quantity(units.micrometres_per_length)),
        ),
        (
            !has_timing || technology.time_unit.is_none(),
            format!("a cycle of {} ns", quantity(1e9 * units.clock_period)),
        ),
        (
            settings.activity == usual.activity,
            format!("an activity of {}", usual.activity),
        ),
        (
            wire == (usual.resistance, usual.capacitance),
            format!("wires of {} Ω/µm and {} fF/µm", wire.0, wire.1),
        ),
    ];
    let made = all.into_iter().filter(|(is_assumed, _)| *is_assumed);
    made.map(|(_, text)| text).collect()
}
