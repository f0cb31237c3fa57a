//! Every wire's tree and cells, and their way onto the layers.

use super::demand::Wire;
use super::fabric::Fabric;
use super::router::{Grid, LayerAssigner, Net, Routing, Tree};
use super::stored::{PlacedCell, Route};

pub struct Layout {
    pub nets: Vec<Net>,
    pub trees: Vec<Tree>,
    pub cells: Vec<Vec<PlacedCell>>,
    /// The tracks taken on each edge.
    pub usage: Vec<u32>,
}

impl Layout {
    pub fn new(grid: Grid, nets: Vec<Net>, routing: Routing) -> Self {
        Self {
            trees: routing.trees(grid, &nets),
            cells: vec![Vec::new(); nets.len()],
            usage: routing.usage,
            nets,
        }
    }

    /// Pins and cells lie on the lowest layer.
    pub fn on_layers(self, fabric: &Fabric, wires: &[Wire]) -> Vec<Route> {
        let (grid, layers) = (fabric.tiling.grid, fabric.router_layers());
        let mut assigner = LayerAssigner::new(grid, &layers);
        let parts = (wires.iter().zip(&self.nets)).zip(self.trees.iter().zip(self.cells));
        let route =
            |((wire, net), (tree, mut cells)): ((&Wire, &Net), (&Tree, Vec<PlacedCell>))| {
                let at_cells =
                    (cells.iter()).flat_map(|cell| [cell.node, tree.nodes[cell.node].parent]);
                let terminals = Vec::from_iter(tree.pins.iter().copied().chain(at_cells));
                let on_lowest = terminals.iter().map(|&node| (node, 0));
                let assigned =
                    assigner.assign(tree, on_lowest, |edge, _| net.tracks_on(&grid, edge));
                let (mut nodes, mut index_of) = (Vec::new(), vec![0; tree.nodes.len()]);
                for (node, from) in tree.runs(&grid, &assigned, terminals) {
                    let [column, row] = grid.place(tree.nodes[node].tile);
                    index_of[node] = nodes.len();
                    nodes.push([column, row, index_of[from], assigned[node]]);
                }
                (cells.iter_mut()).for_each(|cell| cell.node = index_of[cell.node]);
                Route {
                    net: wire.name.clone(),
                    bits: wire.bits,
                    nodes,
                    pins: tree.pins.iter().map(|&node| index_of[node]).collect(),
                    cells,
                }
            };
        parts.map(route).collect()
    }
}
