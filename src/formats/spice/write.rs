//! A supply's network as a deck that `ngspice -b` runs. No text of the user's goes into one.

use std::fmt::{self, Write};

use crate::circuit::{Branch, Network, Stimulus};

pub struct Deck<'a> {
    pub voltage: f64,
    pub network: &'a Network,
    /// Each node's name, in letters, digits and underscores.
    pub name: &'a dyn Fn(u32) -> String,
}

impl Deck<'_> {
    /// With `currents` drawn from the nodes. It prints every node's voltage.
    pub fn operating_point(&self, currents: &[f64]) -> String {
        self.text("static drop", |out| {
            for (index, feed) in self.network.feeds.iter().enumerate() {
                let node = (self.name)(feed.node);
                writeln!(out, "Rpad{index} vdd {node} {:e}", feed.resistance)?;
            }
            for (node, current) in nonzero(currents) {
                writeln!(out, "I{node} {} 0 {current:e}", (self.name)(node))?;
            }
            writeln!(out, ".op")
        })
    }

    /// With `decap` farads more at each node. It prints `lowest`, the least voltage of `watched`.
    pub fn transient(&self, decap: &[f64], stimulus: &Stimulus, step: f64, watched: u32) -> String {
        self.text("switching noise", |out| {
            for (index, feed) in self.network.feeds.iter().enumerate() {
                let node = (self.name)(feed.node);
                writeln!(out, "Rpad{index} vdd pad{index} {:e}", feed.resistance)?;
                writeln!(out, "Lpad{index} pad{index} {node} {:e}", feed.inductance)?;
            }
            for (kind, farads) in [("mesh", &self.network.capacitance[..]), ("decap", decap)] {
                for (node, farads) in nonzero(farads) {
                    writeln!(out, "C{kind}{node} {} 0 {farads:e}", (self.name)(node))?;
                }
            }
            writeln!(
                out,
                "* Each load's amperes are a voltage, which its nodes share out."
            )?;
            for (index, load) in stimulus.loads.iter().enumerate() {
                writeln!(out, "Vload{index} load{index} 0 PWL(")?;
                for (time, current) in load.current.corners() {
                    writeln!(out, "+ {time:e} {current:e}")?;
                }
                writeln!(out, "+ )")?;
                for (tap, &(node, share)) in load.taps.iter().enumerate() {
                    let node = (self.name)(node);
                    writeln!(out, "G{index}_{tap} {node} 0 load{index} 0 {share:e}")?;
                }
            }
            writeln!(out, ".tran {step:e} {:e} 0 {step:e}", stimulus.duration)?;
            writeln!(out, ".meas tran lowest min v({})", (self.name)(watched))
        })
    }

    fn text(&self, subject: &str, rest: impl Fn(&mut String) -> fmt::Result) -> String {
        let write = |out: &mut String| {
            let voltage = self.voltage;
            writeln!(out, "* voltplan: {subject} on the {voltage:?} V supply")?;
            writeln!(out, "Vdd vdd 0 {voltage:?}")?;
            for (index, Branch { ends, conductance }) in self.network.branches.iter().enumerate() {
                let [from, to] = ends.map(self.name);
                writeln!(out, "R{index} {from} {to} {:e}", 1.0 / conductance)?;
            }
            rest(out)?;
            writeln!(out, ".end")
        };
        let mut text = String::new();
        write(&mut text).expect("memory takes any write");
        text
    }
}

fn nonzero(values: &[f64]) -> impl Iterator<Item = (u32, f64)> {
    (0..)
        .zip(values.iter().copied())
        .filter(|&(_, value)| value != 0.0)
}
