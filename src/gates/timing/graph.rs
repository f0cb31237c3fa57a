//! Every timed path as a walk from one start to one end, and the signals between blocks that it uses.

use std::collections::BTreeMap;

use super::circuit::{Circuit, Hop};
use super::clocks::Clocks;
use crate::gates::library::ArcKind;
use crate::jagged::Jagged;

pub const START: u32 = 0;
pub const END: u32 = 1;
/// The block of a port, and the signal of a stage that stays in its block.
pub const NONE: u32 = u32::MAX;

/// A node is a net as one block drives it.
pub struct Graph {
    pub nodes: usize,
    /// Each comes after all that lead to it.
    pub stages: Vec<Stage>,
    /// What each stage stands for.
    pub origins: Vec<Origin>,
    /// Sorted by source and then by sink.
    pub crossings: Vec<Crossing>,
}

#[derive(Clone, Copy, Debug)]
pub struct Stage {
    pub from: u32,
    pub to: u32,
    pub block: u32,
    /// The crossing by which its input comes.
    pub crossing: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub cause: Cause,
    /// Time outside the chip, and the part of the cycle that the clocks do not grant.
    pub reserve: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Cause {
    Hop(u32),
    /// The hop at which data meets a clock in a plain gate.
    Gating(u32),
    Port(u32),
}

/// The data nets from one block to another.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub from: u32,
    pub to: u32,
    pub bits: u32,
}

impl Graph {
    pub fn new(circuit: &Circuit, clocks: &Clocks) -> Self {
        let nets = circuit.netlist.nets.len();
        let mut builder = Builder {
            graph: Self {
                nodes: 2,
                stages: Vec::with_capacity(circuit.hops.len()),
                origins: Vec::with_capacity(circuit.hops.len()),
                crossings: crossings(circuit, clocks),
            },
            newest: vec![NONE; nets],
            nodes: vec![(NONE, NONE); 2],
        };
        for input in &clocks.inputs {
            let node = builder.node(input.net, NONE);
            builder.add((START, node), NONE, Cause::Port(input.port), input.delay);
        }
        for (index, hop) in (0..).zip(&circuit.hops) {
            builder.add_hop(index, hop, clocks);
        }
        for output in &clocks.outputs {
            let reserve = output.delay + clocks.reserve(output.net, output.beat);
            builder.add_from_net(output.net, END, NONE, Cause::Port(output.port), reserve);
        }
        builder.graph.nodes = builder.nodes.len();
        builder.graph
    }
}

struct Builder {
    graph: Graph,
    /// The last node of each net. Only a bus with drivers in several blocks has more.
    newest: Vec<u32>,
    /// Each node's block, and the node before it on the same net.
    nodes: Vec<(u32, u32)>,
}

impl Builder {
    fn add_hop(&mut self, index: u32, hop: &Hop, clocks: &Clocks) {
        let (from, to, cause) = (hop.from as usize, hop.to as usize, Cause::Hop(index));
        match hop.kind {
            ArcKind::Setup(_) => {
                let reserve = clocks.reserve(to, clocks.active_edges(hop));
                self.add_from_net(to, END, hop.block, cause, reserve);
            }
            ArcKind::Combinational if clocks.is_clock[to] => {
                let reserve = clocks.reserve(from, clocks.ticks[to]);
                self.add_from_net(from, END, hop.block, Cause::Gating(index), reserve);
            }
            ArcKind::Combinational if !clocks.is_clock[from] => {
                if self.newest[from] != NONE {
                    let node = self.node(to, hop.block);
                    self.add_from_net(from, node, hop.block, cause, 0.0);
                }
            }
            ArcKind::Launch(_) if clocks.is_clock[to] => {}
            ArcKind::Combinational | ArcKind::Launch(_) => {
                let node = self.node(to, hop.block);
                self.add((START, node), hop.block, cause, 0.0);
            }
        }
    }

    fn node(&mut self, net: usize, block: u32) -> u32 {
        let mut node = self.newest[net];
        while let Some(&(own, earlier)) = self.nodes.get(node as usize) {
            if own == block {
                return node;
            }
            node = earlier;
        }
        self.nodes.push((block, self.newest[net]));
        self.newest[net] = self.nodes.len() as u32 - 1;
        self.newest[net]
    }

    fn add_from_net(&mut self, net: usize, to: u32, block: u32, cause: Cause, reserve: f64) {
        let mut from = self.newest[net];
        while let Some(&(_, earlier)) = self.nodes.get(from as usize) {
            self.add((from, to), block, cause, reserve);
            from = earlier;
        }
    }

    fn add(&mut self, (from, to): (u32, u32), block: u32, cause: Cause, reserve: f64) {
        let (source, _) = self.nodes[from as usize];
        let find = || {
            let crossings = &self.graph.crossings;
            (crossings.binary_search_by_key(&(source, block), |own| (own.from, own.to))).ok()
        };
        let crossing = (source != block).then(find).flatten();
        self.graph.stages.push(Stage {
            from,
            to,
            block,
            crossing: crossing.map_or(NONE, |index| index as u32),
        });
        self.graph.origins.push(Origin { cause, reserve });
    }
}

fn crossings(circuit: &Circuit, clocks: &Clocks) -> Vec<Crossing> {
    let netlist = circuit.netlist;
    let blocks_at = |is_driver: bool| {
        let by_direction = circuit.gates().flat_map(move |gate| {
            let pins = gate.pins();
            (pins.filter(move |(pin, _)| {
                if is_driver {
                    pin.is_output
                } else {
                    pin.is_input
                }
            }))
            .map(move |(_, net)| (net, gate.block))
        });
        // An arc may start or end at a pin of any direction.
        let is_check = |hop: &Hop| matches!(hop.kind, ArcKind::Setup(_));
        let by_arc = circuit.hops.iter().filter_map(move |hop| {
            let net = match (is_driver, is_check(hop)) {
                (true, true) => return None,
                (true, false) | (false, true) => hop.to,
                (false, false) => hop.from,
            };
            Some((net as usize, hop.block))
        });
        by_direction.chain(by_arc)
    };
    let [drivers, readers] =
        [true, false].map(|end| Jagged::by_key(netlist.nets.len(), || blocks_at(end)));
    let mut bits = BTreeMap::new();
    let (mut sources, mut sinks) = (Vec::new(), Vec::new());
    let is_data = |&net: &usize| !clocks.is_clock[net] && netlist.nets[net].constant.is_none();
    for net in (0..netlist.nets.len()).filter(is_data) {
        for (blocks, all) in [(&mut sources, &drivers), (&mut sinks, &readers)] {
            all.list(net).clone_into(blocks);
            blocks.sort_unstable();
            blocks.dedup();
        }
        for &from in &sources {
            for &to in sinks.iter().filter(|&&to| to != from) {
                *bits.entry((from, to)).or_insert(0) += 1;
            }
        }
    }
    let crossing = |((from, to), bits)| Crossing { from, to, bits };
    bits.into_iter().map(crossing).collect()
}
