//! The default assigner: annealing among the assignments that meet the limit.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::greedy::descend;
use super::repair::legalise;
use super::walk::Walk;
use crate::anneal::{Random, metropolis};
use crate::timing::assignment::Assignment;

/// Temperatures, as shares of the mean span of a block's costs.
const HOT: f64 = 0.6;
const WARM: f64 = 0.3;
const COLD: f64 = 0.04;
const STEPS: usize = 30;

/// The coolings of a full search, and the moves for each block in one of them.
const COOLINGS: f64 = 8.0;
const MOVES: f64 = 2500.0;
/// Beyond this many blocks a cooling makes no more moves in all.
const MANY_BLOCKS: usize = 1000;

/// Cools several times, from afar and from the best so far in turn.
pub fn search<'a>(start: Assignment<'a>, effort: f64, rng: &mut ChaCha8Rng) -> Assignment<'a> {
    let task = start.task;
    let moves = (MOVES * effort.min(1.0)).ceil() as usize;
    let mut best = descend(start);
    for cooling in 0..(COOLINGS * effort.clamp(0.25, 8.0)) as usize {
        let found = match cooling % 2 {
            0 => cool(legalise(task, task.circuit.fastest()), HOT, moves, rng),
            _ => cool(best.clone(), WARM, moves, rng),
        };
        if found.outranks(&best) {
            best = found;
        }
    }
    best
}

/// Cools once from near `start`, with `moves` moves for each block.
pub fn touch<'a>(start: Assignment<'a>, moves: usize, rng: &mut ChaCha8Rng) -> Assignment<'a> {
    let start = descend(start);
    let found = cool(start.clone(), WARM, moves, rng);
    if found.outranks(&start) { found } else { start }
}

fn cool<'a>(
    start: Assignment<'a>,
    first: f64,
    moves: usize,
    rng: &mut ChaCha8Rng,
) -> Assignment<'a> {
    let task = start.task;
    let mut best = (start.cost(), start.levels().to_vec());
    let mut walk = Walk::new(start, None);
    let mut random = Random::new(rng.next_u64(), 0);
    let span = |&block: &usize| {
        let powers = || task.circuit.levels[block].iter().map(|level| level.power);
        powers().fold(f64::MIN, f64::max) - powers().fold(f64::MAX, f64::min)
    };
    let scale = walk.movable.iter().map(span).sum::<f64>() / walk.movable.len().max(1) as f64;
    for step in 0..STEPS {
        let temperature = scale * first * libm::pow(COLD / first, step as f64 / (STEPS - 1) as f64);
        for _ in 0..(moves * walk.movable.len().min(MANY_BLOCKS)).div_ceil(STEPS) {
            metropolis(&mut walk, temperature as f32, 1, &mut random);
            if walk.assignment.cost() < best.0 {
                best.0 = walk.assignment.cost();
                best.1.copy_from_slice(walk.assignment.levels());
            }
        }
    }
    descend(Assignment::new(task, best.1))
}
