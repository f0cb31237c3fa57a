//! What the peak temperature weighs. A limit on it becomes a weight, which grows while the limit is
//! missed and shrinks while it is met.

use crate::model::Problem;
use crate::objective::{TEMPERATURE, minds_temperature};

/// The search aims this share of the rise below a limit, since the last steps are not priced anew.
const MARGIN: f64 = 0.015;
/// The weight that stands in for a limit starts here, and stays within these bounds, in units of the
/// wirelength's and the power's together. A greater one only freezes the annealing.
const FIRST_WEIGHT: f64 = 0.15;
const WEIGHTS: [f64; 2] = [0.005, 2.0];
/// Each pricing changes its logarithm by this many times the share by which the aim is missed, but by
/// no more than that.
const ADAPTATION: f64 = 10.0;
const MOST_ADAPTATION: f64 = 0.4;

#[derive(Clone)]
pub struct HeatPrice {
    weight: f64,
    limit_weight: f64,
    unit: f64,
    /// The rise that is aimed at under a limit.
    aim: Option<f64>,
}

impl HeatPrice {
    /// `None` if temperature has neither a weight nor a limit.
    pub fn new(problem: &Problem) -> Option<Self> {
        let (thermal, weights) = (&problem.settings.thermal, &problem.settings.weights);
        minds_temperature(problem).then(|| Self {
            weight: TEMPERATURE.weight(problem),
            limit_weight: FIRST_WEIGHT * f64::from(thermal.limit.is_some()),
            unit: (weights.wirelength + weights.power).max(1.0),
            aim: (thermal.limit).map(|limit| (limit - thermal.ambient) * (1.0 - MARGIN)),
        })
    }

    /// The weight of ln(1 + rise), now that the peak is `rise` over the ambient.
    pub fn at(&mut self, rise: f64) -> f64 {
        if let Some(aim) = self.aim {
            let step = (ADAPTATION * (rise / aim - 1.0)).clamp(-MOST_ADAPTATION, MOST_ADAPTATION);
            self.limit_weight = (self.limit_weight * libm::exp(step)).clamp(WEIGHTS[0], WEIGHTS[1]);
        }
        self.weight + self.unit * self.limit_weight
    }

    /// For a finished floorplan that misses the limit all the same.
    pub fn raise(&mut self) {
        self.limit_weight = 2.0 * self.limit_weight.max(FIRST_WEIGHT);
    }
}
