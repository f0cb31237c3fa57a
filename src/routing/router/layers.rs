//! Assigning a tree's edges to layers, by dynamic programming from its leaves.

use super::grid::{Edge, Grid};
use super::tree::Tree;

/// Overflow costs more than all the vias of any tree.
const OVERFLOW_PRICE: u64 = 1 << 24;
/// A layer with no capacity on an edge, as across its direction, is the last resort.
const CLOSED_PRICE: u64 = 1 << 40;

pub struct Layer {
    /// Of each edge.
    pub capacity: Vec<u32>,
    /// Whether the layer has wires along each axis.
    pub runs_along: [bool; 2],
}

/// Gives each tree in turn the least overflow, and then the fewest vias, that those before it allow.
pub struct LayerAssigner<'a> {
    grid: Grid,
    layers: &'a [Layer],
    usage: Vec<Vec<u32>>,
}

impl<'a> LayerAssigner<'a> {
    pub fn new(grid: Grid, layers: &'a [Layer]) -> Self {
        Self {
            grid,
            layers,
            usage: vec![vec![0; grid.edges()]; layers.len()],
        }
    }

    /// The sum and the greatest of the edges' overflows so far.
    pub fn overflow(&self) -> (u64, u32) {
        let edges = (self.usage.iter().zip(self.layers))
            .flat_map(|(usage, layer)| usage.iter().zip(&layer.capacity));
        let excesses = edges.map(|(usage, capacity)| usage.saturating_sub(*capacity));
        excesses.fold((0, 0), |(sum, most), own| {
            (sum + u64::from(own), most.max(own))
        })
    }

    /// The layer of the wire from each node to its parent. `terminals` are nodes with a layer that
    /// they must reach, and `demand` is the capacity that the net takes on an edge of a layer.
    pub fn assign(
        &mut self,
        tree: &Tree,
        terminals: impl IntoIterator<Item = (usize, usize)>,
        demand: impl Fn(Edge, usize) -> u32,
    ) -> Vec<usize> {
        let (nodes, count) = (tree.nodes.len(), self.layers.len());
        // A node's vias form one stack, from a lowest to a highest layer.
        let stacks = (0..count).flat_map(|low| (low..count).map(move |high| (low, high)));
        let stacks = Vec::from_iter(stacks);
        let heights = stacks.iter().map(|&(low, high)| (high - low) as u64);
        // For each node and stack, the least cost of the node and all below it.
        let mut costs = Vec::from_iter(heights.cycle().take(nodes * stacks.len()));
        let of = |node: usize| node * stacks.len()..(node + 1) * stacks.len();
        for (node, layer) in terminals {
            for (cost, &(low, high)) in costs[of(node)].iter_mut().zip(&stacks) {
                if !(low..=high).contains(&layer) {
                    *cost = u64::MAX;
                }
            }
        }
        // For each node and layer of the wire above it, the least cost and the stack that has it.
        let mut choices = vec![(u64::MAX, 0); nodes * count];
        let cheapest = |choices: &[(u64, usize)], node: usize, (low, high): (usize, usize)| {
            let layers = (low..=high).map(|layer| (choices[node * count + layer].0, layer));
            layers.min().expect("a stack has a layer")
        };
        for node in (0..nodes).rev() {
            let own = &mut choices[node * count..][..count];
            for (stack, (&cost, &(low, high))) in costs[of(node)].iter().zip(&stacks).enumerate() {
                (own[low..=high].iter_mut()).for_each(|best| *best = (*best).min((cost, stack)));
            }
            if let Some(edge) = tree.edge_above(&self.grid, node) {
                for (layer, (cost, _)) in own.iter_mut().enumerate() {
                    *cost = cost.saturating_add(self.price(edge, layer, demand(edge, layer)));
                }
            }
            if node > 0 {
                for (cost, &stack) in costs[of(tree.nodes[node].parent)].iter_mut().zip(&stacks) {
                    *cost = cost.saturating_add(cheapest(&choices, node, stack).0);
                }
            }
        }
        let mut assigned = vec![0; nodes];
        let mut chosen = vec![(0, count - 1); nodes];
        for node in 0..nodes {
            let (_, layer) = cheapest(&choices, node, chosen[tree.nodes[node].parent]);
            (assigned[node], chosen[node]) = (layer, stacks[choices[node * count + layer].1]);
            if let Some(edge) = tree.edge_above(&self.grid, node) {
                let usage = &mut self.usage[layer][edge];
                *usage = usage.saturating_add(demand(edge, layer));
            }
        }
        assigned
    }

    fn price(&self, edge: Edge, layer: usize, demand: u32) -> u64 {
        let own = &self.layers[layer];
        let usage = self.usage[layer][edge].saturating_add(demand);
        let excess = usage.saturating_sub(own.capacity[edge]).min(demand);
        match own.runs_along[edge % 2] {
            true => OVERFLOW_PRICE * u64::from(excess.min(1 << 12)),
            false => CLOSED_PRICE,
        }
    }
}
