//! Chains that cool side by side, the better ones now and then replacing the worse.
//!
//! Each chain has its own random numbers and they meet only between steps, so the number of threads
//! changes nothing.

use rayon::prelude::*;

use super::chain::Chain;
use super::encoding::Encoding;
use super::pace::Pace;
use crate::floorplan::Floorplan;
use crate::objective::Sample;
use crate::result::Rank;
use crate::search::context::{Context, Stage};
use crate::search::outcome::{Candidate, Outcome};
use crate::search::schedule::{Parameters, Schedule};

/// The temperature steps of a schedule.
const STEPS: usize = 100;
/// With fewer moves than this, changing the temperature would take longer than the moves. So the
/// steps from one selection to the next become one, and any legal floorplan will do.
const FEWEST_MOVES: f64 = 1000.0;

/// While there are more than two chains, the worse half is dropped after this many steps.
const HALVING_PERIOD: usize = 25;
/// The best chain replaces the worst after this many steps.
const SELECTION_PERIOD: usize = 5;
/// The share of the schedule for which the chains are left to find different floorplans.
const EXPLORATION: f32 = 0.3;

/// How often the penalty weight is doubled to remove the last overflow.
const PENALTY_DOUBLINGS: usize = 10;

/// From this step on, and with this period, a leader that overflows is kept as nearly legal.
const FIRST_KEPT_STEP: usize = 60;
const KEEPING_PERIOD: usize = 10;
/// A nearly legal floorplan is of interest if it costs this much less than the best legal one.
const LEAST_GAIN: f64 = 0.003;

/// The steps of each round in which a search that ended illegal is heated again.
const REHEAT_STEPS: usize = 25;
/// A floorplan whose blocks fit gets fewer rounds, since its cycle time may well be impossible.
const TIMING_REHEATS: usize = 2;

pub struct Population<'c, E> {
    /// The best first, as of the last step.
    chains: Vec<Chain<E>>,
    schedule: Schedule,
    pace: Pace<'c>,
    context: Context<'c>,
    moves: u64,
    history: Vec<Sample>,
    nearly_legal: Vec<Candidate>,
}

impl<'a, 'c, E: Encoding<'a>> Population<'c, E> {
    /// `start` makes the first floorplan of each chain.
    pub fn new(
        start: impl Fn(usize) -> E + Sync,
        schedule: Schedule,
        context: Context<'c>,
    ) -> Self {
        let chain = |index: usize| Chain::new(start(index), context.random(Stage::Engine, index));
        Self {
            chains: (0..schedule.chains).into_par_iter().map(chain).collect(),
            pace: Pace::new(schedule.moves, context),
            schedule,
            context,
            moves: 0,
            history: Vec::new(),
            nearly_legal: Vec::new(),
        }
    }

    /// Runs the schedule from its first temperature to its last.
    pub fn cool(&mut self) {
        let (stride, first_kept) = match self.is_brief() {
            true => (SELECTION_PERIOD, STEPS),
            false => (1, FIRST_KEPT_STEP),
        };
        for step in (stride..=STEPS).step_by(stride) {
            if self.context.is_over() {
                return;
            }
            let done = step as f32 / STEPS as f32;
            let moves = self.pace.span(step - stride, stride, STEPS);
            self.step(self.schedule.at(done), moves, done);
            let leader = &self.chains[0];
            if step >= first_kept && step % KEEPING_PERIOD == 0 && leader.sample.overflow > 0.0 {
                (self.nearly_legal).push(candidate(leader.sample, &leader.state));
            }
            if self.chains.len() > 2 && step % HALVING_PERIOD == 0 {
                self.drop_worse_half();
            } else if step % SELECTION_PERIOD == 0 && done >= EXPLORATION {
                self.replace_worst();
            }
        }
        self.raise_penalty_until_legal();
    }

    /// The best floorplan that any chain has seen.
    pub fn best(&self) -> Candidate {
        let (rating, state) = self.best_state();
        candidate(*rating, state)
    }

