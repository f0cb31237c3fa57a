//! How long and how hot a slicing tree is annealed.

use super::state::Slicing;
use crate::search::anneal::{Schedule, anneal};
use crate::search::instance::Instance;
use crate::search::{Control, Outcome};

const HOT: f32 = 1.0;
const COLD: f32 = 0.06;
const LAX: f32 = 1.8;
const STIFF: f32 = 4.5;
const FAR: f32 = 3.0;
const NEAR: f32 = 1.4;
const MOVES_PER_BLOCK: f32 = 40000.0;
const WALKERS: f32 = 2.0;
const BOXES: f32 = 8.0;

pub fn search(instance: &Instance, control: Control) -> Outcome {
    let schedule = Schedule {
        temperature: [HOT, COLD],
        stiffness: [LAX, STIFF],
        reach: [FAR, NEAR],
        moves: f64::from(MOVES_PER_BLOCK) * instance.blocks() as f64,
        walkers: WALKERS as usize,
    };
    let settings = &instance.problem.settings.search;
    match BOXES as usize {
        4 => anneal(
            |dice| Slicing::<4>::start(instance, dice),
            &schedule,
            settings,
            control,
        ),
        8 => anneal(
            |dice| Slicing::<8>::start(instance, dice),
            &schedule,
            settings,
            control,
        ),
        16 => anneal(
            |dice| Slicing::<16>::start(instance, dice),
            &schedule,
            settings,
            control,
        ),
        _ => anneal(
            |dice| Slicing::<32>::start(instance, dice),
            &schedule,
            settings,
            control,
        ),
    }
}
