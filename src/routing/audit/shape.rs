//! Whether a route is a tree of straight wires that joins its terminals.

use crate::routing::demand::Wire;
use crate::routing::fabric::Fabric;
use crate::routing::stored::Route;

/// Once this has passed, the route's indices can be trusted.
pub fn check(fabric: &Fabric, wire: &Wire, route: &Route) -> Result<(), String> {
    let (grid, nodes) = (fabric.tiling.grid, &route.nodes);
    if (&route.net, route.bits) != (&wire.name, wire.bits) {
        let (bits, net) = (route.bits, &route.net);
        return Err(format!("has {bits} bits of `{net}`, and not {}", wire.bits));
    }
    let mut is_used = vec![false; nodes.len()];
    for (index, &[column, row, parent, layer]) in nodes.iter().enumerate() {
        if column >= grid.size[0] || row >= grid.size[1] || layer >= fabric.layers.len() {
            return Err(format!("leaves the grid at node {index}"));
        }
        if parent >= index.max(1) {
            return Err(format!("joins node {index} to no earlier one"));
        }
        let across = 1 - fabric.layers[layer].axis;
        if nodes[parent][across] != nodes[index][across] {
            return Err(format!("runs across its layer's direction to node {index}"));
        }
        is_used[parent] = true;
    }
    if route.pins.len() != wire.terminals.len() || route.pins[0] != 0 {
        return Err(format!(
            "must list {} pins, from node 0",
            wire.terminals.len()
        ));
    }
    for (&node, terminal) in route.pins.iter().zip(&wire.terminals) {
        let place = grid.place(fabric.tiling.tile_of(terminal.place));
        if nodes.get(node).is_none_or(|node| node[..2] != place) {
            return Err(format!("misses its pin in tile {place:?}"));
        }
        is_used[node] = true;
    }
    if let Some(loose) = is_used.iter().position(|is_used| !is_used) {
        return Err(format!("has a loose end at node {loose}"));
    }
    let mut has_cell = vec![false; nodes.len()];
    for node in route.cells.iter().map(|cell| cell.node) {
        if node == 0 || node >= nodes.len() || std::mem::replace(&mut has_cell[node], true) {
            return Err(format!("cannot have a cell at node {node}"));
        }
    }
    Ok(())
}
