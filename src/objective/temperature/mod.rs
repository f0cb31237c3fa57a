//! The temperature of the hottest silicon.

mod tracker;

use super::metrics::Metrics;
use super::term::{Term, Tracking};
use crate::floorplan::Floorplan;
use crate::model::Problem;
use crate::thermal::{Heating, Runaway};

pub const TEMPERATURE: Term = Term {
    key: "temperature",
    description: "This weighs the peak temperature's rise over the ambient (scale: 1 K).",
    scale: Some(|_| 1.0),
    refusal: |_| None,
    measure,
    metric: |problem, metrics| Some(metrics.peak_temperature? - problem.settings.thermal.ambient),
    tracking: Tracking::Estimate(tracker::boxed),
    gradient: None,
};

/// Silicon melts at this many kelvin.
pub const MELTING_POINT: f64 = 1687.0;

/// Beyond a limit, 1% more rise costs as much as this many percent of wire at weight 1. The least
/// excess counts as that share.
const LIMIT_PENALTY: f64 = 10.0;
const LEAST_EXCESS: f64 = 0.05;

/// Whether the search minds the temperature.
pub fn minds_temperature(problem: &Problem) -> bool {
    TEMPERATURE.weight(problem) > 0.0 || problem.settings.thermal.limit.is_some()
}

/// What a floorplan pays that is too hot, and so illegal. With it, every stage prefers one that is not.
pub fn limit_penalty(problem: &Problem, metrics: &Metrics) -> Option<f64> {
    let settings = &problem.settings.thermal;
    let [peak, limit] = [metrics.peak_temperature?, settings.limit?];
    let excess = || libm::log((peak - settings.ambient) / (limit - settings.ambient));
    (peak > limit).then(|| LIMIT_PENALTY * (LEAST_EXCESS + excess()))
}

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    if minds_temperature(problem) {
        let heating = Heating::of(problem, floorplan);
        metrics.peak_temperature = Some(match heating.steady() {
            Ok(steady) => steady.peak,
            Err(Runaway) => runaway_peak(&heating),
        });
    }
}

/// Runaway has no peak, but a search must find it dear and see a way out. So it counts as melting,
/// plus the rise that the power at the ambient would cause.
fn runaway_peak(heating: &Heating) -> f64 {
    let watts = heating.watts(&vec![heating.settings.ambient; heating.dynamic.len()]);
    let rises = heating.network.rises(&heating.footprints.spread(&watts));
    let finite = rises.into_iter().filter(|rise| rise.is_finite());
    MELTING_POINT + finite.fold(0.0, f64::max)
}
