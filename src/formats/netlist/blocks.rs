//! The blocks of a netlist, and the nets between them.

use std::collections::{BTreeMap, HashSet};

use super::inputs::Inputs;
use crate::formats::draft::Node;
use crate::formats::lefdef::design::Floor;
use crate::formats::lefdef::lef::Class;
use crate::gates::Cluster;
use crate::model::limits::MAX_FACTOR;
use crate::model::{Block, BlockId, Net, Pad, PadId, Pin, Point, Shape, Size};

/// A cluster's greatest width / height, and height / width.
const ASPECT: f64 = 2.0;
/// In square microns, for a cluster of cells that LEF gives no size.
const LEAST_AREA: f64 = 1e-6;

pub struct Blocks<'a> {
    pub inputs: &'a Inputs,
    /// Its components are the netlist's instances.
    pub floor: Floor,
    /// The instance of each block that is a macro. These come first.
    pub macros: Vec<usize>,
    names: HashSet<String>,
}

impl<'a> Blocks<'a> {
    /// The macros, which are those of `floor` if the netlist came with one.
    pub fn new(inputs: &'a Inputs, floor: Option<Floor>) -> Self {
        let mut floor = floor.unwrap_or_else(|| unplaced(inputs));
        let mut macros = Vec::new();
        for (index, node) in floor.components.iter().enumerate() {
            if let Some(Node::Block(block)) = node {
                let path = inputs
                    .netlist
                    .instance_path(&inputs.netlist.instances[index]);
                floor.blocks[block.index()].name = path;
                macros.push(index);
            }
        }
        let blocks = floor.blocks.iter().map(|block| &block.name);
        let names = blocks.chain(floor.pads.iter().map(|pad| &pad.name));
        Self {
            inputs,
            names: names.cloned().collect(),
            floor,
            macros,
        }
    }

    pub fn add_clusters(&mut self, clusters: &[Cluster], utilisation: f64) {
        for cluster in clusters {
            let block = BlockId(self.floor.blocks.len() as u32);
            for member in &cluster.members {
                self.floor.components[member.instance as usize] = Some(Node::Block(block));
            }
            let shape = Shape::Soft {
                area: cluster.cell_area().max(LEAST_AREA) / utilisation,
                min_aspect: 1.0 / ASPECT,
                max_aspect: ASPECT,
            };
            let name = self.fresh(&cluster.name);
            self.floor.blocks.push(Block { name, shape });
        }
    }

    pub fn add_pad(&mut self, name: &str, position: Point) -> PadId {
        let name = self.fresh(name);
        self.floor.pads.push(Pad { name, position });
        PadId(self.floor.pads.len() as u32 - 1)
    }

    fn fresh(&mut self, wish: &str) -> String {
        let others = (2..).map(|number| format!("{wish}@{number}"));
        let mut names = [wish.to_owned()].into_iter().chain(others);
        (names.find(|name| self.names.insert(name.clone()))).expect("the names never end")
    }

    pub fn area(&self) -> f64 {
        self.floor.blocks.iter().map(|own| own.shape.area()).sum()
    }

    pub fn block_of(&self, instance: usize) -> Option<BlockId> {
        match self.floor.components[instance] {
            Some(Node::Block(block)) => Some(block),
            _ => None,
        }
    }

    /// Nets between the same blocks and pads are one, with their number as its weight.
    /// On a macro it ends at the mean of their pins.
    pub fn nets(&self) -> Vec<Net> {
        let netlist = &self.inputs.netlist;
        let mut ends = self.ends();
        ends.sort_by_key(|&(net, node, _)| (net, node));
        let mut merged = BTreeMap::<Vec<Node>, Net>::new();
        for ends in ends.chunk_by(|a, b| a.0 == b.0) {
            let groups = || ends.chunk_by(|a, b| a.1 == b.1);
            let given = &netlist.nets[ends[0].0 as usize];
            if groups().count() < 2 || given.constant.is_some() {
                continue;
            }
            let nodes = Vec::from_iter(groups().map(|own| own[0].1));
            let net = merged.entry(nodes).or_insert_with_key(|nodes| Net {
                name: Some(netlist.path(given.scope, &given.name)),
                weight: 0.0,
                pins: nodes.iter().map(|own| own.pin(Point::default())).collect(),
            });
            net.weight = (net.weight + 1.0).min(MAX_FACTOR);
            for (pin, own) in net.pins.iter_mut().zip(groups()) {
                if let Pin::Block { offset, .. } = pin {
                    let mean = |axis: fn(&Point) -> f64| {
                        own.iter().map(|end| axis(&end.2)).sum::<f64>() / own.len() as f64
                    };
                    offset.x += (mean(|at| at.x) - offset.x) / net.weight;
                    offset.y += (mean(|at| at.y) - offset.y) / net.weight;
                }
            }
        }
        merged.into_values().collect()
    }

    /// Each pin's net, block or pad, and offset.
    fn ends(&self) -> Vec<(u32, Node, Point)> {
        let netlist = &self.inputs.netlist;
        let mut ends = Vec::new();
        for (instance, node) in netlist.instances.iter().zip(&self.floor.components) {
            let (Some(node), master) = (*node, self.inputs.master(instance)) else {
                continue;
            };
            let names = &netlist.masters[instance.master as usize].pins;
            ends.extend(netlist.connections_of(instance).iter().map(|own| {
                let offset =
                    (master.class == Class::Block).then(|| master.pins[&names[own.pin as usize]]);
                (own.net, node, offset.unwrap_or_default())
            }));
        }
        let ports = netlist.ports.iter().zip(&self.floor.ports);
        ends.extend(
            ports.filter_map(|(port, pad)| Some((port.net, Node::Pad((*pad)?), Point::default()))),
        );
        ends
    }
}

/// The floor of a netlist that places nothing.
fn unplaced(inputs: &Inputs) -> Floor {
    let mut floor = Floor {
        ports: vec![None; inputs.netlist.ports.len()],
        ..Floor::default()
    };
    for instance in &inputs.netlist.instances {
        let master = inputs.master(instance);
        let block = (master.class == Class::Block).then_some(BlockId(floor.blocks.len() as u32));
        floor.components.push(block.map(Node::Block));
        if let Some(block) = block {
            let Size { width, height } = master.size;
            floor.blocks.push(Block {
                name: String::new(),
                shape: Shape::Hard { width, height },
            });
            (floor.extras.physical.symmetries).push((block, master.symmetry));
        }
    }
    floor.extras.physical.grid.clone_from(&inputs.library.grid);
    floor
}
