//! The estimates of IR drop and decap. The two terms share one map of each supply's current, so
//! where both have a weight, the first measures, tracks and differentiates both.

mod currents;
mod tracker;

pub use self::currents::Currents;
use self::tracker::Delivery;
use super::metrics::Metrics;
use super::term::{Gradient, Term, Tracking, refuse_stacks};
use crate::floorplan::{Floorplan, PlacedBlock};
use crate::mesh::{Demand, Estimator};
use crate::model::{Point, Problem};

pub const IR_DROP: Term = Term {
    key: "ir_drop",
    description: "This weighs the estimated worst static drop (scale: 0.1% of chip voltage).",
    // So small a scale prices any drop that matters by its logarithm.
    scale: Some(|problem| 1e-3 * problem.nominal_voltage()),
    refusal: refuse_stacks,
    measure,
    metric: |_, metrics| metrics.ir_drop_estimate,
    tracking: Tracking::Exact(|on_grid, _| Delivery::boxed(on_grid)),
    gradient: Some(|problem, floorplan, _, gradient| add_anchors(problem, floorplan, gradient)),
};

pub const DECAP: Term = Term {
    key: "decap",
    description: "This weighs the estimated decap area (scale: 1% of block area).",
    scale: Some(|problem| 0.01 * problem.design.block_area()),
    refusal: refuse_stacks,
    measure: |_, _, _| {},
    metric: |_, metrics| metrics.decap_estimate,
    tracking: Tracking::Exact(|on_grid, _| {
        is_decap_alone(on_grid.problem).then(|| Delivery::boxed(on_grid))?
    }),
    gradient: Some(|problem, floorplan, _, gradient| {
        if is_decap_alone(problem) {
            add_anchors(problem, floorplan, gradient);
        }
    }),
};

/// The share of the die over which the terms' slopes are measured, and then trusted.
const REACH: f64 = 0.1;

fn is_decap_alone(problem: &Problem) -> bool {
    problem.settings.weights.ir_drop == 0.0
}

/// Sets each of the two metrics that has a weight.
fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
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

/// Anchor nets around each block, whose cost has the slope of both terms.
fn add_anchors(problem: &Problem, floorplan: &Floorplan, gradient: &mut dyn Gradient) {
    let voltage = |placed: &PlacedBlock| problem.supply_voltage(placed.voltage);
    let mut voltages: Vec<f64> = floorplan.blocks.iter().map(voltage).collect();
    voltages.sort_by(f64::total_cmp);
    voltages.dedup();
    let Some(currents) = Currents::at(problem, &voltages) else {
        return;
    };
    let die = [floorplan.outline.width, floorplan.outline.height];
    let supply =
        |block: usize| voltages.partition_point(|&v| v < voltage(&floorplan.blocks[block]));
    let draw = |demand: &mut Demand, block: usize, shift: [f64; 2]| {
        let rect = floorplan.blocks[block].rect;
        let share = |at: [f64; 2]| [0, 1].map(|axis| (at[axis] / die[axis] + shift[axis]) as f32);
        let parts = currents.parts(block, supply(block));
        demand.add(
            share([rect.x, rect.y]),
            share([rect.right(), rect.top()]),
            parts,
        );
    };
    let mut demands = vec![Demand::NONE; voltages.len()];
    for block in 0..floorplan.blocks.len() {
        draw(&mut demands[supply(block)], block, [0.0; 2]);
    }
    let slopes = currents.slopes(&demands);
    for block in 0..floorplan.blocks.len() {
        let cost = |shift: [f64; 2]| {
            let mut demand = Demand::NONE;
            draw(&mut demand, block, shift);
            slopes[supply(block)].of(&demand)
        };
        let step = REACH / 2.0;
        let x = (cost([-step, 0.0]) - cost([step, 0.0])) / (REACH * die[0]);
        let y = (cost([0.0, -step]) - cost([0.0, step])) / (REACH * die[1]);
        // An anchor net pulls equally along both axes, so two diagonal ones make up any force.
        let centre = floorplan.blocks[block].rect.centre();
        for rise in [1.0, -1.0] {
            let pull = f64::midpoint(x, rise * y);
            let far = REACH.copysign(pull);
            let point = Point {
                x: centre.x + far * die[0],
                y: centre.y + far * rise * die[1],
            };
            gradient.add_anchor(block, point, pull.abs());
        }
    }
}
