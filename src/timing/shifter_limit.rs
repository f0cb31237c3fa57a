//! Keeping an assignment's shifters within the room that there is for them.

use super::assign::{Solver, Thoroughness};
use super::circuit::Task;

const DOUBLINGS: usize = 16;
const HALVINGS: usize = 4;

/// Raises the task's cost of a shifter about as little as brings `levels` down to `capacity`
/// shifters, and returns the levels for that cost.
pub fn limit_shifters(
    solver: &mut Solver,
    task: &mut Task,
    mut levels: Vec<usize>,
    capacity: u64,
    thoroughness: Thoroughness,
) -> Vec<usize> {
    let circuit = task.circuit;
    let needed = circuit.rising_bits(&levels);
    if needed <= capacity {
        return levels;
    }
    let mut too_low = task.shifter_cost;
    let mut price = too_low.max(task.cost(&levels).abs() / needed as f64 / 256.0);
    let mut solve = |price: f64, start: &[usize]| {
        task.shifter_cost = price;
        solver.solve(task, start, thoroughness).levels().to_vec()
    };
    for _ in 0..DOUBLINGS {
        price *= 2.0;
        levels = solve(price, &levels);
        if circuit.rising_bits(&levels) <= capacity {
            break;
        }
        too_low = price;
    }
    for _ in 0..HALVINGS {
        let middle = (too_low + price) / 2.0;
        let found = solve(middle, &levels);
        match circuit.rising_bits(&found) <= capacity {
            true => (price, levels) = (middle, found),
            false => too_low = middle,
        }
    }
    task.shifter_cost = price;
    levels
}
