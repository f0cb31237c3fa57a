//! A netlist that is ready to be timed between its blocks.

use super::TableOptions;
use crate::gates::timing::{self, Analysis, Circuit, Clocks, Crossing, Delay, Graph, Waves};

/// Sums of delays that differ by less, in ns, differ by rounding alone.
pub const ROUNDING: f64 = 1e-9;

pub struct Design<'a> {
    pub circuit: Circuit<'a>,
    pub clocks: Clocks,
    pub graph: Graph,
    pub blocks: usize,
    pub options: &'a TableOptions,
}

impl Design<'_> {
    /// The worst delays when each block may be at any of its `allowed` corners.
    pub fn calculate(&self, allowed: &[Vec<usize>]) -> (Waves, Vec<Delay>) {
        timing::calculate(&self.circuit, &self.clocks, &self.graph, allowed)
    }

    pub fn analyse<'a>(&'a self, delays: &'a [Delay], wires: &'a [f64]) -> Analysis<'a> {
        Analysis::new(&self.graph, delays, wires)
    }

    pub fn each_crossing(&self, value: impl Fn(&Crossing) -> f64) -> Vec<f64> {
        self.graph.crossings.iter().map(value).collect()
    }

    /// The delay of a shifter on each crossing that `rises` from one block to the other.
    pub fn shifters(&self, rises: impl Fn(usize, usize) -> bool) -> Vec<f64> {
        self.each_crossing(|own| match rises(own.from as usize, own.to as usize) {
            true => self.options.shifter_delay,
            false => 0.0,
        })
    }
}

pub fn sum(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}
