//! The guard that keeps the last pass from doing harm.

use super::wires::Wires;
use crate::model::Problem;
use crate::result::{Floorplan, check, evaluate};

/// The cheapest legal floorplan so far, by the plain evaluator.
pub struct Best<'a> {
    pub problem: &'a Problem,
    pub floorplan: Floorplan,
    /// Infinite while the floorplan is illegal.
    pub cost: f64,
}

impl<'a> Best<'a> {
    pub fn new(problem: &'a Problem, floorplan: Floorplan) -> Self {
        let cost = match check(problem, &floorplan).is_empty() {
            true => evaluate(problem, &floorplan).cost,
            false => f64::INFINITY,
        };
        Self {
            problem,
            floorplan,
            cost,
        }
    }

    /// The cost near the floorplan.
    pub fn wires(&self) -> Wires {
        Wires::new(
            self.problem,
            &self.floorplan,
            &evaluate(self.problem, &self.floorplan),
        )
    }

    /// Keeps `floorplan` if it is legal and cheaper.
    pub fn offer(&mut self, floorplan: Floorplan) -> bool {
        let cost = evaluate(self.problem, &floorplan).cost;
        let is_better = cost < self.cost && check(self.problem, &floorplan).is_empty();
        if is_better {
            (self.floorplan, self.cost) = (floorplan, cost);
        }
        is_better
    }
}
