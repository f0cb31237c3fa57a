//! Places on the edge for the ports and pad cells that have none.

use std::collections::HashMap;

use super::blocks::Blocks;
use crate::formats::draft::Node;
use crate::formats::lefdef::lef::Class;
use crate::model::{Point, Size};

/// Spreads them evenly around `die`, or else around a square of the blocks' area, and counts them.
pub fn place(blocks: &mut Blocks, die: Option<Size>) -> usize {
    let (inputs, side) = (blocks.inputs, blocks.area().sqrt());
    let netlist = &inputs.netlist;
    let die = die.unwrap_or(Size {
        width: side,
        height: side,
    });
    let is_pad_cell = |&index: &usize| inputs.master(&netlist.instances[index]).class == Class::Pad;
    let pad_cells = Vec::from_iter((0..netlist.instances.len()).filter(is_pad_cell));
    let cell_on = HashMap::<_, _>::from_iter(pad_cells.iter().flat_map(|&index| {
        let connections = netlist.connections_of(&netlist.instances[index]).iter();
        connections.map(move |own| (own.net, index))
    }));
    // A port of a pad cell lies with that cell.
    let ports = (0..netlist.ports.len()).filter(|&port| blocks.floor.ports[port].is_none());
    let (bonded, bare): (Vec<_>, Vec<_>) =
        ports.partition(|&port| cell_on.contains_key(&netlist.ports[port].net));
    let mut cells = pad_cells;
    cells.retain(|&index| blocks.floor.components[index].is_none());
    let count = cells.len() + bare.len();
    let mut places = (0..count).map(|index| around(die, (index as f64 + 0.5) / count as f64));
    for (index, at) in cells.into_iter().zip(&mut places) {
        let pad = blocks.add_pad(&netlist.instance_path(&netlist.instances[index]), at);
        blocks.floor.components[index] = Some(Node::Pad(pad));
    }
    for (port, at) in bare.into_iter().zip(places) {
        blocks.floor.ports[port] = Some(blocks.add_pad(&netlist.ports[port].name, at));
    }
    for port in bonded {
        if let Some(Node::Pad(pad)) = blocks.floor.components[cell_on[&netlist.ports[port].net]] {
            blocks.floor.ports[port] = Some(pad);
        }
    }
    count
}

/// The point at `share` of the way around the die, anticlockwise from its lower left corner.
fn around(Size { width, height }: Size, share: f64) -> Point {
    let way = share * 2.0 * (width + height);
    let along = |start: f64, side: f64| (way - start).clamp(0.0, side);
    Point {
        x: along(0.0, width) - along(width + height, width),
        y: along(width, height) - along(2.0 * width + height, height),
    }
}
