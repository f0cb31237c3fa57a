//! The analyses that a sweep runs on each legal result, for their figures.

use crate::delivery::grid::{self, Pitch};
use crate::delivery::{Chip, decap};
use crate::error::Result;
use crate::formats::sweep::Analysis;
use crate::result::{Plan, ThermalAnalysis, ThermalReport};
use crate::routing::{self, RouteMetrics};

const OF_GRID: [&str; 3] = ["grid_passes", "worst_drop", "worst_current_density"];
const OF_DECAP: [&str; 4] = [
    "decap_passes",
    "peak_drop",
    "decap_area",
    "missing_decap_area",
];

/// The peak and the timing yield, which it also gives, are among a plan's own figures.
const OF_THERMAL: [&str; 6] = [
    "thermal_passes",
    "power_with_leakage",
    "saving_with_leakage",
    "leakage_watts",
    "peak_temperature_deviation",
    "thermal_yield",
];

/// Every figure that a run can have, in the order of the columns.
pub fn figure_names() -> Vec<&'static str> {
    let of_route = RouteMetrics::default().named().map(|(name, _)| name);
    [
        &Plan::figure_names()[..],
        &of_route,
        &OF_GRID,
        &OF_DECAP,
        &OF_THERMAL,
    ]
    .concat()
}

type Figures = Vec<(&'static str, Option<f64>)>;

pub fn figures(analysis: Analysis, plan: &Plan) -> Result<Figures> {
    // Another command may have added decaps since the run.
    let plan = plan.clone().without_decaps();
    let chip = || Chip::new(&plan.problem, &plan.floorplan);
    Ok(match analysis {
        Analysis::Route => {
            let routed = routing::route(&plan, plan.problem.settings.routing.clone())?;
            routed.audit.metrics.named().to_vec()
        }
        Analysis::Thermal => of_thermal(&ThermalAnalysis::of(&plan)?.report),
        Analysis::Grid => {
            let chip = chip()?;
            of_grid(&grid::Report::new(
                &chip,
                &grid::analyse(&chip, Pitch::Given)?,
            ))
        }
        Analysis::Decap => {
            let chip = chip()?;
            let outcome = decap::plan(&chip, decap::Goal::LeastDecap, None)?;
            of_decap(&decap::Report::new(&chip, &outcome))
        }
    })
}

pub fn of_grid(report: &grid::Report) -> Figures {
    let drop = greatest(&report.supplies, |own| own.worst_drop);
    let density = greatest(&report.supplies, |own| own.worst_current_density);
    named(&OF_GRID, &[report.passes.into(), drop, density])
}

pub fn of_decap(report: &decap::Report) -> Figures {
    let drop = greatest(&report.supplies, |own| own.noise);
    named(
        &OF_DECAP,
        &[report.passes.into(), drop, report.area, report.missing_area],
    )
}

pub fn of_thermal(report: &ThermalReport) -> Figures {
    let varied = report.variation.as_ref();
    let values = [
        Some(report.passes.into()),
        report.power_with_leakage,
        report.saving_with_leakage,
        report.leakage_watts,
        varied.map(|own| own.peak_temperature.deviation),
        varied.and_then(|own| own.thermal_yield),
    ];
    let of_plan = [
        ("peak_temperature", report.peak_temperature),
        ("timing_yield", varied.and_then(|own| own.timing_yield)),
    ];
    OF_THERMAL.into_iter().zip(values).chain(of_plan).collect()
}

fn named(names: &[&'static str], values: &[f64]) -> Figures {
    Vec::from_iter(names.iter().copied().zip(values.iter().copied().map(Some)))
}

fn greatest<T>(supplies: &[T], figure: fn(&T) -> f64) -> f64 {
    supplies.iter().map(figure).fold(0.0, f64::max)
}
