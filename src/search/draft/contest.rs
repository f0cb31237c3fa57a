//! Drafts compete: the best of each generation are varied and annealed again.

use rayon::prelude::*;

use super::sheet::Draft;
use super::zones::Zones;
use crate::model::SearchSettings;
use crate::search::anneal::{Pace, Schedule};
use crate::search::dice::Dice;
use crate::search::instance::Instance;
use crate::search::islands::Supplies;
use crate::search::{Control, Progress};

/// The first temperature, and the first and last reach, for each block along the chip's side.
const MELT: f32 = 0.2;
const REACH: [f32; 2] = [0.6, 0.2];
/// The last reach is no more typical sides than this.
const MOST_LAST_REACH: f32 = 3.0;
/// The temperatures from which a variant is annealed, and down to which all are.
const WARM: f32 = 1.0;
const SET: f32 = 0.15;

/// The sweeps over the blocks of all drafts together, at effort 1.
const ZONED_SWEEPS: f64 = 110e3;
const PLAIN_SWEEPS: f64 = 6e3;
const GENERATIONS: f64 = 70.0;
/// With fewer blocks than this there are fewer good zonings to tell apart.
const FULL_CHOICE: f32 = 100.0;
const POPULATION: usize = 16;
const PARENTS: usize = 4;
/// The winners' last annealing gets as many sweeps as this many generations.
const FINALE: usize = 6;

/// Streams below this are the annealers'.
const FIRST_STREAM: u64 = 1 << 32;

/// The best drafts found, the best first.
pub fn winners<'a>(
    instance: &'a Instance<'a>,
    settings: &SearchSettings,
    control: Control,
) -> Vec<Draft<'a>> {
    let supplies = instance.island_supplies();
    let (sweeps, generations, population) = match supplies {
        Some(_) => {
            let choice = (instance.blocks() as f32 / FULL_CHOICE).clamp(0.5, 1.0);
            let thrift = f64::from(choice * instance.thrift());
            let generations = GENERATIONS * (settings.effort * thrift).sqrt();
            (ZONED_SWEEPS * thrift, generations as usize + 1, POPULATION)
        }
        None => (PLAIN_SWEEPS, 1, 2),
    };
    let across = (instance.blocks() as f32).sqrt();
    let hot = (MELT * across).max(WARM);
    let mut contest = Contest {
        pace: Pace::new(sweeps, settings),
        round: 0,
        rounds: generations + FINALE,
        reach: [REACH[0] * across, (REACH[1] * across).min(MOST_LAST_REACH)],
        seed: settings.seed,
        control,
    };
    let first = Zones::thriftiest(instance);
    control.in_pool(population, || {
        let mut drafts = contest.hold(population, hot, 1, |_, dice| {
            Draft::new(instance, first.shuffled(dice), dice)
        });
        while contest.round < generations && !contest.is_over() {
            drafts = contest.hold(population, WARM, 1, |rank, dice| {
                let mut draft = drafts[rank % PARENTS].clone();
                if let Some(supplies) = supplies.filter(|_| rank >= PARENTS) {
                    vary(&mut draft, supplies, dice);
                }
                draft
            });
        }
        let from = if supplies.is_some() { WARM } else { hot };
        contest.hold(PARENTS.min(population), from, FINALE, |rank, _| {
            drafts[rank].clone()
        })
    })
}

struct Contest<'a> {
    pace: Pace,
    round: usize,
    rounds: usize,
    reach: [f32; 2],
    seed: u64,
    control: Control<'a>,
}

impl Contest<'_> {
    /// Anneals `count` drafts from temperature `hot` for so many rounds, and ranks them.
    fn hold<'a>(
        &mut self,
        count: usize,
        hot: f32,
        rounds: usize,
        entrant: impl Fn(usize, &mut Dice) -> Draft<'a> + Sync,
    ) -> Vec<Draft<'a>> {
        let sweeps =
            (self.pace.next(self.round, self.rounds) * rounds as f64 / count as f64).ceil();
        let schedule = Schedule {
            temperature: [hot, SET],
            stiffness: [1.0; 2],
            reach: self.reach,
            moves: sweeps,
            walkers: count,
        };
        let anneal = |rank: usize| {
            let dice = &mut Dice::new(
                self.seed,
                FIRST_STREAM + (self.round * POPULATION + rank) as u64,
            );
            let mut draft = entrant(rank, dice);
            let climates =
                (1..=sweeps as u64).map(|sweep| schedule.at((sweep as f64 / sweeps) as f32));
            draft.anneal(climates.take_while(|_| !self.is_over()), dice);
            draft
        };
        let mut drafts: Vec<Draft> = (0..count).into_par_iter().map(anneal).collect();
        drafts.sort_by(|a, b| a.sample.cost.total_cmp(&b.sample.cost));
        self.round += rounds;
        if let Some(report) = self.control.on_progress {
            report(&Progress {
                done: self.round as f64 / self.rounds as f64,
                best: drafts[0].sample,
            });
        }
        drafts
    }

    fn is_over(&self) -> bool {
        self.control.is_stopped() || self.pace.is_overdue()
    }
}

/// Makes one change to the zones, and each further one with a chance of a third.
fn vary(draft: &mut Draft, supplies: &Supplies, dice: &mut Dice) {
    loop {
        if dice.coin() || !draft.zones.change_mode(supplies, dice) {
            draft.rearrange(dice);
        }
        if dice.below(3) > 0 {
            return;
        }
    }
}
