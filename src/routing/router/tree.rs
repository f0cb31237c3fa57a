//! A finished route, as a tree that hangs from the net's first pin.

use super::grid::{Edge, Grid, Tile};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Node {
    pub tile: Tile,
    /// An earlier node, in the same tile or a neighbouring one. The root is its own parent.
    pub parent: usize,
}

/// A tile may hold several nodes, as where a wire leads to a buffer and back.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// The node of each of the net's pins.
    pub pins: Vec<usize>,
}

impl Tree {
    pub fn rooted_at(tile: Tile) -> Self {
        Self {
            nodes: vec![Node { tile, parent: 0 }],
            pins: Vec::new(),
        }
    }

    /// Adds a node and returns its index.
    pub fn grow(&mut self, parent: usize, tile: Tile) -> usize {
        self.nodes.push(Node { tile, parent });
        self.nodes.len() - 1
    }

    /// The edge from a node to its parent, unless they share a tile.
    pub fn edge_above(&self, grid: &Grid, node: usize) -> Option<Edge> {
        let Node { tile, parent } = self.nodes[node];
        let above = self.nodes[parent].tile;
        (above != tile).then(|| grid.edge_between(above, tile))
    }

    pub fn edges(&self, grid: &Grid) -> impl Iterator<Item = Edge> {
        (0..self.nodes.len()).filter_map(|node| self.edge_above(grid, node))
    }

    /// The straight runs on one layer, each as the node at which it ends and the one at which it starts.
    /// The root comes first, as a run of no length. None passes through one of `stops`.
    pub fn runs(
        &self,
        grid: &Grid,
        layers: &[usize],
        stops: impl IntoIterator<Item = usize>,
    ) -> Vec<(usize, usize)> {
        let course = |node: usize| {
            let Node { tile, parent } = self.nodes[node];
            let axis = self.edge_above(grid, node).map(|edge| edge % 2);
            (axis, tile > self.nodes[parent].tile, layers[node])
        };
        // The children that go straight on count 1, and all else more.
        let mut onward = vec![0_usize; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            onward[node.parent] += 1 + usize::from(course(index) != course(node.parent));
        }
        stops
            .into_iter()
            .chain([0])
            .for_each(|node| onward[node] = 0);
        let mut starts = vec![0; self.nodes.len()];
        for (index, &Node { parent, .. }) in self.nodes.iter().enumerate() {
            starts[index] = if onward[parent] == 1 {
                starts[parent]
            } else {
                parent
            };
        }
        let runs = starts.into_iter().enumerate();
        runs.filter(|&(node, _)| onward[node] != 1).collect()
    }
}