    /// The floorplans that overflow a little but are cheaper than any legal one, the latest first.
    pub fn take_nearly_legal(&mut self) -> Vec<Candidate> {
        let bar = match self.is_legal() {
            true if self.is_brief() => f64::NEG_INFINITY,
            true => self.best_state().0.cost - LEAST_GAIN,
            false => f64::INFINITY,
        };
        let latest_first = self.nearly_legal.drain(..).rev();
        latest_first.filter(|kept| kept.rating.cost < bar).collect()
    }

    /// Cools again and again, from ever hotter and at a higher penalty weight.
    pub fn reheat_until_legal(&mut self, rounds: usize) {
        for round in 1..=rounds {
            let blocks_fit = self.best_state().1.cost().penalty() == 0;
            if self.is_legal() || round > TIMING_REHEATS && blocks_fit {
                return;
            }
            self.chains.iter_mut().for_each(Chain::reset_penalty);
            for step in 1..=REHEAT_STEPS {
                if self.context.is_over() {
                    return;
                }
                let moves = self.pace.next(STEPS, STEPS) * round as f64;
                let done = step as f32 / REHEAT_STEPS as f32;
                self.step(self.schedule.reheated(round, done), moves, 1.0);
            }
            self.raise_penalty_until_legal();
            self.replace_worst();
        }
    }

    pub fn into_outcome(self, best: Candidate) -> Outcome {
        Outcome::new(best, self.moves, self.history)
    }

    /// A slight overflow costs less than the wire that would remove it, so its price is doubled
    /// again and again.
    fn raise_penalty_until_legal(&mut self) {
        let mut parameters = self.schedule.at(1.0);
        for _ in 0..PENALTY_DOUBLINGS {
            if self.is_legal() || self.context.is_over() {
                return;
            }
            parameters.penalty_weight *= 2.0;
            let moves = self.pace.next(STEPS, STEPS) / 4.0;
            self.step(parameters, moves, 1.0);
        }
    }

    /// One temperature step of all chains, which share `moves`.
    fn step(&mut self, parameters: Parameters, moves: f64, done: f32) {
        let (each, context) = ((moves / self.chains.len() as f64).ceil(), self.context);
        let step = |chain: &mut Chain<E>| chain.step(parameters, each as u64, context);
        self.moves += self.chains.par_iter_mut().map(step).sum::<u64>();
        (self.chains).sort_by(|a, b| a.mean_cost.total_cmp(&b.mean_cost));
        let (leader, moves) = (&self.chains[0], self.moves);
        let counted = |sample: Sample| Sample { moves, ..sample };
        self.history.push(counted(leader.sample));
        context.show(&leader.sample, || powered_floorplan(&leader.state));
        context.report(done.into(), counted(self.best_state().0));
    }

    fn drop_worse_half(&mut self) {
        let kept = (self.chains.len() / 2).max(2);
        for dropped in self.chains.split_off(kept) {
            if dropped.best.0.rank() < self.chains[0].best.0.rank() {
                self.chains[0].best = dropped.best;
            }
        }
    }

    fn replace_worst(&mut self) {
        if let [best, .., worst] = &mut self.chains[..] {
            worst.follow(best);
        }
    }

    fn best_state(&self) -> &(Sample, E) {
        let bests = self.chains.iter().map(|chain| &chain.best);
        Rank::best(bests, |(rating, _)| rating.rank()).expect("a schedule has a chain")
    }

    pub fn is_legal(&self) -> bool {
        self.best_state().0.rank().is_legal()
    }

    fn is_brief(&self) -> bool {
        self.pace.total().is_some_and(|moves| moves < FEWEST_MOVES)
    }
}

fn candidate<'a>(rating: Sample, state: &impl Encoding<'a>) -> Candidate {
    let floorplan = powered_floorplan(state);
    Candidate::new(floorplan, rating).with_tree(Some(state.text()))
}

fn powered_floorplan<'a>(state: &impl Encoding<'a>) -> Floorplan {
    let mut floorplan = state.floorplan();
    state.cost().apply_own_voltages(&mut floorplan);
    floorplan
}
