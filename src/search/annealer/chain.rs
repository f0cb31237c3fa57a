//! One Markov chain: a floorplan, its random numbers, and the best that it has seen.

use super::encoding::Encoding;
use crate::anneal::{Random, Tally, metropolis};
use crate::objective::Sample;
use crate::search::context::Context;
use crate::search::schedule::Parameters;

/// How often in a step the chain rates its floorplan, and asks whether it must stop.
const SAMPLES: u64 = 8;

/// The factors on the penalty weight after a late step that was never legal, and after one that was.
const TIGHTEN: f32 = 1.1;
const LOOSEN: f32 = 0.95;

pub struct Chain<E> {
    pub state: E,
    random: Random,
    /// The factor by which lasting overflow has raised the schedule's penalty weight.
    penalty_factor: f32,
    /// The rating at the end of the last step.
    pub sample: Sample,
    /// The mean cost with penalties during the last step, which is steadier than its last value.
    pub mean_cost: f64,
    pub best: (Sample, E),
}

impl<'a, E: Encoding<'a>> Chain<E> {
    pub fn new(state: E, random: Random) -> Self {
        let sample = state.cost().sample();
        Self {
            best: (sample, state.clone()),
            state,
            random,
            penalty_factor: 1.0,
            sample,
            mean_cost: 0.0,
        }
    }

    /// Goes on from where `leader` is, with its own random numbers.
    pub fn follow(&mut self, leader: &Self) {
        self.state.clone_from(&leader.state);
        self.penalty_factor = leader.penalty_factor;
    }

    /// Returns to the schedule's own penalty weight.
    pub fn reset_penalty(&mut self) {
        self.penalty_factor = 1.0;
    }

    /// Tries about `tries` moves at one temperature, and returns how many were priced.
    pub fn step(&mut self, parameters: Parameters, tries: u64, context: Context) -> u64 {
        let temperature = self.state.begin_step(&Parameters {
            penalty_weight: parameters.penalty_weight * self.penalty_factor,
            ..parameters
        });
        let (tries, random) = (tries.div_ceil(SAMPLES), &mut self.random);
        let (mut tally, mut was_legal) = (Tally::default(), false);
        self.mean_cost = 0.0;
        for _ in (0..SAMPLES).take_while(|_| !context.is_stopped()) {
            (self.state.cost_mut()).anneal_voltages(random, temperature, tries);
            tally += metropolis(&mut self.state, temperature, tries, random);
            self.mean_cost += self.state.cost().penalised_cost() / SAMPLES as f64;
            self.sample = self.state.cost().sample();
            was_legal |= self.sample.rank().is_legal();
            if self.sample.rank() < self.best.0.rank() {
                self.best = (self.sample, self.state.clone());
            }
        }
        if parameters.is_late {
            let factor = if was_legal { LOOSEN } else { TIGHTEN };
            self.penalty_factor = (self.penalty_factor * factor).max(1.0);
        }
        self.sample.temperature = temperature.into();
        self.sample.acceptance = tally.acceptance();
        tally.priced
    }
}
