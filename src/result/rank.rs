//! The order of floorplans from better to worse, by which every stage picks among its candidates.

use super::check::Scope;
use crate::floorplan::{Floorplan, Violation};
use crate::model::Problem;
use crate::objective::{Metrics, Sample, evaluate};

/// The lower rank is the better. The fields are compared in their order, so that a legal floorplan
/// comes before any illegal one.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Rank {
    /// How badly the blocks are placed.
    overflow: f64,
    violations: usize,
    /// The critical delay of an illegal floorplan.
    delay: f64,
    pub cost: f64,
}

impl Rank {
    /// The rank by the checker and the plain evaluator.
    pub fn of(problem: &Problem, floorplan: &Floorplan) -> Self {
        Self::within(Scope::Heat, problem, floorplan)
    }

    /// The same, with only the violations that a stage of this scope answers for.
    pub fn within(scope: Scope, problem: &Problem, floorplan: &Floorplan) -> Self {
        Self::new(
            &scope.check(problem, floorplan),
            &evaluate(problem, floorplan),
        )
    }

    pub fn new(violations: &[Violation], metrics: &Metrics) -> Self {
        let is_of_placement = |violation| Scope::of(violation) == Scope::Placement;
        // The cost says by how much a floorplan is too hot.
        let is_only_hot = violations.iter().all(|own| Scope::of(own) == Scope::Heat);
        let delay = metrics.critical_delay.filter(|_| !is_only_hot);
        Self {
            overflow: f64::from(violations.iter().any(is_of_placement)),
            violations: violations.len(),
            delay: delay.unwrap_or(0.0),
            cost: metrics.cost,
        }
    }

    /// The rank by a stage's own measures.
    pub fn estimated(overflow: f64, cost: f64) -> Self {
        Self {
            overflow,
            cost,
            ..Self::default()
        }
    }

    pub fn is_legal(&self) -> bool {
        self.overflow == 0.0 && self.violations == 0
    }

    /// The first of the items of the best rank.
    pub fn best<T>(items: impl IntoIterator<Item = T>, rank: impl Fn(&T) -> Self) -> Option<T> {
        let ranked = items.into_iter().map(|item| (rank(&item), item));
        let best = ranked.reduce(|best, next| if next.0 < best.0 { next } else { best });
        best.map(|(_, item)| item)
    }
}

impl Sample {
    pub(crate) fn rank(&self) -> Rank {
        Rank::estimated(self.overflow, self.cost)
    }
}
