//! Drafts compete: the best of each generation are varied and annealed again.

use rayon::prelude::*;

use super::budget::Budget;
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

const POPULATION: usize = 16;
const PARENTS: usize = 4;
/// The drafts that are melted again and cooled slowly, to find the blocks' order across the chip.
const ORDERERS: usize = 2;

/// Streams below this are the annealers'.
const FIRST_STREAM: u64 = 1 << 32;

/// The best drafts found, the best first.
pub fn winners<'a>(
    instance: &'a Instance<'a>,
    settings: &SearchSettings,
    control: Control,
) -> Vec<Draft<'a>> {
    let supplies = instance.island_supplies();
    let budget = Budget::new(instance, settings.effort);
    let population = supplies.map_or(ORDERERS, |_| match settings.time_limit {
        None => budget.most_drafts().clamp(PARENTS, POPULATION),
        Some(_) => POPULATION,
    });
    let across = (instance.blocks() as f32).sqrt();
    let hot = (MELT * across).max(WARM);
    let mut contest = Contest {
        pace: Pace::new(budget.sweeps / settings.effort, settings),
        round: 0,
        rounds: budget.rounds(),
        reach: [REACH[0] * across, (REACH[1] * across).min(MOST_LAST_REACH)],
        seed: settings.seed,
        control,
    };
    let first = Zones::thriftiest(instance);
    control.in_pool(population, || {
        let mut drafts = contest.hold(population, hot, 1, |_, dice| {
            Draft::new(instance, first.shuffled(dice), dice)
        });
        while contest.round < budget.generations && !contest.is_over() {
            drafts = contest.hold(population, WARM, 1, |rank, dice| {
                let mut draft = drafts[rank % PARENTS].clone();
                if let Some(supplies) = supplies.filter(|_| rank >= PARENTS) {
                    vary(&mut draft, supplies, dice);
                }
                draft
            });
        }
        let mut finalists = Vec::new();
        if budget.finale > 0 {
            finalists = contest.hold(PARENTS, WARM, budget.finale, |rank, _| drafts[rank].clone());
        }
        if finalists.is_empty() || budget.ordering > 0 && !contest.is_over() {
            // Where nets are very local, large islands cost more wire than they save power.
            let entrant = |rank: usize, dice: &mut Dice| match supplies.is_some() && rank > 0 {
                true => Draft::new(instance, Zones::whole(instance), dice),
                false => drafts[rank].clone(),
            };
            finalists.extend(contest.hold(ORDERERS, hot, budget.ordering, entrant));
        }
        sort(&mut finalists);
        finalists.truncate(PARENTS);
        finalists
    })
}

fn sort(drafts: &mut [Draft]) {
    drafts.sort_by(|a, b| a.sample.cost.total_cmp(&b.sample.cost));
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
        let sweeps = (self.pace.span(self.round, rounds, self.rounds) / count as f64).ceil();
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
        sort(&mut drafts);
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
