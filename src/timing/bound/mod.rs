//! A proven lower bound on the cost of a task.

mod programme;

use self::programme::{Programme, Sum};
use super::assign::optimum;
use super::circuit::Task;
use crate::model::Level;

/// The multiplications, and the most iterations, spent on the linear relaxation.
const WORK: usize = 150_000_000;
const MOST_ITERATIONS: usize = 6000;

/// No assignment within the limit costs less than this. One that costs `known` must exist.
/// With an `effort` below 1, the bound comes sooner and is looser.
pub fn lower_bound(task: &Task, known: f64, effort: f64) -> f64 {
    optimum(task, known).unwrap_or_else(|| relaxed_bound(task, effort).min(known))
}

/// The levels that a block can bear in time, as a variable for each step up in voltage.
struct Ladder {
    voltages: Vec<f64>,
    /// Whether the block is at each level or above.
    reaches: Vec<Sum>,
    delay: Sum,
    arrival: Sum,
}

impl Ladder {
    /// Whether the block runs at `voltage` or above.
    fn reaches(&self, voltage: f64) -> Sum {
        let level = self.voltages.partition_point(|&own| own < voltage);
        self.reaches.get(level).cloned().unwrap_or_default()
    }
}

/// The bound of the linear relaxation, in which blocks mix their levels and shifters come in parts.
pub(super) fn relaxed_bound(task: &Task, effort: f64) -> f64 {
    let circuit = task.circuit;
    let mean = |values: Vec<f64>| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        if mean > 0.0 { mean } else { 1.0 }
    };
    // The iteration needs numbers near 1.
    let time = mean(
        circuit
            .levels
            .iter()
            .flatten()
            .map(|level| level.delay)
            .collect(),
    );
    let money = mean(task.costs.concat()) / 4.0;
    let is_timed = task.limit.is_finite();

    let (mut programme, mut objective) = (Programme::default(), Sum::default());
    let mut ladders = Vec::new();
    for (block, [head, tail]) in task.least_times().into_iter().enumerate() {
        let usable: Vec<(&Level, &f64)> = (circuit.levels[block].iter().zip(&task.costs[block]))
            .filter(|(level, _)| head + level.delay + tail <= task.limit)
            .collect();
        let mut ladder = Ladder {
            voltages: usable.iter().map(|(level, _)| level.voltage).collect(),
            reaches: Vec::new(),
            delay: Sum::default(),
            arrival: Sum::default(),
        };
        let mut below = (0.0, 0.0);
        for (level, &cost) in usable {
            let step = match ladder.reaches.last() {
                None => Sum::constant(1.0),
                Some(lower) => {
                    let step = programme.variable(0.0, 1.0);
                    programme.require(lower.clone().plus(-1.0, &step));
                    step
                }
            };
            ladder.delay = ladder.delay.plus((level.delay - below.0) / time, &step);
            objective = objective.plus((cost - below.1) / money, &step);
            ladder.reaches.push(step);
            below = (level.delay, cost);
        }
        if is_timed {
            ladder.arrival = programme.variable(head / time, (task.limit - tail) / time);
            programme.require(
                Sum::constant(-head / time)
                    .plus(1.0, &ladder.arrival)
                    .plus(-1.0, &ladder.delay),
            );
        }
        ladders.push(ladder);
    }
    for (signal, &[plain, shifted]) in circuit.signals.iter().zip(&task.delays) {
        let (source, sink) = (&ladders[signal.from.index()], &ladders[signal.to.index()]);
        let rises = programme.variable(0.0, 1.0);
        objective = objective.plus(task.shifter_cost * f64::from(signal.bits) / money, &rises);
        for (&voltage, reaches) in sink.voltages.iter().zip(&sink.reaches) {
            let is_certain = source
                .voltages
                .first()
                .is_some_and(|&lowest| lowest >= voltage);
            if !is_certain {
                programme.require(
                    rises
                        .clone()
                        .plus(1.0, &source.reaches(voltage))
                        .plus(-1.0, reaches),
                );
            }
        }
        if is_timed {
            let needed = match signal.registered {
                true => Sum::constant(task.limit / time),
                false => sink.arrival.clone().plus(-1.0, &sink.delay),
            };
            let delay = Sum::constant(plain / time).plus((shifted - plain) / time, &rises);
            programme.require(needed.plus(-1.0, &source.arrival).plus(-1.0, &delay));
        }
    }
    money * programme.lower_bound(&objective, (WORK as f64 * effort) as usize, MOST_ITERATIONS)
}
