//! Directed signals between blocks, the shifters that they may need, and the cycle time.

use serde::{Deserialize, Serialize};

use super::BlockId;

/// Wires from one block to another. A pair of blocks has at most one signal in each direction.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Signal {
    /// The source.
    pub from: BlockId,
    /// The sink.
    pub to: BlockId,
    /// The number of wires.
    pub bits: u32,
    /// Whether the signal ends a path, instead of feeding its sink.
    pub registered: bool,
    /// The time that it takes besides that of its wire and its shifters.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub delay: f64,
}

pub fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timing {
    pub cycle_time: f64,
    /// Per unit of length.
    pub wire_delay: f64,
}

/// The cell that each bit of a signal needs on its way from a lower to a higher voltage.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShifterCell {
    pub width: f64,
    pub height: f64,
    pub delay: f64,
    pub power: f64,
    /// Whether it may lie in any island. It may in a result that does not say, as those of 0.1 do not.
    #[serde(default = "unrestricted")]
    pub anywhere: bool,
}

/// What a rule on where cells may lie is, in a result from before that rule.
pub fn unrestricted() -> bool {
    true
}

/// The signals as a graph over the blocks, in which the unregistered ones form no loop.
#[derive(Clone, Debug)]
pub struct SignalGraph<'a> {
    signals: &'a [Signal],
    /// Each block comes after all that feed it.
    pub order: Vec<usize>,
    /// The signals that leave each block.
    pub outgoing: Vec<Vec<usize>>,
}

/// When each block's outputs are ready, and the path that takes longest.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrivals {
    pub at: Vec<f64>,
    pub critical_delay: f64,
    /// The block at which the critical path starts.
    pub start: usize,
    /// The signals along the critical path. Only the last can be registered.
    pub path: Vec<usize>,
}

impl<'a> SignalGraph<'a> {
    /// The error lists the signals around a loop.
    pub fn new(blocks: usize, signals: &'a [Signal]) -> Result<Self, Vec<usize>> {
        let mut outgoing = vec![Vec::new(); blocks];
        let mut waiting = vec![0_usize; blocks];
        for (index, signal) in signals.iter().enumerate() {
            outgoing[signal.from.index()].push(index);
            waiting[signal.to.index()] += usize::from(!signal.registered);
        }
        let mut order: Vec<usize> = (0..blocks).filter(|&block| waiting[block] == 0).collect();
        let mut next = 0;
        while let Some(&block) = order.get(next) {
            next += 1;
            let leaving = outgoing[block].iter().map(|&index| signals[index]);
            for signal in leaving.filter(|signal| !signal.registered) {
                waiting[signal.to.index()] -= 1;
                if waiting[signal.to.index()] == 0 {
                    order.push(signal.to.index());
                }
            }
        }
        if order.len() < blocks {
            return Err(find_loop(signals, &waiting));
        }
        Ok(Self {
            signals,
            order,
            outgoing,
        })
    }

    /// Static timing analysis, given the delay of each block and of each signal.
    pub fn arrivals(&self, block_delays: &[f64], signal_delays: &[f64]) -> Arrivals {
        let mut at = vec![0.0; self.order.len()];
        let mut latest_input = vec![None; self.order.len()];
        let (mut critical_delay, mut start, mut last) = (f64::NEG_INFINITY, 0, None);
        for &block in &self.order {
            at[block] += block_delays[block];
            if at[block] > critical_delay {
                (critical_delay, start, last) = (at[block], block, latest_input[block]);
            }
            for &index in &self.outgoing[block] {
                let (signal, time) = (self.signals[index], at[block] + signal_delays[index]);
                let sink = signal.to.index();
                if signal.registered && time > critical_delay {
                    (critical_delay, last) = (time, Some(index));
                } else if !signal.registered && time > at[sink] {
                    (at[sink], latest_input[sink]) = (time, Some(index));
                }
            }
        }
        let mut path = Vec::new();
        while let Some(index) = last {
            path.push(index);
            start = self.signals[index].from.index();
            last = latest_input[start];
        }
        path.reverse();
        Arrivals {
            at,
            critical_delay,
            start,
            path,
        }
    }

    /// For each block, the longest time from its outputs to the end of a path.
    pub fn tails(&self, block_delays: &[f64], signal_delays: &[f64]) -> Vec<f64> {
        let mut tails = vec![0.0_f64; self.order.len()];
        for &block in self.order.iter().rev() {
            for &index in &self.outgoing[block] {
                let Signal { to, registered, .. } = self.signals[index];
                let beyond = match registered {
                    true => 0.0,
                    false => block_delays[to.index()] + tails[to.index()],
                };
                tails[block] = tails[block].max(signal_delays[index] + beyond);
            }
        }
        tails
    }
}

/// Every block that still waits is fed by another that does, so walking back must come round.
fn find_loop(signals: &[Signal], waiting: &[usize]) -> Vec<usize> {
    let mut feeder = vec![0; waiting.len()];
    for (index, signal) in signals.iter().enumerate().rev() {
        if !signal.registered && waiting[signal.from.index()] > 0 {
            feeder[signal.to.index()] = index;
        }
    }
    let mut block = waiting.iter().take_while(|&&count| count == 0).count();
    let (mut walk, mut seen_at) = (Vec::new(), vec![None; waiting.len()]);
    while seen_at[block].is_none() {
        seen_at[block] = Some(walk.len());
        walk.push(feeder[block]);
        block = signals[feeder[block]].from.index();
    }
    let mut around = walk.split_off(seen_at[block].unwrap_or(0));
    around.reverse();
    around
}

#[cfg(test)]
mod tests {
    use super::*;

    fn signals(list: &[(u32, u32, bool)]) -> Vec<Signal> {
        let signal = |&(from, to, registered)| Signal {
            from: BlockId(from),
            to: BlockId(to),
            bits: 1,
            registered,
            delay: 0.0,
        };
        list.iter().map(signal).collect()
    }

    #[test]
    fn a_loop_is_listed_without_what_hangs_on_it() {
        let list = signals(&[(2, 0, false), (1, 2, false), (2, 3, false), (3, 1, false)]);
        assert_eq!(SignalGraph::new(4, &list).unwrap_err(), [2, 3, 1]);
        let list = signals(&[(1, 1, false)]);
        assert_eq!(SignalGraph::new(2, &list).unwrap_err(), [0]);
    }

    #[test]
    fn a_registered_signal_ends_a_path_and_feeds_nothing() {
        let list = signals(&[(0, 1, false), (1, 0, true), (2, 1, false)]);
        let graph = SignalGraph::new(3, &list).unwrap();
        let (blocks, wires) = ([5.0, 7.0, 1.0], [2.0, 3.0, 4.0]);
        let arrivals = graph.arrivals(&blocks, &wires);
        assert_eq!(arrivals.at, [5.0, 14.0, 1.0]);
        assert_eq!(arrivals.critical_delay, 17.0);
        assert_eq!((arrivals.start, arrivals.path), (0, vec![0, 1]));
        assert_eq!(graph.tails(&blocks, &wires), [12.0, 3.0, 14.0]);
    }
}
