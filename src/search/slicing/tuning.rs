//! How long and how hot a slicing tree is annealed.

use super::state::Slicing;
use crate::search::anneal::Schedule;
use crate::search::draft::{Draft, anneal_drafts};
use crate::search::instance::Instance;
use crate::search::{Control, Outcome};

const HOT: f32 = 0.6;
const COLD: f32 = 0.06;
const LAX: f32 = 1.8;
const STIFF: f32 = 4.5;
const FAR: f32 = 3.0;
const NEAR: f32 = 1.4;
const MOVES_PER_BLOCK: f32 = 40000.0;
const WALKERS: usize = 2;

pub fn search(instance: &Instance, control: Control) -> Outcome {
    let schedule = Schedule {
        temperature: [HOT, COLD],
        stiffness: [LAX, STIFF],
        reach: [FAR, NEAR],
        moves: f64::from(MOVES_PER_BLOCK) * instance.blocks() as f64,
        walkers: WALKERS,
    };
    let start =
        |draft: &Draft| Slicing::<8>::new(instance, draft.tokens(), instance.first_outline());
    anneal_drafts(instance, start, &schedule, control)
}
