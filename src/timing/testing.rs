//! Random timing problems, and the plain answers to them.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{BlockId, Level, PowerModel, ShifterCell, Signal, SignalGraph, Timing};

#[derive(Clone, Copy, PartialEq)]
pub enum Wiring {
    /// Each block drives at most one other.
    Trees,
    /// Paths part and meet again, and registered signals lead anywhere.
    Tangle,
}

/// A model whose tables need not be convex, and a length for each of its signals. The cycle time
/// lies between the critical delays at the highest and at the lowest voltages.
pub fn random_model(seed: u64, blocks: usize, wiring: Wiring) -> (PowerModel, Vec<f64>) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut power = PowerModel::new(1.5, (0..blocks).map(|_| random_levels(rng)).collect());
    for from in 0..blocks {
        let parent = rng.random_range(from..blocks);
        for to in (0..blocks).filter(|&to| to != from) {
            let registered = wiring == Wiring::Tangle && (to < from || rng.random_bool(0.1));
            let is_wired = match wiring {
                Wiring::Trees => to == parent,
                Wiring::Tangle => {
                    rng.random_bool((if registered { 0.7 } else { 3.0 } / blocks as f64).min(1.0))
                }
            };
            let [from, to] = [from, to].map(|block| BlockId(block as u32));
            power.signals.extend(is_wired.then(|| Signal {
                from,
                to,
                bits: rng.random_range(1..4),
                registered,
                delay: f64::from((from.0 + to.0) % 2),
            }));
        }
    }
    let lengths: Vec<f64> = power
        .signals
        .iter()
        .map(|_| f64::from(rng.random_range(0..8)))
        .collect();
    power.level_shifter = Some(ShifterCell {
        anywhere: false,
        width: 1.0,
        height: 0.5,
        delay: 2.0,
        power: 1.0,
    });
    power.timing = Some(Timing {
        cycle_time: 1.0,
        wire_delay: 0.5,
    });
    let highest: Vec<usize> = power.levels.iter().map(|levels| levels.len() - 1).collect();
    let [fast, slow] = [highest, vec![0; blocks]].map(|levels| judge(&power, &lengths, &levels).0);
    let cycle_time = (fast + rng.random_range(0.0..0.8) * (slow - fast)).ceil();
    power.timing = Some(Timing {
        cycle_time,
        wire_delay: 0.5,
    });
    (power, lengths)
}

fn random_levels(rng: &mut ChaCha8Rng) -> Vec<Level> {
    let mut level = Level {
        voltage: 1.5,
        power: f64::from(rng.random_range(30..60)),
        delay: f64::from(rng.random_range(2..10)),
        leakage: None,
    };
    let mut levels = vec![level];
    for voltage in [1.2, 0.9] {
        level = Level {
            voltage,
            power: level.power - f64::from(rng.random_range(1..15)),
            delay: level.delay + f64::from(rng.random_range(1..9)),
            leakage: None,
        };
        levels.extend(rng.random_bool(0.8).then_some(level));
    }
    levels.reverse();
    levels
}

/// The critical delay and the power of `levels`, by the model's own analysis.
pub fn judge(power: &PowerModel, lengths: &[f64], levels: &[usize]) -> (f64, f64) {
    let chosen: Vec<Level> = power
        .levels
        .iter()
        .zip(levels)
        .map(|(own, &level)| own[level])
        .collect();
    let mut total: f64 = chosen.iter().map(|level| level.power).sum();
    let mut wires = Vec::new();
    for (signal, length) in power.signals.iter().zip(lengths) {
        let rises = chosen[signal.from.index()].voltage < chosen[signal.to.index()].voltage;
        let cell = power.level_shifter.filter(|_| rises);
        total += cell.map_or(0.0, |cell| cell.power * f64::from(signal.bits));
        let wire = power.timing.unwrap().wire_delay * length;
        wires.push(signal.delay + wire + cell.map_or(0.0, |cell| cell.delay));
    }
    let delays: Vec<f64> = chosen.iter().map(|level| level.delay).collect();
    let graph = SignalGraph::new(chosen.len(), &power.signals).unwrap();
    (graph.arrivals(&delays, &wires).critical_delay, total)
}

/// The least power within the cycle time, by trying every assignment.
pub fn brute_force(power: &PowerModel, lengths: &[f64]) -> f64 {
    let count: usize = power.levels.iter().map(Vec::len).product();
    let digits = |mut number: usize| {
        let digit = |own: &Vec<Level>| {
            let digit = number % own.len();
            number /= own.len();
            digit
        };
        power.levels.iter().map(digit).collect::<Vec<usize>>()
    };
    (0..count)
        .map(|number| judge(power, lengths, &digits(number)))
        .filter(|&(delay, _)| delay <= power.timing.unwrap().cycle_time)
        .fold(f64::INFINITY, |least, (_, power)| least.min(power))
}
