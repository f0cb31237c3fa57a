//! Routing under the rules of the ISPD 2008 contest, in which a via counts as much as an edge.

use serde::Serialize;

use super::router::{Edge, Grid, Layer, LayerAssigner, Net, Pin, Tile, Tree, negotiate};

/// A tile and a layer, counted from 0.
type GridPoint = (Tile, usize);

pub struct ContestProblem {
    pub grid: Grid,
    /// The lower left corner of the grid, and the size of a tile.
    pub origin: [i64; 2],
    pub tile: [i64; 2],
    /// Their capacities are lengths, of which a wire takes its width and a spacing.
    pub layers: Vec<Layer>,
    pub widths: Vec<u32>,
    pub spacings: Vec<u32>,
    pub nets: Vec<ContestNet>,
}

pub struct ContestNet {
    pub name: String,
    pub id: i64,
    pub width: u32,
    pub pins: Vec<GridPoint>,
}

pub struct ContestRouting {
    /// Each net's straight wires and stacks of vias.
    pub segments: Vec<Vec<[GridPoint; 2]>>,
    pub score: Score,
}

#[derive(Debug, Default, PartialEq, Serialize)]
pub struct Score {
    pub total_overflow: u64,
    pub max_overflow: u32,
    pub planar_length: usize,
    pub vias: usize,
    pub wirelength: usize,
}

impl ContestProblem {
    /// What a wire takes of a layer's capacity.
    fn demand(&self, width: u32, layer: usize) -> u32 {
        width.max(self.widths[layer]) + self.spacings[layer]
    }

    fn track(&self, layer: usize) -> u32 {
        self.demand(0, layer).max(1)
    }

    fn planar_net(&self, net: &ContestNet) -> Net {
        let pin = |&(tile, layer): &GridPoint| Pin {
            tile,
            axis: match self.layers[layer].runs_along {
                [true, false] => Some(0),
                [false, true] => Some(1),
                _ => None,
            },
        };
        let tracks = |layer| self.demand(net.width, layer).div_ceil(self.track(layer));
        Net {
            pins: net.pins.iter().map(pin).collect(),
            tracks: (0..self.layers.len()).map(tracks).fold(1, u32::max),
            own_boxes: Vec::new(),
        }
    }

    pub fn route(&self) -> ContestRouting {
        let grid = self.grid;
        let tracks = |edge: Edge| {
            let layers = self.layers.iter().enumerate();
            (layers.map(|(index, layer)| layer.capacity[edge] / self.track(index))).sum()
        };
        let capacity = Vec::from_iter((0..grid.edges()).map(tracks));
        let nets = Vec::from_iter(self.nets.iter().map(|net| self.planar_net(net)));
        let trees = negotiate(grid, &capacity, &nets, 1.0).trees(grid, &nets);

        // A short net gains the most from the low layers, per track that it takes there.
        let mut order = Vec::from_iter(0..nets.len());
        order.sort_by_key(|&net| trees[net].nodes.len() / trees[net].pins.len());
        let mut assigner = LayerAssigner::new(grid, &self.layers);
        let (mut segments, mut score) = (vec![Vec::new(); nets.len()], Score::default());
        for index in order {
            let (net, tree) = (&self.nets[index], &trees[index]);
            if tree.nodes.len() > 1 {
                let pins = (tree.pins.iter().zip(&net.pins)).map(|(&node, pin)| (node, pin.1));
                let demand = |_, layer| self.demand(net.width, layer);
                let layers = assigner.assign(tree, pins.clone(), demand);
                segments[index] = segments_of(&grid, tree, &layers, pins);
                let heights = segments[index].iter().map(|[a, b]| a.1.abs_diff(b.1));
                score.vias += heights.sum::<usize>();
                score.planar_length += tree.nodes.len() - 1;
            }
        }
        (score.total_overflow, score.max_overflow) = assigner.overflow();
        score.wirelength = score.planar_length + score.vias;
        ContestRouting { segments, score }
    }
}

/// `pins` are nodes with their layers.
fn segments_of(
    grid: &Grid,
    tree: &Tree,
    layers: &[usize],
    pins: impl Iterator<Item = (usize, usize)> + Clone,
) -> Vec<[GridPoint; 2]> {
    let runs = &tree.runs(grid, layers, pins.clone().map(|pin| pin.0))[1..];
    let ends = (runs.iter()).flat_map(|&(end, start)| [(end, layers[end]), (start, layers[end])]);
    let mut stacks = vec![(usize::MAX, 0); tree.nodes.len()];
    for (node, layer) in ends.chain(pins) {
        stacks[node] = (stacks[node].0.min(layer), stacks[node].1.max(layer));
    }
    let wires = (runs.iter())
        .map(|&(end, start)| [start, end].map(|node| (tree.nodes[node].tile, layers[end])));
    let vias = (tree.nodes.iter().zip(stacks))
        .filter(|(_, (low, high))| low < high)
        .map(|(node, (low, high))| [(node.tile, low), (node.tile, high)]);
    wires.chain(vias).collect()
}
