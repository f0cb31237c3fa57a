//! The number of preferred rules that a floorplan breaks.

use super::metrics::Metrics;
use super::term::{Term, Tracking};
use crate::floorplan::Floorplan;
use crate::model::Problem;

/// A count has no gradient. The search prices the distances by which the rules are missed instead,
/// as it does for hard ones.
pub const BROKEN_RULES: Term = Term {
    key: "broken_rules",
    description: "This weighs the broken rules of `constraints.preferred` (scale: the number of those rules).",
    scale: Some(|problem| problem.constraints.preferred.count().max(1) as f64),
    refusal: |_| None,
    measure,
    metric: |_, metrics| metrics.broken_rules.map(|count| count as f64),
    tracking: Tracking::ByRepresentation,
    gradient: None,
};

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    if !problem.constraints.preferred.is_empty() {
        let broken = floorplan.broken_rules(problem);
        metrics.broken_rules = Some(broken.iter().map(|rule| rule.count()).sum());
    }
}
