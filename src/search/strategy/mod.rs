//! Which searches a problem gets, and what is tried next if they end illegal.

mod race;
#[cfg(test)]
mod tests;

use self::race::Race;
use super::assemble::{IslandPlan, assemble};
use super::incremental_cost::IncrementalCost;
use super::instance::Instance;
use super::island_partitioning::best_boxes;
use super::{Control, Outcome, b_star_tree, exhaustive, skyline, slicing_tree};
use crate::model::Representation;

/// Up to this many blocks no search is reliably the best, and all are quick.
const FEW_BLOCKS: usize = 20;
const OPEN_RACE: Race = Race {
    heats: 12.0,
    effort: 2.0,
};
/// An annealer only forecasts what timing will cost. Up to this many blocks, it pays to close the
/// timing of a few floorplans and compare them.
const FEW_TIMED_BLOCKS: usize = 40;
const TIMED_RACE: Race = Race {
    heats: 4.0,
    effort: 4.0 / 3.0,
};
/// Beyond this many blocks B*-trees are too slow to fall back on.
const MANY_BLOCKS: usize = 500;
/// And beyond this many, so is the skyline packer.
const TOO_MANY_TO_PACK: usize = 20_000;
/// The share of a time limit that each fallback may add to it.
const OVERTIME: f64 = 0.1;

type Search = fn(&Instance, Control) -> Outcome;
/// Looks for any legal packing, and may take the given share of a time limit.
type Packer = fn(&Instance, f64, Control) -> Option<Outcome>;

pub fn search(instance: &Instance, control: Control) -> Outcome {
    if may_pack(instance) && only_area_counts(instance) {
        return skyline::least_area(instance, control);
    }
    let annealers = annealers(instance);
    let (mut outcome, fallbacks) = if instance.blocks() <= FEW_BLOCKS {
        (
            race::hold(OPEN_RACE, instance, &annealers, control),
            &[][..],
        )
    } else if instance.blocks() <= FEW_TIMED_BLOCKS && instance.timing_estimate.is_some() {
        let (first, others) = annealers.split_at(1);
        (race::hold(TIMED_RACE, instance, first, control), others)
    } else {
        (annealers[0](instance, control), &annealers[1..])
    };
    let is_stuck = |outcome: &Outcome| !outcome.is_legal() && !control.is_stopped();
    for fallback in fallbacks {
        if is_stuck(&outcome) {
            let mut problem = instance.problem.clone();
            let limit = &mut problem.settings.search.time_limit;
            *limit = limit.map(|seconds| seconds * OVERTIME);
            outcome = outcome.merge(fallback(&instance.with_settings_of(&problem), control));
        }
    }
    for packer in packers(instance) {
        if is_stuck(&outcome)
            && let Some(packed) = packer(instance, OVERTIME, control)
        {
            outcome = outcome.merge(with_islands(instance, packed));
        }
    }
    outcome
}

/// The annealers that the problem allows, the most promising first.
fn annealers(instance: &Instance) -> Vec<Search> {
    let mut annealers: Vec<Search> = match instance.problem.settings.search.representation {
        Representation::Polish => return vec![slicing_tree::search],
        Representation::Auto if instance.blocks() > MANY_BLOCKS => {
            return vec![slicing_tree::search];
        }
        Representation::Auto => vec![slicing_tree::search, b_star_tree::search],
        Representation::Bstar => vec![b_star_tree::search],
    };
    if b_star_tree::has_frames(instance) {
        annealers.push(|instance, control| {
            with_islands(
                instance,
                b_star_tree::search_in_one_frame(instance, control),
            )
        });
    }
    annealers
}

fn packers(instance: &Instance) -> Vec<Packer> {
    match (may_pack(instance), instance.blocks() <= FEW_BLOCKS) {
        (false, _) => Vec::new(),
        (true, true) => vec![exhaustive::fit_outline, skyline::fit_outline],
        (true, false) => vec![skyline::fit_outline],
    }
}

/// The packers know nothing of timing, and are neither of the trees that a user may ask for.
fn may_pack(instance: &Instance) -> bool {
    instance.problem.settings.search.representation == Representation::Auto
        && instance.timing_estimate.is_none()
        && instance.blocks() <= TOO_MANY_TO_PACK
}

fn only_area_counts(instance: &Instance) -> bool {
    instance.outline.is_none()
        && instance.footprints.iter().all(|block| !block.soft)
        && instance.island_supplies().is_none()
        && !IncrementalCost::new(instance).needs_places()
}

/// Gives a packing that was made without regard to islands those that it happens to allow,
/// unless they would have to be timed.
fn with_islands(instance: &Instance, mut outcome: Outcome) -> Outcome {
    let is_open = outcome.is_legal() && instance.timing_estimate.is_none();
    if let Some(supplies) = instance.island_supplies().filter(|_| is_open) {
        let blocks = &outcome.floorplan.blocks;
        let rects: Vec<_> = blocks.iter().map(|block| block.rect).collect();
        let boxed = best_boxes(&rects, supplies);
        let plan = IslandPlan {
            background: boxed.background,
            islands: boxed.islands,
        };
        let places = blocks.iter().map(|block| (block.rect, block.orientation));
        let floorplan = assemble(instance, places.collect(), Some(plan));
        outcome.offer(instance.problem, floorplan);
    }
    outcome
}
