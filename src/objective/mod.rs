//! The cost that every stage minimises: a weighted sum of terms.
//!
//! Each term is one file, with its plain value, its tracker and its gradient. To add one, write such
//! a file and list it in [`TERMS`]. Its config key and its tests follow from that list.

mod area;
mod broken_rules;
mod congestion;
mod counted_blocks;
mod custom;
pub mod delivery;
mod displacement;
mod fragmentation;
mod island_aspect;
mod island_joins;
mod metrics;
mod pin_distance;
mod placement;
mod power;
mod power_network;
mod sample;
mod temperature;
mod term;
#[cfg(test)]
mod tests;
mod tracker;
mod tsvs;
mod wirelength;

pub use self::broken_rules::BROKEN_RULES;
pub use self::custom::metric as custom_metric;
pub use self::fragmentation::FRAGMENTATION;
pub use self::metrics::Metrics;
pub use self::placement::{BlockPlace, Placement};
pub use self::power::POWER;
pub use self::sample::Sample;
pub use self::temperature::{MELTING_POINT, TEMPERATURE, minds_temperature};
pub use self::term::{Gradient, Price, Term, Tracking};
pub(crate) use self::tracker::{GridProblem, Tracker};
pub use self::tsvs::TSVS;
pub use self::wirelength::{WIRELENGTH, add_nets};
use crate::floorplan::{Floorplan, TimingAnalysis, routes};
use crate::model::Problem;
use crate::variation::StatisticalTiming;

pub const TERMS: &[Term] = &[
    wirelength::WIRELENGTH,
    power::POWER,
    power_network::POWER_NETWORK,
    area::AREA,
    fragmentation::FRAGMENTATION,
    pin_distance::PIN_DISTANCE,
    delivery::IR_DROP,
    delivery::DECAP,
    displacement::DISPLACEMENT,
    broken_rules::BROKEN_RULES,
    congestion::CONGESTION,
    tsvs::TSVS,
    temperature::TEMPERATURE,
];

/// The plain evaluator, which computes the metrics of any floorplan from scratch, legal or not.
///
/// Blocks are matched to the design by their order. A block at a voltage that it does not allow
/// has no power, which makes the total NaN.
pub fn evaluate(problem: &Problem, floorplan: &Floorplan) -> Metrics {
    let mut metrics = Metrics::default();
    for term in TERMS.iter().chain(custom::as_term(problem)) {
        (term.measure)(problem, floorplan, &mut metrics);
    }
    if let Some(model) = &problem.power {
        metrics.level_shifters = Some(floorplan.level_shifters.len());
        let routes = routes(model, floorplan);
        metrics.shifter_detour = Some(routes.iter().fold(0.0, |sum, route| sum + route.detour));
        metrics.critical_delay =
            TimingAnalysis::new(problem, floorplan).map(|timing| timing.arrivals.critical_delay);
    }
    if problem.yield_target().is_some() {
        metrics.timing_yield =
            StatisticalTiming::of(problem, floorplan).map(|own| own.timing_yield());
    }
    priced(problem, metrics)
}

/// The metrics with their `cost` and `extra_cost`. A metric that is absent costs nothing.
pub fn priced(problem: &Problem, mut metrics: Metrics) -> Metrics {
    let (mut main, mut extra) = (0.0, metrics.custom_cost);
    for (term, price, metric) in weighted(problem, &metrics) {
        match term.scale {
            None => main += price.cost(metric),
            Some(_) => *extra.get_or_insert(0.0) += price.cost(metric),
        }
    }
    if let Some(penalty) = temperature::limit_penalty(problem, &metrics) {
        *extra.get_or_insert(0.0) += penalty;
    }
    (metrics.cost, metrics.extra_cost) = (main + extra.unwrap_or(0.0), extra);
    metrics
}

/// Adds the cost's gradient at a floorplan that has these metrics.
pub fn add_gradient(
    problem: &Problem,
    floorplan: &Floorplan,
    metrics: &Metrics,
    gradient: &mut dyn Gradient,
) {
    for (term, price, metric) in weighted(problem, metrics) {
        if let Some(add) = term.gradient {
            add(problem, floorplan, price.slope(metric), gradient);
        }
    }
    custom::add_gradient(problem, floorplan, gradient);
}

/// The terms beyond wirelength, power and area that have a weight or a limit.
pub fn tracked_terms(problem: &Problem) -> impl Iterator<Item = &'static Term> {
    let built_in = TERMS.iter().filter(|term| {
        let is_minded = term.key == TEMPERATURE.key && minds_temperature(problem);
        (is_minded || term.weight(problem) > 0.0)
            && !matches!(term.tracking, Tracking::ByRepresentation)
    });
    built_in.chain(custom::as_term(problem))
}

/// The trackers of the terms that have a weight, and of the penalties on islands' shapes.
pub fn trackers(on_grid: &GridProblem) -> Vec<Box<dyn Tracker>> {
    let tracker = |term: &Term| match term.tracking {
        Tracking::ByRepresentation => None,
        Tracking::Exact(build) | Tracking::Estimate(build) => {
            build(on_grid, term.price(on_grid.problem))
        }
    };
    let terms = tracked_terms(on_grid.problem).filter_map(tracker);
    let penalties = [island_aspect::tracker, island_joins::tracker].map(|build| build(on_grid));
    terms.chain(penalties.into_iter().flatten()).collect()
}

/// The terms that have both a weight and a metric.
fn weighted(
    problem: &Problem,
    metrics: &Metrics,
) -> impl Iterator<Item = (&'static Term, Price, f64)> {
    TERMS.iter().filter_map(|term| {
        let metric = (term.metric)(problem, metrics).filter(|_| term.weight(problem) > 0.0)?;
        Some((term, term.price(problem), metric))
    })
}
