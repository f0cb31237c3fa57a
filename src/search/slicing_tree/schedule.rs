//! How long and how hot a slicing tree is annealed.

use crate::search::instance::Instance;
use crate::search::schedule::Schedule;

/// The first and the last temperature, penalty weight and reach.
const HOT: f32 = 0.45;
const COLD: f32 = 0.06;
const FIRST_PENALTY: f32 = 1.8;
const LAST_PENALTY: f32 = 4.5;
const FAR: f32 = 3.0;
const NEAR: f32 = 1.4;
/// Soft blocks never jam, so they need less heat and penalty, and go on gaining down to a lower
/// temperature, with that factor on the moves.
const SOFT_HOT: f32 = 0.35;
const SOFT_COLD: f32 = 0.035;
const SOFT_FIRST_PENALTY: f32 = 1.1;
const ALL_SOFT: f32 = 1.2;
/// The global placement of a small design says little, so with fewer blocks than this the start is
/// hotter, by at most that factor.
const MANY_BLOCKS: f32 = 100.0;
const MOST_HEATING: f32 = 1.55;
/// A few large blocks set the layout of a small design. The temperatures rise by this power of their
/// dominance, up to that factor, the first penalty falls by as much, and the moves rise by its square.
const DOMINANCE_EXPONENT: f32 = 1.5;
const MOST_DOMINANCE: f32 = 2.2;

/// The moves for each block at effort 1.
const MOVES_PER_BLOCK: f32 = 14e3;
/// What any design of some size deserves.
const LEAST_MOVES: f32 = 5e5;
/// The factors on the moves where global placement has planned the islands, and where paths are
/// timed.
const WITH_ISLANDS: f32 = 0.85;
const WITH_TIMING: f32 = 2.0;
/// Likewise for hard blocks in a free outline, whose area no later stage mends.
const WITH_FREE_OUTLINE: f32 = 1.5;

/// A small design is much a matter of luck, so the chains together have about this many blocks.
const BLOCKS_IN_CHAINS: usize = 380;

pub fn schedule(instance: &Instance) -> Schedule {
    Schedule {
        temperature: temperatures(instance),
        penalty_weight: [
            if is_soft(instance) {
                SOFT_FIRST_PENALTY
            } else {
                FIRST_PENALTY
            } / dominance(instance),
            LAST_PENALTY,
        ],
        reach: [FAR, NEAR],
        moves: moves(instance).into(),
        chains: 2 * (BLOCKS_IN_CHAINS / 2 / instance.blocks()).clamp(1, 8),
    }
}

fn temperatures(instance: &Instance) -> [f32; 2] {
    let heating = (MANY_BLOCKS / instance.blocks() as f32).sqrt();
    let [hot, cold] = if is_soft(instance) {
        [SOFT_HOT, SOFT_COLD]
    } else {
        [HOT, COLD]
    };
    [hot * heating.clamp(1.0, MOST_HEATING), cold]
        .map(|temperature| temperature * dominance(instance))
}

/// How much larger than a typical block those are that hold most of a small design's area.
fn dominance(instance: &Instance) -> f32 {
    let sides = instance
        .footprints
        .iter()
        .map(|block| block.area * block.area.sqrt());
    let ratio = sides.sum::<f32>() / instance.block_area / instance.side;
    let smallness = (2.0 - 2.0 * instance.blocks() as f32 / MANY_BLOCKS).clamp(0.0, 1.0);
    libm::powf(ratio, DOMINANCE_EXPONENT * smallness).clamp(1.0, MOST_DOMINANCE)
}

fn moves(instance: &Instance) -> f32 {
    let blocks = instance.blocks() as f32;
    // A block with many pins takes longer to move.
    let points = instance.netlist.pad_points().start as f32;
    let pin_discount = libm::powf((blocks / points).min(1.0), 0.35);
    let least = LEAST_MOVES * (blocks / 25.0).min(1.0) * dominance(instance) * dominance(instance);
    let need = match (&instance.timing_estimate, instance.island_supplies()) {
        (Some(_), _) => WITH_TIMING,
        (None, Some(_)) => WITH_ISLANDS,
        (None, None) => 1.0,
    };
    let length = match (is_soft(instance), instance.outline) {
        (true, _) => ALL_SOFT,
        (false, None) => WITH_FREE_OUTLINE,
        (false, Some(_)) => 1.0,
    };
    need * length * pin_discount * (MOVES_PER_BLOCK * blocks * instance.size_discount()).max(least)
}

fn is_soft(instance: &Instance) -> bool {
    instance.footprints.iter().all(|block| block.soft)
}
