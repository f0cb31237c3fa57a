//! Incremental static timing analysis: longest paths that follow changes in the delays.

use crate::model::{Signal, SignalGraph};

/// A step along a signal, or with no delay from a block that drives nothing to the end.
#[derive(Clone, Copy, Debug)]
struct Hop {
    node: u32,
    signal: u32,
}

const NO_SIGNAL: u32 = u32::MAX;

/// The blocks and one more node, at which all paths end. Registered signals lead there.
#[derive(Clone, Debug)]
pub struct Dag {
    /// The nodes in topological order, and each node's place in it.
    order: Vec<usize>,
    ranks: Vec<usize>,
    before: Vec<Vec<Hop>>,
    after: Vec<Vec<Hop>>,
    /// The nodes that each signal leaves and enters.
    ends: Vec<[usize; 2]>,
}

impl Dag {
    pub fn new(graph: &SignalGraph, signals: &[Signal]) -> Self {
        let end = graph.order.len();
        let ends: Vec<[usize; 2]> = (signals.iter())
            .map(|signal| {
                [
                    signal.from.index(),
                    if signal.registered {
                        end
                    } else {
                        signal.to.index()
                    },
                ]
            })
            .collect();
        let last_blocks = (0..end).filter(|&block| graph.outgoing[block].is_empty());
        let (mut before, mut after) = (vec![Vec::new(); end + 1], vec![Vec::new(); end + 1]);
        for ([from, to], signal) in (ends.iter().copied().zip(0..))
            .chain(last_blocks.map(|block| ([block, end], NO_SIGNAL)))
        {
            before[to].push(Hop {
                node: from as u32,
                signal,
            });
            after[from].push(Hop {
                node: to as u32,
                signal,
            });
        }
        let order: Vec<usize> = graph.order.iter().copied().chain([end]).collect();
        let mut ranks = vec![0; end + 1];
        for (rank, &node) in order.iter().enumerate() {
            ranks[node] = rank;
        }
        Self {
            order,
            ranks,
            before,
            after,
            ends,
        }
    }

    pub fn reversed(&self) -> Self {
        Self {
            order: self.order.iter().rev().copied().collect(),
            ranks: self.ranks.iter().map(|rank| self.end() - rank).collect(),
            before: self.after.clone(),
            after: self.before.clone(),
            ends: self.ends.iter().map(|&[from, to]| [to, from]).collect(),
        }
    }

    /// The node at which all paths end.
    pub fn end(&self) -> usize {
        self.order.len() - 1
    }

    /// The blocks in topological order.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.order
            .iter()
            .copied()
            .filter(|&node| node != self.end())
    }

    /// The longest paths for the given delays of the blocks and of the signals.
    pub fn longest(&self, blocks: &[f64], signals: &[f64]) -> Longest {
        let mut longest = Longest {
            times: vec![Times::default(); self.order.len()],
            stale: vec![0; self.order.len().div_ceil(64)],
            replaced: Vec::new(),
        };
        for &node in &self.order {
            longest.times[node] = longest.recompute(self, node, blocks, signals);
        }
        longest
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Times {
    before: f64,
    after: f64,
}

/// The longest path up to each node of a [`Dag`]. Changes since the last commit can be undone.
#[derive(Clone, Debug, PartialEq)]
pub struct Longest {
    times: Vec<Times>,
    /// A bit for each rank whose node must be recomputed.
    stale: Vec<u64>,
    replaced: Vec<(usize, Times)>,
}

impl Longest {
    /// The longest path up to the node, without its own delay.
    #[inline]
    pub fn before(&self, node: usize) -> f64 {
        self.times[node].before
    }

    /// The same with the node's own delay.
    #[inline]
    pub fn after(&self, node: usize) -> f64 {
        self.times[node].after
    }

    /// The block from which the longest path reaches `node`, unless it starts there.
    pub fn latest_input(&self, dag: &Dag, node: usize, signals: &[f64]) -> Option<usize> {
        let is_latest = |hop: &&Hop| {
            self.after(hop.node as usize) + delay(signals, hop.signal) == self.before(node)
        };
        let input = dag.before[node].iter().find(is_latest)?.node as usize;
        (input != dag.end()).then_some(input)
    }

    /// Notes that a block's delay has changed.
    #[inline]
    pub fn touch_block(&mut self, dag: &Dag, block: usize) {
        let rank = dag.ranks[block];
        self.stale[rank / 64] |= 1 << (rank % 64);
    }

    /// Notes that a signal's delay has changed from `old` to `new`.
    #[inline]
    pub fn touch_signal(&mut self, dag: &Dag, signal: usize, old: f64, new: f64) {
        let [from, to] = dag.ends[signal];
        if self.after(from) + old.max(new) >= self.before(to) {
            self.touch_block(dag, to);
        }
    }

    /// Follows the noted changes as far as they matter.
    pub fn update(&mut self, dag: &Dag, blocks: &[f64], signals: &[f64]) {
        for word in 0..self.stale.len() {
            while self.stale[word] != 0 {
                let node = dag.order[64 * word + self.stale[word].trailing_zeros() as usize];
                self.stale[word] &= self.stale[word] - 1;
                let (old, new) = (self.times[node], self.recompute(dag, node, blocks, signals));
                if old == new {
                    continue;
                }
                self.times[node] = new;
                self.replaced.push((node, old));
                let latest = old.after.max(new.after);
                for hop in &dag.after[node] {
                    let (next, rank) = (hop.node as usize, dag.ranks[hop.node as usize]);
                    let matters = latest + delay(signals, hop.signal) >= self.before(next);
                    self.stale[rank / 64] |= u64::from(matters) << (rank % 64);
                }
            }
        }
    }

    #[inline]
    fn recompute(&self, dag: &Dag, node: usize, blocks: &[f64], signals: &[f64]) -> Times {
        let before = (dag.before[node].iter())
            .map(|hop| self.after(hop.node as usize) + delay(signals, hop.signal))
            .fold(0.0, later);
        Times {
            before,
            after: before + delay(blocks, node as u32),
        }
    }

    #[inline]
    pub fn commit(&mut self) {
        self.replaced.clear();
    }

    /// Returns to the last commit. Every noted change must have been followed by an update.
    #[inline]
    pub fn undo(&mut self) {
        while let Some((node, times)) = self.replaced.pop() {
            self.times[node] = times;
        }
    }
}

/// The end node, and the hops to it that are no signals, take no time.
#[inline]
fn delay(delays: &[f64], index: u32) -> f64 {
    delays.get(index as usize).copied().unwrap_or(0.0)
}

/// One instruction, where `f64::max` spends three on NaN.
#[inline]
pub fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
