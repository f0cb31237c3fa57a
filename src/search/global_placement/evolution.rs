//! Placements compete: the best of each generation are varied and annealed again.

use rayon::prelude::*;

use super::Position;
use super::budget::Budget;
use super::regions::Regions;
use super::state::GlobalPlacement;
use crate::anneal::Random;
use crate::floorplan::PlacedBlock;
use crate::model::Point;
use crate::search::analytic_placement;
use crate::search::annealer::Pace;
use crate::search::context::{Context, Stage};
use crate::search::instance::Instance;
use crate::search::island_partitioning::Supplies;
use crate::search::schedule::Schedule;

/// The first temperature, and the first and last reach, for each block along the chip's side.
const HOT: f32 = 0.2;
const REACH: [f32; 2] = [0.6, 0.2];
/// The last reach is no more typical sides than this.
const MOST_LAST_REACH: f32 = 3.0;
/// The temperatures from which a variant is annealed, and down to which all are.
const WARM: f32 = 1.0;
const COLD: f32 = 0.15;

/// With more blocks than this, analytic placement comes first, in that share of the time.
const MANY_BLOCKS: usize = 400;
const ANALYTIC_SHARE: f64 = 0.4;
const POPULATION: usize = 16;
const PARENTS: usize = 4;
/// The placements that are heated again and cooled slowly, to find the blocks' order across the chip.
const ORDERING_RUNS: usize = 2;

/// The best placements found, the best first.
pub fn place<'a>(instance: &'a Instance<'a>, context: Context) -> Vec<GlobalPlacement<'a>> {
    if !instance.problem.settings.search.stages.global_placement {
        return vec![GlobalPlacement::random(
            instance,
            &mut context.random(Stage::GlobalPlacement, 0),
        )];
    }
    let supplies = instance.island_supplies();
    let budget = Budget::new(instance, context.budget.effort);
    let population = supplies.map_or(ORDERING_RUNS, |_| match context.budget.seconds {
        None => budget.most_placements().clamp(PARENTS, POPULATION),
        Some(_) => POPULATION,
    });
    let across = (instance.blocks() as f32).sqrt();
    let centres = analytic_centres(instance, context);
    let (centres, context) = (centres.as_deref(), context.remainder());
    let hot = if centres.is_some() {
        WARM
    } else {
        (HOT * across).max(WARM)
    };
    let mut evolution = Evolution {
        pace: Pace::new(budget.sweeps / context.budget.effort, context),
        round: 0,
        rounds: budget.rounds(),
        reach: [REACH[0] * across, (REACH[1] * across).min(MOST_LAST_REACH)],
        context,
    };
    let first = Regions::least_power(instance);
    let mut placements = evolution.generation(population, hot, 1, |_, random| {
        GlobalPlacement::new(instance, first.shuffled(random), centres, random)
    });
    while evolution.round < budget.generations && !context.is_over() {
        placements = evolution.generation(population, WARM, 1, |rank, random| {
            let mut placement = placements[rank % PARENTS].clone();
            if let Some(supplies) = supplies.filter(|_| rank >= PARENTS) {
                mutate(&mut placement, supplies, random);
            }
            placement
        });
    }
    let mut best = Vec::new();
    if budget.final_rounds > 0 {
        best = evolution.generation(PARENTS, WARM, budget.final_rounds, |rank, _| {
            placements[rank].clone()
        });
    }
    if !context.is_over() || best.is_empty() {
        // Islands may cost more wire or network than they save power.
        let individual = |rank: usize, random: &mut Random| match supplies.is_some() && rank > 0 {
            true => GlobalPlacement::new(instance, Regions::whole(instance), centres, random),
            false => placements[rank].clone(),
        };
        best.extend(evolution.generation(ORDERING_RUNS, hot, budget.ordering, individual));
    }
    sort(&mut best);
    best.truncate(PARENTS);
    best
}

/// Order spreads too slowly through a large design by single moves, so there the gradient finds it.
fn analytic_centres(instance: &Instance, context: Context) -> Option<Vec<Position>> {
    let is_large = instance.blocks() > MANY_BLOCKS;
    let floorplan = is_large
        .then(|| analytic_placement::place(instance, context.scaled(1.0, ANALYTIC_SHARE)))??;
    let centre = |block: &PlacedBlock| {
        let Point { x, y } = block.rect.centre();
        [x, y].map(|along| (along / instance.grid.unit) as f32)
    };
    Some(floorplan.blocks.iter().map(centre).collect())
}

fn sort(placements: &mut [GlobalPlacement]) {
    placements.sort_by(|a, b| a.sample.cost.total_cmp(&b.sample.cost));
}

struct Evolution<'a> {
    pace: Pace<'a>,
    round: usize,
    rounds: usize,
    reach: [f32; 2],
    context: Context<'a>,
}

impl Evolution<'_> {
    /// Anneals `count` placements from temperature `hot` for so many rounds, and ranks them.
    fn generation<'a>(
        &mut self,
        count: usize,
        hot: f32,
        rounds: usize,
        individual: impl Fn(usize, &mut Random) -> GlobalPlacement<'a> + Sync,
    ) -> Vec<GlobalPlacement<'a>> {
        let sweeps = (self.pace.span(self.round, rounds, self.rounds) / count as f64).ceil();
        let schedule = Schedule {
            temperature: [hot, COLD],
            penalty_weight: [1.0; 2],
            reach: self.reach,
            moves: sweeps,
            chains: count,
        };
        let anneal = |rank: usize| {
            let stream = self.round * POPULATION + rank;
            let random = &mut self.context.random(Stage::GlobalPlacement, stream);
            let mut placement = individual(rank, random);
            let steps =
                (1..=sweeps as u64).map(|sweep| schedule.at((sweep as f64 / sweeps) as f32));
            placement.anneal(steps.take_while(|_| !self.context.is_over()), random);
            placement
        };
        let mut placements: Vec<GlobalPlacement> = (0..count).into_par_iter().map(anneal).collect();
        sort(&mut placements);
        self.round += rounds;
        (self.context).report(self.round as f64 / self.rounds as f64, placements[0].sample);
        placements
    }
}

/// Makes one change to the regions, and each further one with a chance of a third.
fn mutate(placement: &mut GlobalPlacement, supplies: &Supplies, random: &mut Random) {
    loop {
        if random.coin() || !placement.regions.change_mode(supplies, random) {
            placement.rearrange(random);
        }
        if random.below(3) > 0 {
            return;
        }
    }
}
