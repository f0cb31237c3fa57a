//! How long and how hot B*-trees are annealed.

use crate::search::instance::Instance;
use crate::search::schedule::Schedule;

const HOT: f32 = 0.6;
const COLD: f32 = 0.04;
const FIRST_PENALTY: f32 = 1.5;
const LAST_PENALTY: f32 = 10.0;
/// A free outline presses on its blocks, and would collapse at the lower penalty weight.
const FREE_FIRST_PENALTY: f32 = 5.0;
const FREE_LAST_PENALTY: f32 = 50.0;
const FIRST_REACH: f32 = 2.5;
const LAST_REACH: f32 = 1.5;
const MOVES_PER_BLOCK: f32 = 25e3;
/// A move takes time in proportion to the blocks, so large designs get no more moves than this.
const MOST_MOVES: f32 = 4e6;
const CHAINS: usize = 2;

pub fn schedule(instance: &Instance) -> Schedule {
    Schedule {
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
    }
}
