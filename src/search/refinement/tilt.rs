//! The pull of `weights.ir_drop` and `weights.decap` on each block, as ties to posts around it.

use super::body::Pair;
use crate::mesh::Demand;
use crate::model::{Point, Problem};
use crate::result::{Floorplan, PlacedBlock};
use crate::search::incremental_cost::Currents;

/// The share of the die over which the terms' slopes are measured, and then trusted.
const REACH: f64 = 0.1;

/// A net of two pins, from a block's centre to a fixed post.
pub struct Tie {
    pub block: usize,
    pub post: Point,
    pub weight: f64,
}

/// Ties whose cost has the terms' slope. There are none if both weights are 0.
pub fn ties(problem: &Problem, floorplan: &Floorplan) -> Vec<Tie> {
    let voltage = |placed: &PlacedBlock| problem.supply_voltage(placed.voltage);
    let mut voltages: Vec<f64> = floorplan.blocks.iter().map(voltage).collect();
    voltages.sort_by(f64::total_cmp);
    voltages.dedup();
    let Some(currents) = Currents::at(problem, &voltages) else {
        return Vec::new();
    };
    let die = [floorplan.outline.width, floorplan.outline.height];
    let supply =
        |block: usize| voltages.partition_point(|&v| v < voltage(&floorplan.blocks[block]));
    let draw = |demand: &mut Demand, block: usize, shift: Pair| {
        let rect = floorplan.blocks[block].rect;
        let share = |at: Pair| [0, 1].map(|axis| (at[axis] / die[axis] + shift[axis]) as f32);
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
    let ties_of = |block: usize| {
        let cost = |shift: Pair| {
            let mut demand = Demand::NONE;
            draw(&mut demand, block, shift);
            slopes[supply(block)].of(&demand)
        };
        let step = REACH / 2.0;
        let x = (cost([-step, 0.0]) - cost([step, 0.0])) / (REACH * die[0]);
        let y = (cost([0.0, -step]) - cost([0.0, step])) / (REACH * die[1]);
        // A tie pulls equally along both axes, so two diagonal ones make up any force.
        let centre = floorplan.blocks[block].rect.centre();
        [1.0, -1.0].map(|rise| {
            let pull = f64::midpoint(x, rise * y);
            let far = REACH.copysign(pull);
            Tie {
                block,
                post: Point {
                    x: centre.x + far * die[0],
                    y: centre.y + far * rise * die[1],
                },
                weight: pull.abs(),
            }
        })
    };
    (0..floorplan.blocks.len()).flat_map(ties_of).collect()
}
