//! How long and how hot B*-trees are annealed.

use super::start::first_trees;
use crate::search::annealer::Schedule;
use crate::search::global_placement::{GlobalPlacement, anneal_drafts};
use crate::search::instance::Instance;
use crate::search::{Control, Outcome};

const HOT: f32 = 0.6;
const COLD: f32 = 0.04;
const FIRST_PENALTY: f32 = 1.5;
const LAST_PENALTY: f32 = 10.0;
/// A free outline presses on its blocks, and would collapse at the lower penalty_weight.
const FREE_FIRST_PENALTY: f32 = 5.0;
const FREE_LAST_PENALTY: f32 = 50.0;
const FIRST_REACH: f32 = 2.5;
const LAST_REACH: f32 = 1.5;
const MOVES_PER_BLOCK: f32 = 100e3;
/// A move takes time in proportion to the blocks, so large designs get no more moves than this.
const MOST_MOVES: f32 = 15e6;
const CHAINS: usize = 2;

/// Whether [`search`] tiles the outline with frames for islands.
pub fn has_frames(instance: &Instance) -> bool {
    instance.island_supplies().is_some()
}

pub fn search(instance: &Instance, control: Control) -> Outcome {
    cool(instance, has_frames(instance), control)
}

/// Gives up the islands' frames, for outlines that are too tight for them.
pub fn search_in_one_frame(instance: &Instance, control: Control) -> Outcome {
    cool(instance, false, control)
}

fn cool(instance: &Instance, framed: bool, control: Control) -> Outcome {
    let schedule = Schedule {
        temperature: [HOT, COLD],
        penalty_weight: match instance.outline {
            Some(_) => [FIRST_PENALTY, LAST_PENALTY],
            None => [FREE_FIRST_PENALTY, FREE_LAST_PENALTY],
        },
        reach: [FIRST_REACH, LAST_REACH],
        moves: (MOVES_PER_BLOCK * instance.blocks() as f32)
            .min(MOST_MOVES)
            .into(),
        chains: CHAINS,
    };
    let start = |draft: &GlobalPlacement| first_trees(instance, framed, draft);
    anneal_drafts(instance, start, &schedule, control)
}
