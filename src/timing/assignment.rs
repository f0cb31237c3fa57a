//! A level for each block, with its cost and slacks kept up to date as levels change.

use super::circuit::Task;
use super::longest::{Longest, later};

/// A block, and the index of one of its levels.
pub type Change = (usize, usize);

#[derive(Clone)]
pub struct Assignment<'a> {
    pub task: &'a Task<'a>,
    levels: Vec<usize>,
    voltages: Vec<f64>,
    cost: f64,
    block_delays: Vec<f64>,
    signal_delays: Vec<f64>,
    /// The longest paths from the start to each block, and from the end back to it.
    heads: Longest,
    tails: Longest,
    /// The levels that the staged changes replaced, and the cost before them.
    staged: Vec<Change>,
    committed_cost: f64,
}

impl<'a> Assignment<'a> {
    pub fn new(task: &'a Task<'a>, levels: Vec<usize>) -> Self {
        let circuit = task.circuit;
        let voltages = circuit.voltages(&levels);
        let block_delays: Vec<f64> = (circuit.levels.iter().zip(&levels))
            .map(|(own, &level)| own[level].delay)
            .collect();
        let signal_delays: Vec<f64> = (circuit.signals.iter().enumerate())
            .map(|(index, signal)| {
                task.delay(
                    index,
                    voltages[signal.from.index()],
                    voltages[signal.to.index()],
                )
            })
            .collect();
        let cost = task.cost(&levels);
        Self {
            task,
            cost,
            heads: circuit.forward.longest(&block_delays, &signal_delays),
            tails: circuit.backward.longest(&block_delays, &signal_delays),
            levels,
            voltages,
            block_delays,
            signal_delays,
            staged: Vec::new(),
            committed_cost: cost,
        }
    }

    pub fn levels(&self) -> &[usize] {
        &self.levels
    }

    pub fn voltage(&self, block: usize) -> f64 {
        self.voltages[block]
    }

    /// With the staged changes.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    pub fn critical_delay(&self) -> f64 {
        self.heads.before(self.task.circuit.forward.end())
    }

    pub fn lateness(&self) -> f64 {
        (self.critical_delay() - self.task.limit).max(0.0)
    }

    /// Meeting the limit comes first, and then the cost.
    pub fn outranks(&self, other: &Self) -> bool {
        (self.lateness(), self.cost) < (other.lateness(), other.cost)
    }

    /// The block before `node` on the longest path to it.
    pub fn upstream(&self, node: usize) -> Option<usize> {
        self.heads
            .latest_input(&self.task.circuit.forward, node, &self.signal_delays)
    }

    /// The block after `block` on the longest path from it.
    pub fn downstream(&self, block: usize) -> Option<usize> {
        self.tails
            .latest_input(&self.task.circuit.backward, block, &self.signal_delays)
    }

    /// What the change would add to the cost.
    #[inline]
    pub fn price(&self, (block, level): Change) -> f64 {
        let Task {
            circuit,
            costs,
            shifter_cost,
            ..
        } = self.task;
        let (old, new) = (self.voltages[block], circuit.levels[block][level].voltage);
        let count = |now: bool, before: bool| f64::from(i8::from(now) - i8::from(before));
        let mut shifters = 0.0;
        for link in &circuit.inputs[block] {
            let source = self.voltages[link.other];
            shifters += link.bits * count(source < new, source < old);
        }
        for link in &circuit.outputs[block] {
            let sink = self.voltages[link.other];
            shifters += link.bits * count(new < sink, old < sink);
        }
        costs[block][level] - costs[block][self.levels[block]] + shifter_cost * shifters
    }

    /// The longest path that would touch the block after the change. This is exact, unless a path
    /// from the block comes back to it by a registered signal.
    #[inline]
    pub fn longest_through(&self, (block, level): Change) -> f64 {
        let circuit = self.task.circuit;
        let level = circuit.levels[block][level];
        let (mut head, mut tail, mut ending) = (0.0, 0.0, 0.0);
        for link in &circuit.inputs[block] {
            let delay = self
                .task
                .delay(link.signal, self.voltages[link.other], level.voltage);
            let time = self.heads.after(link.other) + delay;
            match circuit.signals[link.signal].registered {
                true => ending = later(ending, time),
                false => head = later(head, time),
            }
        }
        for link in &circuit.outputs[block] {
            let delay = self
                .task
                .delay(link.signal, level.voltage, self.voltages[link.other]);
            let registered = circuit.signals[link.signal].registered;
            tail = later(
                tail,
                delay
                    + if registered {
                        0.0
                    } else {
                        self.tails.after(link.other)
                    },
            );
        }
        later(head + level.delay + tail, ending)
    }

    /// Makes a change to the levels and the cost, but not yet to the timing.
    /// [`Self::commit_within`] or [`Self::retract`] must follow.
    #[inline]
    pub fn stage(&mut self, change: Change) {
        self.cost += self.price(change);
        self.staged.push((change.0, self.levels[change.0]));
        self.set_level(change);
    }

    /// The levels that the staged changes replaced, oldest first.
    pub fn staged(&self) -> &[Change] {
        &self.staged
    }

    /// What the staged changes add to the cost.
    pub fn staged_price(&self) -> f64 {
        self.cost - self.committed_cost
    }

    #[inline]
    pub fn retract(&mut self) {
        while let Some(change) = self.staged.pop() {
            self.set_level(change);
        }
        self.cost = self.committed_cost;
    }

    /// Keeps the staged changes if no path then takes longer than `limit`, and says whether it did.
    pub fn commit_within(&mut self, limit: f64) -> bool {
        let circuit = self.task.circuit;
        self.retime();
        self.heads
            .update(&circuit.forward, &self.block_delays, &self.signal_delays);
        let holds = self.critical_delay() <= limit;
        if !holds {
            for index in (0..self.staged.len()).rev() {
                self.set_level(self.staged[index]);
            }
            self.retime();
            self.heads
                .update(&circuit.forward, &self.block_delays, &self.signal_delays);
            self.cost = self.committed_cost;
        }
        self.tails
            .update(&circuit.backward, &self.block_delays, &self.signal_delays);
        self.heads.commit();
        self.tails.commit();
        self.staged.clear();
        self.committed_cost = self.cost;
        holds
    }

    /// Stages and commits one change.
    pub fn apply(&mut self, change: Change, limit: f64) -> bool {
        self.stage(change);
        self.commit_within(limit)
    }

    #[inline]
    fn set_level(&mut self, (block, level): Change) {
        self.levels[block] = level;
        self.voltages[block] = self.task.circuit.levels[block][level].voltage;
    }

    /// Brings the delays of the staged blocks and their signals in line with their levels.
    fn retime(&mut self) {
        let circuit = self.task.circuit;
        for &(block, _) in &self.staged {
            self.block_delays[block] = circuit.levels[block][self.levels[block]].delay;
            self.heads.touch_block(&circuit.forward, block);
            self.tails.touch_block(&circuit.backward, block);
            let inputs = circuit.inputs[block]
                .iter()
                .map(|link| (link.signal, link.other, block));
            let outputs = circuit.outputs[block]
                .iter()
                .map(|link| (link.signal, block, link.other));
            for (signal, from, to) in inputs.chain(outputs) {
                let new = self
                    .task
                    .delay(signal, self.voltages[from], self.voltages[to]);
                let old = std::mem::replace(&mut self.signal_delays[signal], new);
                if old != new {
                    self.heads.touch_signal(&circuit.forward, signal, old, new);
                    self.tails.touch_signal(&circuit.backward, signal, old, new);
                }
            }
        }
    }
}
