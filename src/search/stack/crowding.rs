//! How unevenly the dies share the blocks that lie above each other.
//!
//! If a part of one die holds too much, blocks must move away from their nets. The wire that this costs
//! grows with the square of the excess, and is about the same for a part of any size. So the excess is
//! taken on a row of ever finer grids.

use crate::floorplan::Floorplan;
use crate::jagged::Jagged;
use crate::model::{BlockId, Problem, Size};

/// The finest grid's cells are at least this many sides of a typical block wide.
const FINEST_CELL: f64 = 1.2;

pub struct Crowding {
    /// Each block's nodes, with the area that it puts on each, in mean blocks.
    nodes_of: Jagged<(u32, f32)>,
    /// A row for each node, with the area on each die.
    loads: Vec<f32>,
    dies: usize,
}

impl Crowding {
    pub fn new(problem: &Problem, floorplan: &Floorplan) -> Self {
        let (blocks, dies) = (floorplan.blocks.len(), problem.dies());
        let mean = problem.design.block_area() / blocks as f64;
        let Size { width, height } = floorplan.outline;
        // A vast outline must not make more nodes than the blocks can fill.
        let pitches =
            std::iter::successors(Some(width.max(height) / 2.0), |pitch| Some(pitch / 2.0))
                .take_while(|&pitch| pitch >= FINEST_CELL * mean.sqrt())
                .take(blocks.ilog2() as usize / 2 + 1);
        let mut nodes_of = Vec::from_iter(floorplan.blocks.iter().zip(0..).map(|(block, id)| {
            let halo = problem.constraints.halo_of(BlockId(id));
            let area = (block.rect.width + halo[0]) * (block.rect.height + halo[1]);
            vec![(0, (area / mean) as f32)]
        }));
        let mut nodes = 1;
        for pitch in pitches {
            let [columns, rows] = [width, height].map(|side| (side / pitch).ceil().max(1.0) as u32);
            for (block, own) in floorplan.blocks.iter().zip(&mut nodes_of) {
                let (centre, area) = (block.rect.centre(), own[0].1);
                for (row, high) in neighbours(centre.y / height, rows) {
                    for (column, wide) in neighbours(centre.x / width, columns) {
                        own.push((nodes + row * columns + column, area * high * wide));
                    }
                }
            }
            nodes += rows * columns;
        }
        let mut loads = vec![0.0; nodes as usize * dies];
        for (block, own) in floorplan.blocks.iter().zip(&nodes_of) {
            (own.iter()).for_each(|&(node, area)| loads[node as usize * dies + block.die] += area);
        }
        Self {
            nodes_of: Jagged::new(nodes_of),
            loads,
            dies,
        }
    }

    /// Moves a block, and returns what that adds to the sum of the loads' squares.
    pub fn shift(&mut self, block: usize, from: u8, to: u8) -> f32 {
        let mut rise = 0.0;
        for &(node, area) in self.nodes_of.list(block) {
            let row = &mut self.loads[node as usize * self.dies..];
            let (from, to) = (usize::from(from), usize::from(to));
            rise += 2.0 * area * (row[to] - row[from] + area);
            row[from] -= area;
            row[to] += area;
        }
        rise
    }
}

/// The two of `cells` cells whose centres are nearest to a place, each with its share of that.
fn neighbours(place: f64, cells: u32) -> [(u32, f32); 2] {
    let at = (place * f64::from(cells) - 0.5).clamp(0.0, f64::from(cells - 1));
    let (lower, beyond) = (at as u32, at.fract() as f32);
    [(lower, 1.0 - beyond), ((lower + 1).min(cells - 1), beyond)]
}
