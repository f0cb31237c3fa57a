//! The cost terms whose metrics can be zero. Their sum is `metrics.extra_cost`.

use super::Metrics;
use crate::model::Problem;

/// Adds `weight` x ln(1 + metric / `scale`) to the cost. The scale depends only on the inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExtraTerm {
    pub weight: f64,
    pub scale: f64,
}

impl ExtraTerm {
    /// In pairs of neighbours per block.
    pub fn fragmentation(problem: &Problem) -> Self {
        Self {
            weight: problem.settings.weights.fragmentation,
            scale: problem.design.blocks.len() as f64,
        }
    }

    /// In sides of a square of the blocks' area.
    pub fn pin_distance(problem: &Problem) -> Self {
        Self {
            weight: problem.settings.weights.pin_distance,
            scale: problem.design.block_area().sqrt(),
        }
    }

    /// In thousandths of the chip voltage, so that any drop that matters is priced by its logarithm.
    pub fn ir_drop(problem: &Problem) -> Self {
        Self {
            weight: problem.settings.weights.ir_drop,
            scale: 1e-3 * problem.chip_voltage(),
        }
    }

    /// In hundredths of the blocks' area.
    pub fn decap(problem: &Problem) -> Self {
        Self {
            weight: problem.settings.weights.decap,
            scale: 0.01 * problem.design.block_area(),
        }
    }

    pub fn cost(self, metric: f64) -> f64 {
        self.weight * libm::log1p(metric / self.scale)
    }

    /// The derivative of [`cost`](Self::cost).
    pub fn slope(self, metric: f64) -> f64 {
        self.weight / (self.scale + metric)
    }
}

/// The sum of the terms that have both a weight and a metric, if there are any.
pub(super) fn cost(problem: &Problem, metrics: &Metrics) -> Option<f64> {
    let fragmentation = metrics.fragmentation.map(|pairs| pairs as f64);
    [
        (ExtraTerm::fragmentation(problem), fragmentation),
        (ExtraTerm::pin_distance(problem), metrics.pin_distance),
        (ExtraTerm::ir_drop(problem), metrics.ir_drop_estimate),
        (ExtraTerm::decap(problem), metrics.decap_estimate),
    ]
    .into_iter()
    .filter(|(term, _)| term.weight > 0.0)
    .filter_map(|(term, metric)| Some(term.cost(metric?)))
    .reduce(|sum, cost| sum + cost)
}

#[cfg(test)]
mod tests {
    use crate::model::{Coordinate, SupplyPin};
    use crate::result::evaluate;
    use crate::result::testing::{assert_close, example};

    #[test]
    fn weighted_terms_add_to_the_cost() {
        let (mut problem, floorplan) = example();
        problem.settings.supplies.pins = vec![SupplyPin {
            x: Coordinate::Share(1.0),
            y: Coordinate::Length(5.0),
        }];
        let plain = evaluate(&problem, &floorplan);
        assert_eq!((plain.pin_distance, plain.extra_cost), (Some(7.0), None));

        problem.settings.weights.fragmentation = 2.0;
        problem.settings.weights.pin_distance = 0.5;
        let metrics = evaluate(&problem, &floorplan);
        // io borders on both cpu and l2.
        assert_eq!((metrics.fragmentation, metrics.regions), (Some(2), Some(2)));
        let extra = 2.0 * (1.0 + 2.0 / 3.0_f64).ln() + 0.5 * (1.0 + 7.0 / 24.0_f64.sqrt()).ln();
        assert_close(metrics.extra_cost.unwrap(), extra);
        assert_close(metrics.cost, plain.cost + extra);
    }
}
