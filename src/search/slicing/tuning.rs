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
/// Soft blocks never jam, so they go on gaining down to this temperature, with that factor on the moves.
const SOFT_COLD: f32 = 0.035;
const ALL_SOFT: f32 = 1.2;
/// The draft of a small design says little, so with fewer blocks than this the start is hotter, by
/// at most that factor.
const MANY_BLOCKS: f32 = 100.0;
const MOST_MELT: f32 = 1.55;

/// The moves for each block at effort 1.
const MOVES_PER_BLOCK: f32 = 37e3;
/// What any design of some size deserves.
const LEAST_MOVES: f32 = 1.4e6;
/// The factors on the moves where drafts have planned the islands, and where paths are timed.
const WITH_ZONES: f32 = 0.85;
const WITH_TIMING: f32 = 1.4;

/// A small design is much a matter of luck, so the walkers together have about this many blocks.
const BLOCKS_AFOOT: usize = 380;

pub fn search(instance: &Instance, control: Control) -> Outcome {
    let schedule = Schedule {
        temperature: temperatures(instance),
        stiffness: [LAX, STIFF],
        reach: [FAR, NEAR],
        moves: moves(instance).into(),
        walkers: 2 * (BLOCKS_AFOOT / 2 / instance.blocks()).clamp(1, 8),
    };
    let start = |draft: &Draft| Slicing::new(instance, draft.tokens(), instance.first_outline());
    anneal_drafts(instance, start, &schedule, control)
}

fn temperatures(instance: &Instance) -> [f32; 2] {
    let melt = (MANY_BLOCKS / instance.blocks() as f32).sqrt();
    [
        HOT * melt.clamp(1.0, MOST_MELT),
        if is_soft(instance) { SOFT_COLD } else { COLD },
    ]
}

fn moves(instance: &Instance) -> f32 {
    let blocks = instance.blocks() as f32;
    // A block with many pins takes longer to move.
    let points = instance.netlist.pad_points().start as f32;
    let haste = libm::powf((blocks / points).min(1.0), 0.35);
    let least = LEAST_MOVES * (blocks / 25.0).min(1.0);
    let need = match (&instance.forecast, instance.island_supplies()) {
        (Some(_), _) => WITH_TIMING,
        (None, Some(_)) => WITH_ZONES,
        (None, None) => 1.0,
    };
    let length = if is_soft(instance) { ALL_SOFT } else { 1.0 };
    need * length * haste * (MOVES_PER_BLOCK * blocks * instance.thrift()).max(least)
}

fn is_soft(instance: &Instance) -> bool {
    instance.footprints.iter().all(|block| block.soft)
}
