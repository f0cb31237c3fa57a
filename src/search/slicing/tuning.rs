//! How long and how hot a slicing tree is annealed.

use super::state::Slicing;
use crate::search::anneal::Schedule;
use crate::search::draft::{Draft, anneal_drafts};
use crate::search::instance::Instance;
use crate::search::{Control, Outcome};

/// The first and the last temperature, stiffness and reach.
const HOT: f32 = 0.65;
const COLD: f32 = 0.06;
const LAX: f32 = 1.8;
const STIFF: f32 = 4.5;
const FAR: f32 = 3.0;
const NEAR: f32 = 1.4;

/// The moves for each block at effort 1.
const MOVES_PER_BLOCK: f32 = 37e3;
/// What any design of some size deserves.
const LEAST_MOVES: f32 = 1.4e6;

/// A small design is much a matter of luck, so the walkers together have about this many blocks.
const BLOCKS_AFOOT: usize = 380;

pub fn search(instance: &Instance, control: Control) -> Outcome {
    let schedule = Schedule {
        temperature: [HOT, COLD],
        stiffness: [LAX, STIFF],
        reach: [FAR, NEAR],
        moves: moves(instance).into(),
        walkers: 2 * (BLOCKS_AFOOT / 2 / instance.blocks()).clamp(1, 8),
    };
    let start = |draft: &Draft| Slicing::new(instance, draft.tokens(), instance.first_outline());
    anneal_drafts(instance, start, &schedule, control)
}

fn moves(instance: &Instance) -> f32 {
    let blocks = instance.blocks() as f32;
    // A block with many pins takes longer to move.
    let points = instance.netlist.pad_points().start as f32;
    let haste = libm::powf((blocks / points).min(1.0), 0.25);
    let least = LEAST_MOVES * (blocks / 25.0).min(1.0);
    haste * (MOVES_PER_BLOCK * blocks * instance.thrift()).max(least)
}
