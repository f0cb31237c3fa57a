//! Transient simulation at a fixed step, and its adjoint for gradients by capacitance.
//!
//! With D the discrete derivative, the drops d and the feeds' currents j obey
//! `C Dd + G d + j = i` and `R j + L Dj = d`. One factorisation serves every step. The network is
//! reciprocal, so the adjoint is the same simulation, run backwards from rest (Su, Sapatnekar and
//! Nassif, 2003).

use super::nodal::{Factor, Unsolvable};
use super::{Network, Steady, Waveform};

/// The weights of a value and its two predecessors in step x derivative.
pub(super) type Rule = [f64; 3];

/// Gear's second order: stable like backward Euler, without damping the package's ringing away.
const GEAR: Rule = [1.5, -2.0, 0.5];

/// A current that is drawn from several nodes.
#[derive(Clone, Debug)]
pub struct Load {
    /// Each node with its share of the current.
    pub taps: Vec<(u32, f64)>,
    pub current: Waveform,
}

/// Loads over a span of time. The network starts in the steady state of their first values.
#[derive(Clone, Debug)]
pub struct Stimulus {
    pub loads: Vec<Load>,
    pub duration: f64,
}

impl Stimulus {
    fn add_currents(&self, time: f64, currents: &mut [f64]) {
        for Load { taps, current } in &self.loads {
            let current = current.at(time);
            if current != 0.0 {
                for &(node, share) in taps {
                    currents[node as usize] += share * current;
                }
            }
        }
    }

    /// The current drawn from each node at `time`.
    pub fn currents(&self, time: f64, nodes: usize) -> Vec<f64> {
        let mut currents = vec![0.0; nodes];
        self.add_currents(time, &mut currents);
        currents
    }
}

/// A value for every node at every step, the start included.
#[derive(Clone, Debug)]
pub struct Trace {
    nodes: usize,
    /// Step by step.
    pub values: Vec<f64>,
}

impl Trace {
    pub fn steps(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.nodes)
    }

    fn step(&self, step: usize) -> &[f64] {
        &self.values[step * self.nodes..][..self.nodes]
    }
}

/// A network with its decap, factored for one time step.
pub struct Simulator<'a> {
    network: &'a Network,
    steady: &'a Steady,
    rule: Rule,
    step: f64,
    /// Each node's capacitance over the step.
    storage: Vec<f64>,
    factor: Factor,
}

impl<'a> Simulator<'a> {
    /// `decap` adds to each node's capacitance.
    pub fn new(
        network: &'a Network,
        steady: &'a Steady,
        decap: &[f64],
        step: f64,
    ) -> Result<Self, Unsolvable> {
        Self::with_rule(network, steady, decap, step, GEAR)
    }

    pub(super) fn with_rule(
        network: &'a Network,
        steady: &'a Steady,
        decap: &[f64],
        step: f64,
        rule: Rule,
    ) -> Result<Self, Unsolvable> {
        let storage: Vec<f64> = (network.capacitance.iter().zip(decap))
            .map(|(own, added)| (own + added) / step)
            .collect();
        let mut shunts: Vec<f64> = storage.iter().map(|storage| rule[0] * storage).collect();
        for feed in &network.feeds {
            let impedance = feed.resistance + rule[0] * feed.inductance / step;
            shunts[feed.node as usize] += 1.0 / impedance;
        }
        Ok(Self {
            factor: steady.0.with_shunts(&shunts)?,
            network,
            steady,
            rule,
            step,
            storage,
        })
    }

    /// Shows `observe` the drops at each time, from 0 to the stimulus's end.
    pub fn watch(&self, stimulus: &Stimulus, mut observe: impl FnMut(f64, &[f64])) {
        let start = (self.steady).drops(stimulus.currents(0.0, self.network.nodes()));
        observe(0.0, &start);
        let time = |step: usize| step as f64 * self.step;
        self.march(
            start,
            (stimulus.duration / self.step).round() as usize,
            |step, currents| stimulus.add_currents(time(step), currents),
            |step, drops| observe(time(step), drops),
        );
    }

    /// Every drop at every step.
    pub fn record(&self, stimulus: &Stimulus) -> Trace {
        let mut values = Vec::new();
        self.watch(stimulus, |_, drops| values.extend_from_slice(drops));
        Trace {
            nodes: self.network.nodes(),
            values,
        }
    }

    /// The derivative of any function of `drops` by each node's capacitance, given its derivative
    /// by each of the drops.
    pub fn gradient(&self, drops: &Trace, slopes: &Trace) -> Vec<f64> {
        let nodes = self.network.nodes();
        let mut gradient = vec![0.0; nodes];
        // Nothing after the last step that matters has any part in the gradient.
        let matters = |slopes: &[f64]| slopes.iter().any(|&slope| slope != 0.0);
        let last = slopes.steps().rposition(matters).unwrap_or(0);
        let [now, one_ago, two_ago] = self.rule.map(|weight| weight / self.step);
        self.march(
            vec![0.0; nodes],
            last,
            |back, currents| {
                for (current, slope) in currents.iter_mut().zip(slopes.step(last + 1 - back)) {
                    *current += slope;
                }
            },
            |back, adjoint| {
                let [a, b, c] =
                    [0, 1, 2].map(|ago| drops.step((last + 1 - back).saturating_sub(ago)));
                for (node, sum) in gradient.iter_mut().enumerate() {
                    *sum -= adjoint[node] * (now * a[node] + one_ago * b[node] + two_ago * c[node]);
                }
            },
        );
        gradient
    }

    /// Takes steps 1 to `steps` from the steady state `start`.
    fn march(
        &self,
        start: Vec<f64>,
        steps: usize,
        mut add_currents: impl FnMut(usize, &mut [f64]),
        mut observe: impl FnMut(usize, &[f64]),
    ) {
        let [now, one_ago, two_ago] = self.rule;
        let feeds = &self.network.feeds;
        let mut flows: Vec<[f64; 2]> = (feeds.iter())
            .map(|feed| [start[feed.node as usize] / feed.resistance; 2])
            .collect();
        let (mut newer, mut older) = (start.clone(), start);
        for step in 1..=steps {
            // The older drops are not needed again, so their place takes the currents.
            for ((value, newer), storage) in older.iter_mut().zip(&newer).zip(&self.storage) {
                *value = -storage * (one_ago * newer + two_ago * *value);
            }
            add_currents(step, &mut older);
            let impedance = |resistance: f64, inductance| resistance + now * inductance / self.step;
            for (feed, flow) in feeds.iter().zip(&mut flows) {
                let memory = feed.inductance / self.step * (one_ago * flow[0] + two_ago * flow[1]);
                let carried = -memory / impedance(feed.resistance, feed.inductance);
                older[feed.node as usize] -= carried;
                *flow = [carried, flow[0]];
            }
            self.factor.solve(&mut older);
            for (feed, flow) in feeds.iter().zip(&mut flows) {
                flow[0] += older[feed.node as usize] / impedance(feed.resistance, feed.inductance);
            }
            std::mem::swap(&mut newer, &mut older);
            observe(step, &newer);
        }
    }
}
