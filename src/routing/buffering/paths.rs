//! The shortest ways between the tiles at which a buffered tree can fork, end or have a cell.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::routing::router::{Edge, Grid, Tile, TileBox};

/// So little that crowding only decides between ways of one length.
const CROWDING_PRICE: f64 = 1e-6;

pub(super) struct Paths {
    grid: Grid,
    window: TileBox,
    tiles: Vec<Tile>,
    /// From each of those to each; infinite if there is no way.
    lengths: Vec<Vec<f64>>,
    /// For each of those, and each tile of the window, the next tile on the way to it.
    towards: Vec<Vec<u32>>,
}

impl Paths {
    /// `crowding` is from 0 to 1, or `None` for an edge that is closed.
    pub fn new(
        grid: Grid,
        window: TileBox,
        tiles: Vec<Tile>,
        crowding: impl Fn(Edge) -> Option<f64>,
    ) -> Self {
        let mut paths = Self {
            grid,
            window,
            tiles,
            lengths: Vec::new(),
            towards: Vec::new(),
        };
        let size = paths.slot(grid.tile(window.high)) + 1;
        for &start in &paths.tiles {
            // The cost and the length of the way to each tile.
            let mut reached = vec![(f64::INFINITY, f64::INFINITY); size];
            let mut towards = vec![0; size];
            reached[paths.slot(start)] = (0.0, 0.0);
            let mut open = BinaryHeap::from([Reverse((0, start))]);
            while let Some(Reverse((bits, tile))) = open.pop() {
                let (cost, length) = reached[paths.slot(tile)];
                if f64::from_bits(bits) > cost {
                    continue;
                }
                for (next, edge) in grid.neighbours(tile, window) {
                    let (step, slot) = (grid.step[edge % 2], paths.slot(next));
                    if cost + step < reached[slot].0
                        && let Some(crowding) = crowding(edge)
                        && let cost = cost + step * (1.0 + CROWDING_PRICE * crowding)
                        && cost < reached[slot].0
                    {
                        (reached[slot], towards[slot]) = ((cost, length + step), tile as u32);
                        open.push(Reverse((cost.to_bits(), next)));
                    }
                }
            }
            let lengths = paths.tiles.iter().map(|&tile| reached[paths.slot(tile)].1);
            paths.lengths.push(lengths.collect());
            paths.towards.push(towards);
        }
        paths
    }

    fn slot(&self, tile: Tile) -> usize {
        let ([column, row], TileBox { low, high }) = (self.grid.place(tile), self.window);
        (row - low[1]) * (high[0] - low[0] + 1) + column - low[0]
    }

    pub fn vertices(&self) -> usize {
        self.tiles.len()
    }

    pub fn vertex(&self, tile: Tile) -> usize {
        let found = self.tiles.iter().position(|&own| own == tile);
        found.expect("every pin and site is a vertex")
    }

    pub fn length(&self, from: usize, to: usize) -> f64 {
        self.lengths[from][to]
    }

    /// The tiles after `from` on the way to a vertex that it can reach.
    pub fn way(&self, from: Tile, to: usize) -> impl Iterator<Item = Tile> {
        let next = move |&tile: &Tile| {
            (tile != self.tiles[to]).then(|| self.towards[to][self.slot(tile)] as Tile)
        };
        std::iter::successors(Some(from), next).skip(1)
    }
}
