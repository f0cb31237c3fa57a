//! A random design with the locality of a real one.
//!
//! The blocks are dealt onto a hidden grid, and nets join blocks that are mostly near each other
//! there. Neither their names nor their order give the grid away.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{Block, BlockId, Design, Net, Pad, PadId, Pin, Point, Shape};

/// Areas and shapes are about those of the GSRC circuits.
const AREAS: (f64, f64) = (400.0, 4000.0);
const ASPECTS: (f64, f64) = (0.5, 2.0);
/// The pads ring a square that leaves this much whitespace.
const WHITESPACE: f64 = 0.15;
/// The chance of each further pin beyond a net's second.
const FANOUT: f64 = 0.3;

pub struct Recipe {
    pub blocks: usize,
    /// The share of the blocks that are soft.
    pub soft: f64,
    /// Each pad has a net besides these.
    pub nets: usize,
    pub pads: usize,
    pub seed: u64,
}

pub fn design(name: &str, recipe: &Recipe) -> Design {
    let rng = &mut ChaCha8Rng::seed_from_u64(recipe.seed);
    let soft = (recipe.soft * recipe.blocks as f64).round() as usize;
    let mut design = Design {
        name: name.into(),
        blocks: (0..recipe.blocks)
            .map(|i| block(i, i < soft, rng))
            .collect(),
        pads: Vec::new(),
        nets: Vec::new(),
    };
    let grid = Grid::new(recipe.blocks, rng);
    for index in 0..recipe.nets {
        let mut blocks = vec![index % recipe.blocks];
        let source = grid.place(blocks[0]);
        while blocks.len() < recipe.blocks && (blocks.len() < 2 || rng.random_bool(FANOUT)) {
            let cell = grid.near(source, rng);
            blocks.extend((!blocks.contains(&cell)).then_some(cell));
        }
        let pins = blocks.into_iter().map(|cell| grid.pin(cell));
        design.nets.push(Net::new(pins.collect()));
    }
    let side = (design.block_area() * (1.0 + WHITESPACE)).sqrt();
    for index in 0..recipe.pads {
        let at = on_border(index as f64 / recipe.pads as f64);
        design.pads.push(Pad {
            name: format!("p{index}"),
            position: Point {
                x: (at.x * side).round(),
                y: (at.y * side).round(),
            },
        });
        let pins = vec![Pin::Pad(PadId(index as u32)), grid.pin(grid.near(at, rng))];
        design.nets.push(Net::new(pins));
    }
    design
}

fn block(index: usize, is_soft: bool, rng: &mut ChaCha8Rng) -> Block {
    let (area, aspect) = (log_uniform(AREAS, rng), log_uniform(ASPECTS, rng));
    let width = (area * aspect).sqrt().round();
    let height = (area / aspect).sqrt().round();
    let shape = match is_soft {
        true => Shape::Soft {
            area: width * height,
            min_aspect: ASPECTS.0,
            max_aspect: ASPECTS.1,
        },
        false => Shape::Hard { width, height },
    };
    let name = format!("b{index}");
    Block { name, shape }
}

fn log_uniform((least, most): (f64, f64), rng: &mut ChaCha8Rng) -> f64 {
    least * libm::pow(most / least, rng.random())
}

/// The point at this share of the way around the unit square.
fn on_border(share: f64) -> Point {
    let along = (4.0 * share).fract();
    let sides = [
        (along, 0.0),
        (1.0, along),
        (1.0 - along, 1.0),
        (0.0, 1.0 - along),
    ];
    let (x, y) = sides[(4.0 * share) as usize];
    Point { x, y }
}

/// Cells in rows across the unit square, one block to a cell.
struct Grid {
    blocks: Vec<BlockId>,
    columns: usize,
}

impl Grid {
    fn new(count: usize, rng: &mut ChaCha8Rng) -> Self {
        let mut blocks: Vec<BlockId> = (0..count as u32).map(BlockId).collect();
        blocks.shuffle(rng);
        let columns = (count as f64).sqrt().ceil() as usize;
        Self { blocks, columns }
    }

    fn place(&self, cell: usize) -> Point {
        let middle = |index: usize| (index as f64 + 0.5) / self.columns as f64;
        Point {
            x: middle(cell % self.columns),
            y: middle(cell / self.columns),
        }
    }

    /// A cell around `point`. Each doubling of the distance is half as likely.
    fn near(&self, point: Point, rng: &mut ChaCha8Rng) -> usize {
        let columns = self.columns as f64;
        loop {
            let reach = 1.5 / (1.0 - rng.random::<f64>());
            let mut step = |from: f64| from * columns + rng.random_range(-reach..reach);
            let (x, y) = (step(point.x), step(point.y));
            if (0.0..columns).contains(&x) && (0.0..columns).contains(&y) {
                let cell = y as usize * self.columns + x as usize;
                if cell < self.blocks.len() {
                    return cell;
                }
            }
        }
    }

    fn pin(&self, cell: usize) -> Pin {
        Pin::Block {
            block: self.blocks[cell],
            offset: Point::default(),
        }
    }
}
