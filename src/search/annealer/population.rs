//! Walkers that cool side by side, the better ones now and then replacing the worse.
//!
//! Each chain has random of its own and they meet only between steps, so threads change nothing.

use rayon::prelude::*;

use super::chain::{Chain, outranks};
use super::pace::Pace;
use super::{Encoding, Parameters, Schedule};
use crate::anneal::Random;
use crate::model::SearchSettings;
use crate::result::{Floorplan, Sample};
use crate::search::{Control, Outcome, Progress};

const STEPS: usize = 100;
/// With fewer moves than this, changing the parameters would take longer than the moves. So the steps
/// from one selection to the next become one, and any legal floorplan will do.
const FEWEST_MOVES: f64 = 1000.0;

/// While there are more than two chains, the worse half is dropped after this many steps.
const THINNING_PERIOD: usize = 25;
/// The best chain replaces the worst after this many steps.
const SELECTION_PERIOD: usize = 5;
/// The share of the schedule for which chains are left to find different floorplans.
const EXPLORATION: f32 = 0.3;

/// The most short steps that press out the last overflow.
const PRESSES: usize = 10;

/// From this step on, and with this period, a leader that overflows is kept as a near miss.
const FIRST_NEAR_MISS: usize = 60;
const NEAR_MISS_PERIOD: usize = 10;
/// A near miss is worth mending if it costs this much less than the best legal floorplan.
const LEAST_PROMISE: f64 = 0.003;
/// Mending may cost this much before recovery is tried too.
const MOST_HARM: f64 = 0.03;

/// How often a search that ends illegal is heated again, and the steps of each such round.
const RECOVERIES: usize = 8;
const RECOVERY_STEPS: usize = 25;
/// Fewer rounds go to a floorplan whose blocks fit: its cycle time may well be impossible.
const TIMING_RECOVERIES: usize = 2;

/// A floorplan that the search may hand back.
pub struct Finalist {
    pub rating: Sample,
    pub floorplan: Floorplan,
}

/// Anneals the floorplan that `start` makes for each chain, and returns the best one seen.
///
/// `mend` gets the best legal floorplan, if there is one, and cheaper ones that nearly fit, the latest
/// first. It returns the best legal floorplan that it can make of them.
pub fn anneal<'a, L: Encoding<'a>>(
    start: impl Fn(usize) -> L + Sync,
    mend: impl Fn(Option<Finalist>, Vec<Finalist>) -> Option<Finalist> + Sync,
    schedule: &Schedule,
    settings: &SearchSettings,
    control: Control,
) -> Outcome {
    control.in_pool(schedule.chains, || {
        let pace = Pace::new(schedule.moves, settings);
        let chains = (0..schedule.chains)
            .into_par_iter()
            .map(|index| Chain::new(start(index), Random::new(settings.seed, index as u64)))
            .collect();
        let mut population = Population {
            chains,
            pace,
            control,
            moves: 0,
            history: Vec::new(),
            near_misses: Vec::new(),
        };
        population.cool(schedule);
        population.press(schedule);
        let Finalist { rating, floorplan } = population.conclude(schedule, &mend);
        Outcome {
            floorplan,
            best: rating,
            moves: population.moves,
            history: population.history,
        }
    })
}

fn powered_floorplan<'a>(state: &impl Encoding<'a>) -> Floorplan {
    let mut floorplan = state.floorplan();
    state.cost().apply_own_voltages(&mut floorplan);
    floorplan
}

struct Population<'a, L> {
    /// The best first, as of the last step.
    chains: Vec<Chain<L>>,
    pace: Pace,
    control: Control<'a>,
    moves: u64,
    history: Vec<Sample>,
    near_misses: Vec<Finalist>,
}

