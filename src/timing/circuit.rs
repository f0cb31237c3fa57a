//! The power model as a graph, and the question that an assigner answers on it.

use super::longest::Dag;
use crate::model::{Level, PowerModel, Signal, SignalGraph};

/// A signal, seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub signal: usize,
    /// The block at the other end.
    pub other: usize,
    pub bits: f64,
    /// The signal's own.
    pub delay: f64,
}

/// What stays the same however the blocks are placed.
#[derive(Clone, Debug)]
pub struct Circuit {
    /// Each block's levels by rising voltage.
    pub levels: Vec<Vec<Level>>,
    pub chip_voltage: f64,
    pub signals: Vec<Signal>,
    /// The signals into and out of each block, but for those that stay inside it.
    pub inputs: Vec<Vec<Link>>,
    pub outputs: Vec<Vec<Link>>,
    pub forward: Dag,
    pub backward: Dag,
    /// Infinite without `[timing]`.
    pub cycle_time: f64,
    pub wire_delay: f64,
    pub shifter_delay: f64,
    pub shifter_power: f64,
}

impl Circuit {
    pub fn new(power: &PowerModel) -> Self {
        let blocks = power.levels.len();
        // Without a cycle time no path matters, and signals may form loops.
        let with_paths = |signal: &Signal| Signal {
            registered: signal.registered || power.timing.is_none(),
            ..*signal
        };
        let signals: Vec<Signal> = power.signals.iter().map(with_paths).collect();
        let graph = SignalGraph::new(blocks, &signals).expect("a timed model has no loop");
        let forward = Dag::new(&graph, &signals);
        let (mut inputs, mut outputs) = (vec![Vec::new(); blocks], vec![Vec::new(); blocks]);
        for (
            signal,
            &Signal {
                from,
                to,
                bits,
                delay,
                ..
            },
        ) in power.signals.iter().enumerate()
        {
            let link = |other| Link {
                signal,
                other,
                bits: bits.into(),
                delay,
            };
            if from != to {
                inputs[to.index()].push(link(from.index()));
                outputs[from.index()].push(link(to.index()));
            }
        }
        Self {
            levels: power.levels.clone(),
            chip_voltage: power.chip_voltage,
            signals,
            inputs,
            outputs,
            backward: forward.reversed(),
            forward,
            cycle_time: power
                .timing
                .map_or(f64::INFINITY, |timing| timing.cycle_time),
            wire_delay: power.timing.map_or(0.0, |timing| timing.wire_delay),
            shifter_delay: power.level_shifter.map_or(0.0, |cell| cell.delay),
            shifter_power: power.level_shifter.map_or(0.0, |cell| cell.power),
        }
    }

    pub fn blocks(&self) -> usize {
        self.levels.len()
    }

    /// The signals into and out of the block.
    #[inline]
    pub fn links(&self, block: usize) -> impl Iterator<Item = &Link> {
        self.inputs[block].iter().chain(&self.outputs[block])
    }

    /// The index of the block's level at `voltage`, if it has one.
    pub fn level_at(&self, block: usize, voltage: f64) -> Option<usize> {
        self.levels[block]
            .iter()
            .position(|level| level.voltage == voltage)
    }

    /// Every block at the chip voltage, which needs no shifter, or else at its highest.
    pub fn at_chip_voltage(&self) -> Vec<usize> {
        (0..self.blocks())
            .map(|block| {
                self.level_at(block, self.chip_voltage)
                    .unwrap_or(self.levels[block].len() - 1)
            })
            .collect()
    }

    /// Each block at its least delay, and among equals at the highest voltage.
    pub fn fastest(&self) -> Vec<usize> {
        let fastest = |levels: &Vec<Level>| {
            let by_delay = |&a: &usize, &b: &usize| levels[a].delay.total_cmp(&levels[b].delay);
            (0..levels.len()).rev().min_by(by_delay).unwrap_or(0)
        };
        self.levels.iter().map(fastest).collect()
    }

    pub fn voltages(&self, levels: &[usize]) -> Vec<f64> {
        (self.levels.iter().zip(levels))
            .map(|(own, &level)| own[level].voltage)
            .collect()
    }

    /// The number of bits that go from a lower to a higher voltage.
    pub fn rising_bits(&self, levels: &[usize]) -> u64 {
        let voltages = self.voltages(levels);
        (self.signals.iter())
            .filter(|signal| voltages[signal.from.index()] < voltages[signal.to.index()])
            .map(|signal| u64::from(signal.bits))
            .sum()
    }
}

/// Choose a level for each block, at the least cost, so that no path takes longer than `limit`.
#[derive(Clone, Debug)]
pub struct Task<'a> {
    pub circuit: &'a Circuit,
    /// The cost of each block at each of its levels: its power, unless a caller adds to it.
    pub costs: Vec<Vec<f64>>,
    /// The cost of one shifter.
    pub shifter_cost: f64,
    /// Each signal's delay without shifters, and with them.
    pub delays: Vec<[f64; 2]>,
    pub limit: f64,
}

impl<'a> Task<'a> {
    /// The task for signals of the given lengths, whose shifters cost no detour.
    pub fn new(circuit: &'a Circuit, lengths: impl IntoIterator<Item = f64>) -> Self {
        let powers = |levels: &Vec<Level>| levels.iter().map(|level| level.power).collect();
        let wires = (circuit.signals.iter().zip(lengths))
            .map(|(signal, length)| signal.delay + circuit.wire_delay * length);
        Self {
            circuit,
            costs: circuit.levels.iter().map(powers).collect(),
            shifter_cost: circuit.shifter_power,
            delays: wires
                .map(|wire| [wire, wire + circuit.shifter_delay])
                .collect(),
            // A path that takes exactly the cycle time must not be lost to rounding.
            limit: circuit.cycle_time * (1.0 + 1e-9),
        }
    }

    #[inline]
    pub fn delay(&self, signal: usize, from_voltage: f64, to_voltage: f64) -> f64 {
        self.delays[signal][usize::from(from_voltage < to_voltage)]
    }

    pub fn cost(&self, levels: &[usize]) -> f64 {
        let blocks: f64 = self
            .costs
            .iter()
            .zip(levels)
            .map(|(own, &level)| own[level])
            .sum();
        blocks + self.shifter_cost * self.circuit.rising_bits(levels) as f64
    }

    /// For each block, the least time before its inputs are ready and the least after its outputs
    /// are, whatever the levels.
    pub fn least_times(&self) -> Vec<[f64; 2]> {
        let circuit = self.circuit;
        let blocks: Vec<f64> = (circuit.levels.iter().zip(circuit.fastest()))
            .map(|(own, level)| own[level].delay)
            .collect();
        let signals: Vec<f64> = self.delays.iter().map(|delays| delays[0]).collect();
        let [heads, tails] =
            [&circuit.forward, &circuit.backward].map(|dag| dag.longest(&blocks, &signals));
        (0..circuit.blocks())
            .map(|block| [heads.before(block), tails.before(block)])
            .collect()
    }
}
