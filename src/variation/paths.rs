//! The longest path of a floorplan whose blocks are slower or faster than stated.

use crate::floorplan::TimingAnalysis;
use crate::model::{PowerModel, SignalGraph};

pub struct Paths {
    /// Each block comes after all that feed it.
    stages: Vec<Stage>,
}

struct Stage {
    block: usize,
    delay: f64,
    outputs: Vec<Output>,
}

struct Output {
    sink: usize,
    is_registered: bool,
    delay: f64,
    /// The parts of that which vary: the signal's own with its source, and its shifter's with its sink.
    at_source: f64,
    at_sink: f64,
}

/// A time, and how fast it grows along a line.
#[derive(Clone, Copy, Default)]
pub struct Arrival {
    pub time: f64,
    pub slope: f64,
}

impl Paths {
    pub fn new(power: &PowerModel, plain: &TimingAnalysis) -> Option<Self> {
        let graph = SignalGraph::new(plain.block_delays.len(), &power.signals).ok()?;
        let output = |&index: &usize| {
            let signal = power.signals[index];
            let shifter = plain.routes[index].by_way_of.and(power.level_shifter);
            Output {
                sink: signal.to.index(),
                is_registered: signal.registered,
                delay: plain.signal_delays[index],
                at_source: signal.delay,
                at_sink: shifter.map_or(0.0, |cell| cell.delay),
            }
        };
        let stage = |&block: &usize| Stage {
            block,
            delay: plain.block_delays[block],
            outputs: graph.outgoing[block].iter().map(output).collect(),
        };
        Some(Self {
            stages: graph.order.iter().map(stage).collect(),
        })
    }

    /// The most delay that varies with each block on any one path through it.
    pub fn varying_delays(&self) -> Vec<f64> {
        let (mut shifters, mut delays) =
            (vec![0.0; self.stages.len()], vec![0.0; self.stages.len()]);
        for stage in &self.stages {
            let mut own = 0.0_f64;
            for output in &stage.outputs {
                own = own.max(output.at_source);
                shifters[output.sink] = output.at_sink.max(shifters[output.sink]);
            }
            delays[stage.block] = stage.delay + own;
        }
        delays.iter().zip(shifters).map(|(a, b)| a + b).collect()
    }

    /// The critical delay if each block is slower by its share in `slowing`.
    pub fn critical_delay(&self, slowing: &[f64]) -> f64 {
        self.longest(slowing, slowing).time
    }

    /// The same, with its slope as the shares move along `direction`.
    pub fn longest(&self, slowing: &[f64], direction: &[f64]) -> Arrival {
        let mut inputs = vec![Arrival::default(); self.stages.len()];
        let mut longest = Arrival::default();
        for stage in &self.stages {
            let (input, share, rate) = (
                inputs[stage.block],
                slowing[stage.block],
                direction[stage.block],
            );
            let ready = Arrival {
                time: input.time + stage.delay * (1.0 + share),
                slope: input.slope + stage.delay * rate,
            };
            if ready.time > longest.time {
                longest = ready;
            }
            for output in &stage.outputs {
                let change = output.at_source * share + output.at_sink * slowing[output.sink];
                let time = ready.time + (output.delay + change);
                let latest = match output.is_registered {
                    true => &mut longest,
                    false => &mut inputs[output.sink],
                };
                if time > latest.time {
                    let own = output.at_source * rate + output.at_sink * direction[output.sink];
                    *latest = Arrival {
                        time,
                        slope: ready.slope + own,
                    };
                }
            }
        }
        longest
    }
}
