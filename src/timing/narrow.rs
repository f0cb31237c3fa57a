//! Narrowing the blocks' choices, so that an assigner obeys rules of which it knows nothing.

use super::assign::{Solver, Thoroughness};
use super::circuit::{Circuit, Task};
use crate::model::{Assigner, BlockId, PowerModel};

/// What a number of voltages, or a voltage for a group, is judged with.
const CARE: Thoroughness = Thoroughness::Local(400);

/// Leaves every block the chip voltage alone, or its highest if it lacks that.
pub fn at_chip_voltage(mut power: PowerModel) -> PowerModel {
    power.levels = power
        .blocks()
        .map(|block| vec![*power.baseline_level(block)])
        .collect();
    power
}

/// Leaves the blocks of each group one common voltage: group by group, the one that serves best.
pub fn tie_groups(mut power: PowerModel, groups: &[Vec<BlockId>], lengths: &[f64]) -> PowerModel {
    for group in groups {
        let tied = |voltage: f64| {
            let mut tied = power.clone();
            for block in group {
                tied.levels[block.index()].retain(|level| level.voltage == voltage);
            }
            tied
        };
        let common = (power.levels[group[0].index()]
            .iter()
            .map(|level| level.voltage))
        .filter(|&voltage| {
            group
                .iter()
                .all(|&block| power.level(block, voltage).is_some())
        });
        power = best(common.map(tied), lengths).map_or(power.clone(), |(_, best)| best);
    }
    power
}

/// Drops voltages other than the chip's until at most `most` are left, and each of those lowers the
/// logarithm of the power by at least `worth`. A block's last voltage stays.
pub fn thin_voltages(
    mut power: PowerModel,
    most: usize,
    worth: f64,
    lengths: &[f64],
) -> PowerModel {
    let mut standing = judge(&power, lengths);
    loop {
        let mut voltages: Vec<f64> = power
            .levels
            .iter()
            .flatten()
            .map(|level| level.voltage)
            .collect();
        voltages.retain(|&voltage| voltage != power.chip_voltage);
        voltages.sort_by(f64::total_cmp);
        voltages.dedup();
        let without = |&voltage: &f64| {
            let mut fewer = power.clone();
            for levels in &mut fewer.levels {
                levels.retain(|level| level.voltage != voltage);
            }
            fewer
        };
        let is_needed = |voltage: f64| {
            (power.levels.iter()).any(|levels| levels.iter().all(|level| level.voltage == voltage))
        };
        let spare = Vec::from_iter(voltages.iter().filter(|&&voltage| !is_needed(voltage)));
        // With very many voltages, a few spread over the range stand for all.
        let tried = spare
            .iter()
            .copied()
            .step_by(spare.len().div_ceil(4).max(1));
        match best(tried.map(without), lengths) {
            Some((found, fewer))
                if voltages.len() > most
                    || found.0 <= standing.0 && found.1 < standing.1 * libm::exp(worth) =>
            {
                (standing, power) = (found, fewer);
            }
            _ => return power,
        }
    }
}

fn best(
    models: impl Iterator<Item = PowerModel>,
    lengths: &[f64],
) -> Option<((f64, f64), PowerModel)> {
    (models.map(|model| (judge(&model, lengths), model)))
        .reduce(|best, next| if next.0 < best.0 { next } else { best })
}

/// The lateness and the power of a quick assignment.
fn judge(power: &PowerModel, lengths: &[f64]) -> (f64, f64) {
    let circuit = Circuit::new(power);
    let task = Task::new(&circuit, lengths.iter().copied());
    let found = Solver::new(Assigner::Auto, 0).solve(&task, &circuit.fastest(), CARE);
    (found.lateness(), found.cost())
}
