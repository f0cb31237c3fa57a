//! One chain of moves.

use super::{Encoding, Parameters, Verdict};
use crate::anneal::Random;
use crate::result::Sample;
use crate::search::Control;

/// How often in a step the chain looks at its floorplan, and whether it must stop.
const BURSTS: u64 = 8;

/// The factors on the price of overflow after a is_late step that was never legal, and after one that was.
const TIGHTEN: f32 = 1.1;
const LOOSEN: f32 = 0.95;

pub struct Chain<L> {
    pub state: L,
    random: Random,
    /// The factor by which lasting overflow has raised the schedule's penalty_weight.
    penalty_factor: f32,
    /// The state at the end of the last step.
    pub sample: Sample,
    /// The mean penalised cost during the last step, which is steadier than its last value.
    pub level: f64,
    /// The best floorplan so far.
    pub best: (Sample, L),
}

/// A legal floorplan outranks any illegal one.
pub fn outranks(sample: &Sample, other: &Sample) -> bool {
    (sample.overflow, sample.cost) < (other.overflow, other.cost)
}

impl<'a, L: Encoding<'a>> Chain<L> {
    pub fn new(state: L, random: Random) -> Self {
        let sample = state.cost().sample();
        Self {
            best: (sample, state.clone()),
            state,
            random,
            penalty_factor: 1.0,
            sample,
            level: 0.0,
        }
    }

    /// Goes on from where `leader` is, with random of its own.
    pub fn follow(&mut self, leader: &Self) {
        self.state.clone_from(&leader.state);
        self.penalty_factor = leader.penalty_factor;
    }

    /// Returns to the schedule's own price for overflow.
    pub fn reset_penalty(&mut self) {
        self.penalty_factor = 1.0;
    }

    /// Tries about `tries` moves in one parameters, and returns how many were evaluated.
    pub fn step(&mut self, parameters: Parameters, tries: u64, control: Control) -> u64 {
        let temperature = self.state.begin_step(&Parameters {
            penalty_weight: parameters.penalty_weight * self.penalty_factor,
            ..parameters
        });
        let (mut moves, mut accepted, mut was_legal) = (0, 0, false);
        self.level = 0.0;
        for _ in (0..BURSTS).take_while(|_| !control.is_stopped()) {
            (self.state.cost_mut()).stir_voltages(
                &mut self.random,
                temperature,
                tries.div_ceil(BURSTS),
            );
            let burst = self.burst(temperature, tries.div_ceil(BURSTS));
            (moves, accepted) = (moves + burst.0, accepted + burst.1);
            self.level += self.state.cost().penalised_cost() / BURSTS as f64;
            self.sample = self.state.cost().sample();
            was_legal |= self.sample.overflow == 0.0;
            if outranks(&self.sample, &self.best.0) {
                self.best = (self.sample, self.state.clone());
            }
        }
        if parameters.is_late {
            self.penalty_factor =
                (self.penalty_factor * if was_legal { LOOSEN } else { TIGHTEN }).max(1.0);
        }
        self.sample.temperature = temperature.into();
        self.sample.acceptance = accepted as f64 / moves.max(1) as f64;
        moves
    }

    /// Returns the moves evaluated and those accepted.
    fn burst(&mut self, temperature: f32, tries: u64) -> (u64, u64) {
        let (mut moves, mut accepted) = (0, 0);
        for _ in 0..tries {
            // Metropolis' rule, with the threshold drawn first so that evaluation can stop early.
            let limit = temperature * self.random.exponential() + self.state.cost().headroom();
            match self.state.try_move(&mut self.random, limit) {
                Verdict::NoMove => continue,
                Verdict::Accept => {
                    self.state.commit();
                    accepted += 1;
                }
                Verdict::Refuse => self.state.undo(),
            }
            moves += 1;
        }
        (moves, accepted)
    }
}
