//! The few figures that go with a picture of a floorplan.

use super::Extras;
use crate::objective::evaluate;
use crate::render::labels;
use crate::render::legend::Entry;
use crate::render::units::{DesignUnits, Dimension};
use crate::result::Plan;

/// Recomputed. Under a panel there is no room for the `details`.
pub(super) fn key_figures(plan: &Plan, extras: &Extras, details: bool) -> Vec<Entry> {
    let (problem, floorplan) = (&plan.problem, &plan.floorplan);
    let (metrics, units) = (evaluate(problem, floorplan), DesignUnits::of(problem));
    let has_network = details && problem.settings.weights.power_network > 0.0;
    let has_bound = details && !floorplan.islands.is_empty();
    let figures = [
        ("hpwl", Some(metrics.hpwl)),
        ("power", metrics.power),
        ("power_saving", metrics.power_saving),
        (
            "power_saving_bound",
            has_bound.then(|| problem.saving_bound()).flatten(),
        ),
        (
            "power_network_hpwl",
            metrics.power_network_hpwl.filter(|_| has_network),
        ),
        ("dead_space", Some(metrics.dead_space)),
        ("tsvs", metrics.tsvs.map(|vias| vias as f64)),
        (
            "peak_temperature",
            plan.steady_peak().and(metrics.peak_temperature),
        ),
        ("timing_yield", metrics.timing_yield),
    ];
    let mut entries = Vec::from_iter(figures.into_iter().filter_map(|(key, value)| {
        let (name, dimension) = labels::figure(key);
        Some(Entry::figure(&name, units.text(dimension, value?)))
    }));
    if details {
        let (width, height) = (floorplan.outline.width, floorplan.outline.height);
        let unit = units.suiting(Dimension::Length, width.max(height));
        let size = format!("{} × {}", unit.number(width), unit.text(height));
        entries.push(Entry::figure("Outline", size));
    }
    if !plan.meets_goal() {
        entries.push(Entry::figure("Goal", "missed".to_owned()));
    }
    let further = extras.figures.iter();
    entries.retain(|entry| further.clone().all(|(name, _)| *name != entry.name));
    entries.extend(further.map(|(name, value)| Entry::figure(name, value.clone())));
    entries
}
