//! The Elmore delays and the energy of a given tree.

use super::library::{CellKind, Library, switching_energy};
use crate::routing::router::{Grid, Tree};

/// The delay from the driver to each pin, and the energy of a transition. Each of `cells` is a node, a
/// kind and a voltage, and `voltage` is the driver's.
pub fn delays_and_energy(
    grid: &Grid,
    library: &Library,
    tree: &Tree,
    voltage: f64,
    cells: impl IntoIterator<Item = (usize, CellKind, f64)>,
) -> (Vec<f64>, f64) {
    let nodes = tree.nodes.len();
    let mut cell_at = vec![None; nodes];
    for (node, kind, voltage) in cells {
        cell_at[node] = Some((library.cell(kind, voltage), voltage));
    }
    let length = |node| (tree.edge_above(grid, node)).map_or(0.0, |edge| grid.step[edge % 2]);
    // What hangs from each node, and what the wire above it sees of that.
    let (mut driven, mut seen) = (vec![0.0; nodes], vec![0.0; nodes]);
    (tree.pins[1..].iter()).for_each(|&node| driven[node] += library.load);
    for node in (1..nodes).rev() {
        seen[node] = cell_at[node].map_or(driven[node], |(cell, _)| cell.input_capacitance);
        driven[tree.nodes[node].parent] += seen[node] + library.capacitance * length(node);
    }
    let mut arrivals = vec![library.driver_resistance * driven[0]; nodes];
    let mut energy = switching_energy(driven[0], voltage);
    for node in 1..nodes {
        let wire = library.wire_delay(length(node), seen[node]);
        arrivals[node] = arrivals[tree.nodes[node].parent] + wire;
        if let Some((cell, voltage)) = cell_at[node] {
            arrivals[node] += cell.delay + cell.resistance * driven[node];
            energy += switching_energy(driven[node] + cell.internal_capacitance, voltage);
        }
    }
    let delays = tree.pins.iter().map(|&node| arrivals[node]);
    (delays.collect(), energy)
}