impl<'a, L: Encoding<'a>> Population<'_, L> {
    fn cool(&mut self, schedule: &Schedule) {
        let (stride, first_near_miss) = match self.is_brief() {
            true => (SELECTION_PERIOD, STEPS),
            false => (1, FIRST_NEAR_MISS),
        };
        for step in (stride..=STEPS).step_by(stride) {
            if self.must_stop() {
                return;
            }
            let done = step as f32 / STEPS as f32;
            let moves = self.pace.span(step - stride, stride, STEPS);
            self.step(schedule.at(done), moves, done);
            if step >= first_near_miss && step % NEAR_MISS_PERIOD == 0 {
                self.keep_near_miss();
            }
            if self.chains.len() > 2 && step % THINNING_PERIOD == 0 {
                self.thin();
            } else if step % SELECTION_PERIOD == 0 && done >= EXPLORATION {
                self.select();
            }
        }
    }

    fn keep_near_miss(&mut self) {
        let leader = &self.chains[0];
        if leader.sample.overflow > 0.0 {
            self.near_misses.push(Finalist {
                rating: leader.sample,
                floorplan: powered_floorplan(&leader.state),
            });
        }
    }

    /// Has the near misses mended, and recovers if that leaves no good legal floorplan.
    fn conclude(
        &mut self,
        schedule: &Schedule,
        mend: impl Fn(Option<Finalist>, Vec<Finalist>) -> Option<Finalist>,
    ) -> Finalist {
        if self.is_brief() && self.is_legal() {
            return self.finalist();
        }
        let legal = self.is_legal().then(|| self.finalist());
        let bar = (legal.as_ref()).map_or(f64::INFINITY, |best| best.rating.cost - LEAST_PROMISE);
        let near_misses: Vec<Finalist> = (self.near_misses.drain(..).rev())
            .filter(|miss| miss.rating.cost < bar)
            .collect();
        let costs = near_misses.iter().map(|miss| miss.rating.cost);
        let promise = costs.fold(f64::INFINITY, f64::min);
        let mended = match near_misses.is_empty() || self.control.is_stopped() {
            true => None,
            false => mend(legal, near_misses),
        };
        if (mended.as_ref()).is_none_or(|best| best.rating.cost > promise + MOST_HARM) {
            self.recover(schedule);
        }
        mended
            .filter(|mended| !outranks(&self.best().0, &mended.rating))
            .unwrap_or_else(|| self.finalist())
    }

    fn finalist(&self) -> Finalist {
        let (rating, state) = self.best();
        Finalist {
            rating: *rating,
            floorplan: powered_floorplan(state),
        }
    }

    /// A slight overflow costs less than the wire that would cure it, so its price is doubled
    /// again and again.
    fn press(&mut self, schedule: &Schedule) {
        let mut parameters = schedule.at(1.0);
        for _ in 0..PRESSES {
            if self.is_legal() || self.must_stop() {
                return;
            }
            parameters.penalty_weight *= 2.0;
            let moves = self.pace.next(STEPS, STEPS) / 4.0;
            self.step(parameters, moves, 1.0);
        }
    }

    /// Until some floorplan is legal, cools again from ever hotter and at a higher price for overflow.
    fn recover(&mut self, schedule: &Schedule) {
        for round in 1..=RECOVERIES {
            if self.is_legal() {
                return;
            }
            if round > TIMING_RECOVERIES && self.best().1.cost().penalty() == 0 {
                return;
            }
            self.chains.iter_mut().for_each(Chain::reset_penalty);
            for step in 1..=RECOVERY_STEPS {
                if self.must_stop() {
                    return;
                }
                let moves = self.pace.next(STEPS, STEPS) * round as f64;
                self.step(
                    schedule.recovery(round, step as f32 / RECOVERY_STEPS as f32),
                    moves,
                    1.0,
                );
            }
            self.press(schedule);
            self.select();
        }
    }

    fn is_brief(&self) -> bool {
        matches!(self.pace, Pace::Moves(moves) if moves < FEWEST_MOVES)
    }

    fn is_legal(&self) -> bool {
        self.best().0.overflow == 0.0
    }

    fn must_stop(&self) -> bool {
        self.control.is_stopped() || self.pace.is_overdue()
    }

    fn step(&mut self, parameters: Parameters, moves: f64, done: f32) {
        let (each, control) = (
            (moves / self.chains.len() as f64).ceil() as u64,
            self.control,
        );
        self.moves += self
            .chains
            .par_iter_mut()
            .map(|chain| chain.step(parameters, each, control))
            .sum::<u64>();
        self.chains.sort_by(|a, b| a.level.total_cmp(&b.level));
        self.history.push(Sample {
            moves: self.moves,
            ..self.chains[0].sample
        });
        if let Some(show) = control.on_step {
            show(
                &self.chains[0].sample,
                &powered_floorplan(&self.chains[0].state),
            );
        }
        if let Some(report) = control.on_progress {
            report(&Progress {
                done: done.into(),
                best: Sample {
                    moves: self.moves,
                    ..self.best().0
                },
            });
        }
    }

    fn thin(&mut self) {
        let kept = (self.chains.len() / 2).max(2);
        for dropped in self.chains.split_off(kept) {
            if outranks(&dropped.best.0, &self.chains[0].best.0) {
                self.chains[0].best = dropped.best;
            }
        }
    }

    fn select(&mut self) {
        if let [best, .., worst] = &mut self.chains[..] {
            worst.follow(best);
        }
    }

    fn best(&self) -> &(Sample, L) {
        let bests = self.chains.iter().map(|chain| &chain.best);
        bests
            .reduce(|best, next| {
                if outranks(&next.0, &best.0) {
                    next
                } else {
                    best
                }
            })
            .expect("a schedule has a chain")
    }
}
