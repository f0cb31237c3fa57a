//! Which searches a problem gets, and what is tried next if they end illegal.

use super::anneal::outranks;
use super::assemble::{IslandPlan, assemble};
use super::cost::Objective;
use super::instance::Instance;
use super::islands::best_boxes;
use super::{Control, Outcome, bstar, skyline, slicing};
use crate::model::Representation;
use crate::result::{Sample, evaluate};

/// Up to this many blocks no search is reliably the best, and all are quick.
const FEW_BLOCKS: usize = 20;
/// Beyond this many blocks B*-trees are too slow to fall back on.
const MANY_BLOCKS: usize = 500;
/// And beyond this many, so is the skyline packer.
const TOO_MANY_TO_PACK: usize = 20_000;
/// The share of a time limit that each fallback may add to it.
const OVERTIME: f64 = 0.1;

type Search = fn(&Instance, Control) -> Outcome;

struct Strategy {
    /// All of these run, and share a time limit.
    rivals: Vec<Search>,
    /// These run in turn while nothing is legal.
    fallbacks: Vec<Search>,
}

pub fn search(instance: &Instance, control: Control) -> Outcome {
    let Strategy { rivals, fallbacks } = Strategy::of(instance);
    let run = |search: Search, share: f64| match instance.problem.settings.search.time_limit {
        Some(seconds) if share < 1.0 => {
            let mut problem = instance.problem.clone();
            problem.settings.search.time_limit = Some(seconds * share);
            search(&instance.with_settings_of(&problem), control)
        }
        _ => search(instance, control),
    };
    let share = 1.0 / rivals.len() as f64;
    let mut outcome = run(rivals[0], share);
    for &rival in rivals[1..].iter().take_while(|_| !control.is_stopped()) {
        outcome = merge(outcome, run(rival, share));
    }
    for fallback in fallbacks {
        if outcome.best.overflow > 0.0 && !control.is_stopped() {
            outcome = merge(outcome, run(fallback, OVERTIME));
        }
    }
    if outcome.best.overflow > 0.0
        && may_pack(instance)
        && !control.is_stopped()
        && let Some(packed) = skyline::fit_outline(instance, OVERTIME, control)
    {
        outcome = merge(outcome, with_islands(instance, packed));
    }
    outcome
}

impl Strategy {
    fn of(instance: &Instance) -> Self {
        if may_pack(instance) && only_area_counts(instance) {
            return Self {
                rivals: vec![skyline::least_area],
                fallbacks: Vec::new(),
            };
        }
        let representation = instance.problem.settings.search.representation;
        let mut rivals: Vec<Search> = Vec::new();
        if representation != Representation::Bstar {
            rivals.push(slicing::search);
        }
        let is_affordable = instance.blocks() <= MANY_BLOCKS;
        if representation == Representation::Bstar
            || representation == Representation::Auto && is_affordable
        {
            rivals.push(bstar::search);
            if bstar::has_frames(instance) {
                rivals.push(|instance, control| {
                    with_islands(instance, bstar::search_in_one_frame(instance, control))
                });
            }
        }
        let fallbacks = match instance.blocks() {
            blocks if blocks <= FEW_BLOCKS => Vec::new(),
            _ => rivals.split_off(1),
        };
        Self { rivals, fallbacks }
    }
}

/// The skyline packer knows nothing of timing, and is neither of the trees that a user may ask for.
fn may_pack(instance: &Instance) -> bool {
    instance.problem.settings.search.representation == Representation::Auto
        && instance.forecast.is_none()
        && instance.blocks() <= TOO_MANY_TO_PACK
}

fn only_area_counts(instance: &Instance) -> bool {
    instance.outline.is_none()
        && instance.footprints.iter().all(|block| !block.soft)
        && instance.island_supplies().is_none()
        && !Objective::new(instance).needs_places()
}

/// Gives a packing that was made without regard to islands those that it happens to allow,
/// unless they would have to be timed.
fn with_islands(instance: &Instance, mut outcome: Outcome) -> Outcome {
    let is_open = outcome.best.overflow == 0.0 && instance.forecast.is_none();
    let Some(supplies) = (instance.supplies.as_ref()).filter(|s| is_open && s.islands > 0) else {
        return outcome;
    };
    let blocks = outcome.floorplan.blocks.iter();
    let places: Vec<_> = blocks
        .map(|block| (block.rect, block.orientation))
        .collect();
    let rects: Vec<_> = places.iter().map(|&(rect, _)| rect).collect();
    let boxed = best_boxes(&rects, supplies);
    let plan = IslandPlan {
        background: boxed.background,
        islands: boxed.islands,
    };
    let floorplan = assemble(instance, places, Some(plan));
    let [before, after] = [&outcome.floorplan, &floorplan].map(|f| evaluate(instance.problem, f));
    if after.cost < before.cost {
        outcome.floorplan = floorplan;
        outcome.best.cost += after.cost - before.cost;
        outcome.best.power = after.power;
    }
    outcome
}

/// The better floorplan of two searches, with the moves and the history of both.
fn merge(earlier: Outcome, later: Outcome) -> Outcome {
    let mut history = earlier.history;
    history.extend(later.history.into_iter().map(|sample| Sample {
        moves: earlier.moves + sample.moves,
        ..sample
    }));
    let (floorplan, best) = if outranks(&later.best, &earlier.best) {
        (later.floorplan, later.best)
    } else {
        (earlier.floorplan, earlier.best)
    };
    Outcome {
        floorplan,
        best,
        moves: earlier.moves + later.moves,
        history,
    }
}
