//! A plan's figures by name, for tables.

use super::Plan;
use crate::objective::Metrics;

const BEYOND_METRICS: [&str; 4] = [
    "power_saving_bound",
    "wirelength_overhead",
    "moves",
    "seconds",
];

impl Plan {
    /// The metrics, what bounds them and what they cost, under their names in a sweep's tables.
    pub fn figures(&self) -> Vec<(&'static str, Option<f64>)> {
        let others = [
            self.problem.saving_bound(),
            self.wirelength_overhead(),
            Some(self.run.moves as f64),
            Some(self.run.seconds),
        ];
        let others = BEYOND_METRICS.into_iter().zip(others);
        self.metrics.named().into_iter().chain(others).collect()
    }

    /// The names of [`Plan::figures`].
    pub(crate) fn figure_names() -> Vec<&'static str> {
        let metrics = Metrics::default().named().into_iter();
        (metrics.map(|(name, _)| name).chain(BEYOND_METRICS)).collect()
    }
}
