//! The zero-slack algorithm, with a budget for each crossing.

use super::design::{Design, sum};
use crate::gates::timing::Delay;

const MOST_ROUNDS: usize = 8;
/// A smaller share of the cycle is not worth another round.
const NEGLIGIBLE: f64 = 1e-4;

/// Raises each budget towards its goal, as far as every path still fits the cycle.
pub fn share(design: &Design, delays: &[Delay], budgets: &mut [f64], goals: &[f64]) {
    let cycle = design.clocks.cycle;
    let slacks = |budgets: &[f64]| {
        let lengths = design.analyse(delays, budgets).through_crossings();
        Vec::from_iter(lengths.iter().map(|length| cycle - length))
    };
    for _ in 0..MOST_ROUNDS {
        if budgets
            .iter()
            .zip(goals)
            .all(|(budget, goal)| budget >= goal)
        {
            return;
        }
        let now = slacks(budgets);
        let wish = |own: usize| (goals[own] - budgets[own]).min(now[own]).max(0.0);
        let wishes = Vec::from_iter((0..budgets.len()).map(wish));
        let then = slacks(&sum(budgets, &wishes));
        let mut greatest_refusal = 0.0_f64;
        for (own, &wish) in wishes.iter().enumerate().filter(|&(_, &wish)| wish > 0.0) {
            // Slack is concave in the share that all are granted, so its chord is on the safe side.
            let granted = match then[own] {
                0.0.. => wish,
                shortage => wish * now[own] / (now[own] - shortage),
            };
            budgets[own] = match granted >= goals[own] - budgets[own] {
                true => goals[own],
                false => budgets[own] + granted,
            };
            greatest_refusal = greatest_refusal.max(wish - granted);
        }
        if greatest_refusal < NEGLIGIBLE * cycle {
            return;
        }
    }
}
