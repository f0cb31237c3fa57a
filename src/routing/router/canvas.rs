//! One net's route, laid out on the grid so that it can be edited.

use super::grid::{Axis, Direction, Edge, Grid, Net, Tile};
use super::tree::Tree;

/// A tile's low bits are the directions in which the route leaves it. The next two are the axes along
/// which a pin there can be left without a via.
const LINKS: u8 = 0b1111;
const PIN_SHIFT: usize = 4;
const ALONG: [u8; 2] = [0b01_0101, 0b10_1010];

pub(super) struct Canvas {
    grid: Grid,
    marks: Vec<u8>,
}

impl Canvas {
    pub fn new(grid: Grid) -> Self {
        Self {
            grid,
            marks: vec![0; grid.tiles()],
        }
    }

    pub fn load(&mut self, net: &Net, edges: &[Edge]) {
        for pin in &net.pins {
            self.marks[pin.tile] |= pin.axis.map_or(0b11, |axis| 1 << axis) << PIN_SHIFT;
        }
        edges.iter().for_each(|&edge| self.toggle(edge));
    }

    /// Moves the route into `edges`, which leaves the canvas blank.
    pub fn unload(&mut self, net: &Net, edges: &mut Vec<Edge>, scratch: &mut Vec<Tile>) {
        self.flood(net.pins[0].tile, scratch);
        edges.clear();
        for &tile in scratch.iter() {
            let marks = std::mem::take(&mut self.marks[tile]);
            let leaving = (0..2).filter(|axis| marks >> axis & 1 == 1);
            edges.extend(leaving.map(|axis| 2 * tile + axis));
        }
    }

    /// Adds an edge that is absent, or removes one that is present.
    #[inline]
    pub fn toggle(&mut self, edge: Edge) {
        let [low, high] = self.grid.ends(edge);
        self.marks[low] ^= 1 << (edge % 2);
        self.marks[high] ^= 4 << (edge % 2);
    }

    pub fn has(&self, edge: Edge) -> bool {
        self.marks[edge / 2] >> (edge % 2) & 1 == 1
    }

    pub fn is_pin(&self, tile: Tile) -> bool {
        self.marks[tile] > LINKS
    }

    pub fn degree(&self, tile: Tile) -> u32 {
        (self.marks[tile] & LINKS).count_ones()
    }

    /// Whether a wire along `axis` needs a new via to join what lies in the tile.
    #[inline]
    pub fn needs_via(&self, tile: Tile, axis: Axis) -> bool {
        self.marks[tile] != 0 && self.marks[tile] & ALONG[axis] == 0
    }

    fn links(&self, tile: Tile) -> impl Iterator<Item = Direction> + use<> {
        let marks = self.marks[tile];
        (0..4).filter(move |direction| marks >> direction & 1 == 1)
    }

    /// Removes the wire from `tile` up to the next pin or fork, if it is a loose end. The edges are
    /// added to `removed`, and the tile at which it stops is returned.
    pub fn trim(&mut self, mut tile: Tile, removed: &mut Vec<Edge>) -> Tile {
        while !self.is_pin(tile) && self.degree(tile) == 1 {
            let direction = self.marks[tile].trailing_zeros() as usize;
            let (next, edge) = self.grid.follow(tile, direction);
            self.toggle(edge);
            removed.push(edge);
            tile = next;
        }
        tile
    }

    /// Replaces `tiles` by those that are connected to `start`.
    pub fn flood(&self, start: Tile, tiles: &mut Vec<Tile>) {
        // While a tile waits, its entry also holds the direction that leads back.
        const NO_WAY_BACK: usize = 4;
        tiles.clear();
        tiles.push(start << 3 | NO_WAY_BACK);
        let mut next = 0;
        while let Some(&entry) = tiles.get(next) {
            let tile = entry >> 3;
            tiles[next] = tile;
            next += 1;
            let mut onward = self.marks[tile] & LINKS & !(1 << (entry & 7));
            while onward != 0 {
                let direction = onward.trailing_zeros() as usize;
                onward &= onward - 1;
                tiles.push(self.grid.follow(tile, direction).0 << 3 | direction ^ 2);
            }
        }
    }

    /// `node_of` is scratch, with an entry for each tile.
    pub fn tree(&self, net: &Net, node_of: &mut [usize]) -> Tree {
        let mut tree = Tree::rooted_at(net.pins[0].tile);
        let mut next = 0;
        while let Some(&node) = tree.nodes.get(next) {
            node_of[node.tile] = next;
            for direction in self.links(node.tile) {
                let (tile, _) = self.grid.follow(node.tile, direction);
                if tile != tree.nodes[node.parent].tile {
                    tree.grow(next, tile);
                }
            }
            next += 1;
        }
        tree.pins = net.pins.iter().map(|pin| node_of[pin.tile]).collect();
        tree
    }
}
