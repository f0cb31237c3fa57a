//! How long and how hot B*-trees are annealed.

use super::start::first_forest;
use crate::search::anneal::Schedule;
use crate::search::draft::{Draft, anneal_drafts};
use crate::search::instance::Instance;
use crate::search::{Control, Outcome};

const HOT: f32 = 0.6;
const COLD: f32 = 0.04;
const LAX: f32 = 1.5;
const STIFF: f32 = 10.0;
/// A free outline presses on its blocks, and would collapse at the lower stiffness.
const FREE_LAX: f32 = 5.0;
const FREE_STIFF: f32 = 50.0;
const FIRST_REACH: f32 = 2.5;
const LAST_REACH: f32 = 1.5;
const MOVES_PER_BLOCK: f32 = 100e3;
/// A move takes time in proportion to the blocks, so large designs get no more moves than this.
const MOST_MOVES: f32 = 15e6;
const WALKERS: usize = 2;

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
        stiffness: match instance.outline {
            Some(_) => [LAX, STIFF],
            None => [FREE_LAX, FREE_STIFF],
        },
        reach: [FIRST_REACH, LAST_REACH],
        moves: (MOVES_PER_BLOCK * instance.blocks() as f32)
            .min(MOST_MOVES)
            .into(),
        walkers: WALKERS,
    };
    let start = |draft: &Draft| first_forest(instance, framed, draft);
    anneal_drafts(instance, start, &schedule, control)
}
