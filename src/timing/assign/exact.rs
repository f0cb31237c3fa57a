//! Branch and bound, which solves small tasks for good.

use crate::timing::assignment::Assignment;
use crate::timing::circuit::Task;

/// Larger tasks are not tried, and a search that visits more nodes gives up.
const MOST_BLOCKS: usize = 40;
const MOST_NODES: usize = 1_000_000;
/// Below effort 1, the nodes fall with its square, down to this share.
const LEAST_SHARE: f64 = 0.02;

/// The better of `known` and what the search finds.
pub fn improve(known: Assignment, effort: f64) -> Assignment {
    let ceiling = if known.lateness() == 0.0 {
        known.cost()
    } else {
        f64::INFINITY
    };
    let most_nodes = MOST_NODES as f64 * (effort * effort).clamp(LEAST_SHARE, 1.0);
    match Search::run(known.task, ceiling, most_nodes as usize).and_then(|search| search.best) {
        Some(levels) => Assignment::new(known.task, levels),
        None => known,
    }
}

/// The least cost within the limit, or `ceiling` if that is less, provided that it can be proven.
pub fn optimum(task: &Task, ceiling: f64) -> Option<f64> {
    let search = Search::run(task, ceiling, MOST_NODES)?;
    (search.nodes <= MOST_NODES).then_some(search.ceiling)
}

/// Blocks get their levels in topological order, so that each one's arrival is known at once.
struct Search<'a> {
    task: &'a Task<'a>,
    order: Vec<usize>,
    /// The least time after each block, and the least cost of the blocks from each depth on.
    tails: Vec<f64>,
    floors: Vec<f64>,
    levels: Vec<usize>,
    /// The voltage and the arrival of each block that has a level.
    chosen: Vec<Option<(f64, f64)>>,
    ceiling: f64,
    best: Option<Vec<usize>>,
    nodes: usize,
    most_nodes: usize,
}

impl<'a> Search<'a> {
    fn run(task: &'a Task<'a>, ceiling: f64, most_nodes: usize) -> Option<Self> {
        let blocks = task.circuit.blocks();
        if blocks > MOST_BLOCKS {
            return None;
        }
        let order: Vec<usize> = task.circuit.forward.blocks().collect();
        let times = task.least_times();
        let mut floors = vec![0.0; blocks + 1];
        for (depth, &block) in order.iter().enumerate().rev() {
            let [head, tail] = times[block];
            let least = (task.circuit.levels[block].iter().zip(&task.costs[block]))
                .filter(|(level, _)| head + level.delay + tail <= task.limit)
                .fold(f64::INFINITY, |least, (_, &cost)| least.min(cost));
            floors[depth] = floors[depth + 1] + least;
        }
        let mut search = Self {
            task,
            order,
            tails: times.iter().map(|times| times[1]).collect(),
            floors,
            levels: vec![0; blocks],
            chosen: vec![None; blocks],
            ceiling,
            best: None,
            nodes: 0,
            most_nodes,
        };
        search.branch(0, 0.0);
        Some(search)
    }

    fn branch(&mut self, depth: usize, cost: f64) {
        self.nodes += 1;
        if self.nodes > self.most_nodes || cost + self.floors[depth] >= self.ceiling {
            return;
        }
        let Some(&block) = self.order.get(depth) else {
            (self.ceiling, self.best) = (cost, Some(self.levels.clone()));
            return;
        };
        for level in 0..self.task.costs[block].len() {
            if let Some((added, arrival)) = self.try_level(block, level) {
                self.levels[block] = level;
                self.chosen[block] =
                    Some((self.task.circuit.levels[block][level].voltage, arrival));
                self.branch(depth + 1, cost + added);
            }
        }
        self.chosen[block] = None;
    }

    /// The level's cost with its shifters to earlier blocks, and its arrival, unless it is too slow.
    fn try_level(&self, block: usize, level: usize) -> Option<(f64, f64)> {
        let Task {
            circuit,
            costs,
            shifter_cost,
            limit,
            ..
        } = self.task;
        let own = circuit.levels[block][level];
        let (mut bits, mut start, mut end) = (0.0, 0.0_f64, 0.0_f64);
        for link in &circuit.inputs[block] {
            if let Some((source, arrival)) = self.chosen[link.other] {
                bits += if source < own.voltage { link.bits } else { 0.0 };
                let time = arrival + self.task.delay(link.signal, source, own.voltage);
                match circuit.signals[link.signal].registered {
                    true => end = end.max(time),
                    false => start = start.max(time),
                }
            }
        }
        let arrival = start + own.delay;
        for link in &circuit.outputs[block] {
            if let Some((sink, _)) = self.chosen[link.other] {
                bits += if own.voltage < sink { link.bits } else { 0.0 };
                end = end.max(arrival + self.task.delay(link.signal, own.voltage, sink));
            }
        }
        (end.max(arrival + self.tails[block]) <= *limit)
            .then_some((costs[block][level] + shifter_cost * bits, arrival))
    }
}
