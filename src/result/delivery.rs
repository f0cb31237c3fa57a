//! The estimates of IR drop and decap that `weights.ir_drop` and `weights.decap` price.

use super::{Floorplan, Metrics};
use crate::mesh::{Demand, Estimator};
use crate::model::Problem;

/// Sets each of the two metrics that has a weight.
pub(super) fn estimate(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    let weights = &problem.settings.weights;
    let is_wanted = weights.ir_drop > 0.0 || weights.decap > 0.0;
    let Some(estimator) = is_wanted.then(|| Estimator::new(problem)).flatten() else {
        return;
    };
    let die = floorplan.outline;
    let shares = |x: f64, y: f64| [(x / die.width) as f32, (y / die.height) as f32];
    let (mut drop, mut decap) = (0.0_f64, 0.0);
    for (supply, &voltage) in estimator.voltages().iter().enumerate() {
        let mut demand = Demand::NONE;
        for (block, placed) in (0..problem.design.blocks.len()).zip(&floorplan.blocks) {
            if problem.supply_voltage(placed.voltage) == voltage
                && let Some(power) = problem.block_power(block, voltage)
            {
                let rect = placed.rect;
                let (low, high) = (shares(rect.x, rect.y), shares(rect.right(), rect.top()));
                demand.add(low, high, estimator.parts(supply, power));
            }
        }
        if demand != Demand::NONE {
            let (own_drop, own_decap) = estimator.solve(supply, &demand);
            (drop, decap) = (drop.max(own_drop), decap + own_decap);
        }
    }
    metrics.ir_drop_estimate = (weights.ir_drop > 0.0).then_some(drop);
    metrics.decap_estimate = (weights.decap > 0.0).then_some(decap / problem.decap_per_area());
}
