//! Anneals the blocks free of any tree, by letting them overlap a little.
//!
//! Nets pull, and neighbours push back like springs. The bodies follow these forces and thermal
//! noise, so they slide past each other's corners and soft blocks are squeezed into shape. Between
//! drifts, blocks are swapped and turned by the Metropolis rule. Then it all cools and stiffens.

mod heat;
mod island_power;
mod motion;
mod partners;
mod replica;
mod schedule;
mod simulation;
mod site;
mod springs;
mod swaps;
mod ties;

use rayon::prelude::*;

use self::island_power::IslandPower;
use self::replica::Replica;
pub use self::schedule::Cooling;
use super::pricing::Pricing;
use crate::anneal::Tally;
use crate::layout::Layout;
use crate::search::context::{Context, Stage};
use crate::search::gradient::task_length;

/// Cooling has up to this many parts, of at least so many steps. Prices are renewed after each.
const MOST_PARTS: usize = 40;
const FEWEST_STEPS: usize = 40;
/// Of two replicas that cool alike, the better replaces the worse after this many parts.
const SELECTION_PERIOD: usize = 4;
/// The share of a time limit that cooling takes.
const COOLING_SHARE: f64 = 0.88;

#[derive(Clone, Copy)]
pub struct Work {
    /// One for each of two replicas. A design that is large enough for threads to share one
    /// simulation gets only the first.
    pub coolings: [Cooling; 2],
    pub steps: usize,
    /// The most rounds of the last compaction.
    pub rounds: usize,
}

/// The first replica after a part of the cooling.
pub struct Snapshot<'a> {
    pub done: f32,
    pub layout: &'a Layout,
    /// In units of cost.
    pub temperature: f64,
    /// The swaps and turns of all replicas in this part.
    pub tally: Tally,
}

/// The compacted layouts of the replicas that set without overlap.
pub fn anneal(
    layout: &Layout,
    pricing: &Pricing,
    work: Work,
    context: Context,
    mut observe: impl FnMut(Snapshot),
) -> Vec<Layout> {
    let power = IslandPower::new(pricing.problem, pricing.floorplan);
    let count = if task_length(layout.blocks) < layout.blocks {
        1
    } else {
        2
    };
    let random = &mut context.random(Stage::Refinement, 0);
    let replica =
        |&cooling: &Cooling| Replica::new(layout.clone(), pricing.clone(), &power, cooling, random);
    let mut replicas: Vec<Replica> = work.coolings[..count].iter().filter_map(replica).collect();
    let parts = (work.steps / FEWEST_STEPS).clamp(1, MOST_PARTS);
    let cooling = context.remainder().scaled(1.0, COOLING_SHARE);
    for part in 0..parts {
        let own = cooling.remainder().scaled(1.0, 1.0 / (parts - part) as f64);
        let overall = |done: f32| (part as f32 + done) / parts as f32;
        (replicas.par_iter_mut())
            .for_each(|replica| replica.cool(own.steps(work.steps / parts).map(overall)));
        let mut tally = Tally::default();
        for replica in &mut replicas {
            tally += std::mem::take(&mut replica.simulation.tally);
        }
        if let [first, second] = &mut replicas[..]
            && first.cooling == second.cooling
            && (part + 1).is_multiple_of(SELECTION_PERIOD)
        {
            if second.mean_cost < first.mean_cost {
                std::mem::swap(first, second);
            }
            second.clone_from(first);
            second.simulation.seed(random);
        }
        let Some(Replica {
            simulation,
            cooling,
            ..
        }) = replicas.first_mut().filter(|_| !context.is_stopped())
        else {
            return Vec::new();
        };
        observe(Snapshot {
            done: overall(1.0),
            temperature: f64::from(cooling.at(overall(1.0)).swap_temperature)
                * simulation.nets.unit_cost,
            layout: simulation.layout(),
            tally,
        });
    }
    let set = |replica: Replica| replica.set(work.rounds, context);
    replicas.into_par_iter().flat_map_iter(set).collect()
}
