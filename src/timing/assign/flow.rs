//! Ma's assigner: the convex relaxation, solved as the dual of a minimum-cost flow (chapter 4 of
//! the thesis).
//!
//! Each block may take any delay, at the power on the lower convex hull of its levels, and shifters
//! are left out. The potentials of the flow are the times at which blocks start and finish.

use crate::flow::{ArcId, Network, UNLIMITED};
use crate::model::Level;
use crate::timing::circuit::Task;

/// The steps into which the longest path that matters is divided, and likewise the total power.
const RESOLUTION: f64 = (1_u64 << 30) as f64;
/// A steeper trade of power for time than this is as good as forbidden.
const STEEPEST: f64 = (1_u64 << 40) as f64;

/// The node whose time is 0.
const ORIGIN: usize = 0;

fn start(block: usize) -> usize {
    1 + 2 * block
}

fn finish(block: usize) -> usize {
    2 + 2 * block
}

/// The network is kept, so that a task with other wires starts from the last solution.
#[derive(Clone)]
pub struct Relaxation {
    network: Network,
    /// The time and the power that a step stands for.
    tick: f64,
    quantum: f64,
    least_power: f64,
    signals: Vec<ArcId>,
    deadlines: Vec<ArcId>,
}

impl Relaxation {
    pub fn new(task: &Task) -> Self {
        let circuit = task.circuit;
        let levels = || circuit.levels.iter().flatten();
        let all_delays = levels()
            .map(|level| level.delay)
            .chain(task.delays.iter().map(|d| d[0]));
        let tick = task
            .limit
            .min(all_delays.sum())
            .max(f64::MIN_POSITIVE * RESOLUTION)
            / RESOLUTION;
        let quantum = levels().map(|level| level.power).sum::<f64>() / RESOLUTION / RESOLUTION;
        let mut network = Network::new(start(circuit.blocks()));
        let mut least_power = 0.0;
        for (block, levels) in circuit.levels.iter().enumerate() {
            let hull = convex_hull(levels);
            least_power += hull[hull.len() - 1].power;
            // The power saved by a step of time after each corner; after the last, none.
            let slope = |corner: usize| match hull[corner..] {
                [a, b, ..] => ((a.power - b.power) / (b.delay - a.delay) * tick / quantum)
                    .min(STEEPEST) as i64,
                _ => 0,
            };
            for (corner, level) in hull.iter().enumerate() {
                let capacity = match corner {
                    0 => UNLIMITED,
                    _ => (slope(corner - 1) - slope(corner)).max(0),
                };
                network.add_arc(
                    finish(block),
                    start(block),
                    capacity,
                    -steps(level.delay, tick),
                );
            }
            network.add_arc(start(block), ORIGIN, UNLIMITED, 0);
        }
        let signals = (circuit.signals.iter())
            .map(|signal| {
                let next = if signal.registered {
                    ORIGIN
                } else {
                    start(signal.to.index())
                };
                network.add_arc(next, finish(signal.from.index()), UNLIMITED, 0)
            })
            .collect();
        let deadlines = (0..circuit.blocks())
            .map(|block| network.add_arc(ORIGIN, finish(block), UNLIMITED, 0))
            .collect();
        Self {
            network,
            tick,
            quantum,
            least_power,
            signals,
            deadlines,
        }
    }

    /// The relaxation's least power, or `None` if even the fastest levels miss the limit.
    pub fn solve(&mut self, task: &Task) -> Option<f64> {
        let limit = steps(task.limit, self.tick);
        for ((&arc, signal), delays) in self
            .signals
            .iter()
            .zip(&task.circuit.signals)
            .zip(&task.delays)
        {
            let allowed = if signal.registered { limit } else { 0 };
            self.network
                .set_cost(arc, allowed - steps(delays[0], self.tick));
        }
        for &arc in &self.deadlines {
            self.network.set_cost(arc, limit);
        }
        let cost = self.network.solve().ok()?;
        Some(self.least_power - cost as f64 * self.quantum)
    }

    /// The power that a unit of each signal's delay costs, in the last solution.
    pub fn delay_prices(&self) -> impl Iterator<Item = f64> {
        let price = |&arc: &ArcId| self.network.flow(arc) as f64 * self.quantum / self.tick;
        self.signals.iter().map(price)
    }

    /// For each block, the level of least power that fits the time that the relaxation gives it.
    pub fn round(&mut self, task: &Task) -> Option<Vec<usize>> {
        self.solve(task)?;
        (task.circuit.levels.iter().enumerate())
            .map(|(block, levels)| {
                let time =
                    self.network.potential(finish(block)) - self.network.potential(start(block));
                (0..levels.len())
                    .filter(|&level| steps(levels[level].delay, self.tick) <= time)
                    .min_by(|&a, &b| levels[a].power.total_cmp(&levels[b].power))
            })
            .collect()
    }
}

/// Times far beyond any path that matters are all the same.
fn steps(time: f64, tick: f64) -> i64 {
    (time / tick).min(16.0 * RESOLUTION) as i64
}

/// The corners of the falling part of the lower hull, the fastest first.
fn convex_hull(levels: &[Level]) -> Vec<Level> {
    let mut sorted = levels.to_vec();
    sorted.sort_by(|a, b| {
        a.delay
            .total_cmp(&b.delay)
            .then(a.power.total_cmp(&b.power))
    });
    let mut hull: Vec<Level> = Vec::new();
    for level in sorted {
        if hull.last().is_some_and(|last| last.power <= level.power) {
            continue;
        }
        while let [.., a, b] = hull[..]
            && (a.power - b.power) * (level.delay - b.delay)
                <= (b.power - level.power) * (b.delay - a.delay)
        {
            hull.pop();
        }
        hull.push(level);
    }
    hull
}
