//! Which search a problem gets, and what is tried next if it ends illegal.

use super::anneal::outranks;
use super::instance::Instance;
use super::{Control, Outcome, bstar, slicing};
use crate::model::Representation;
use crate::result::Sample;

/// The share of a time limit that each further attempt may add to it.
const OVERTIME: f64 = 0.1;

type Search = fn(&Instance, Control) -> Outcome;

pub fn search(instance: &Instance, control: Control) -> Outcome {
    let (first, others) = attempts(instance);
    let mut outcome = first(instance, control);
    for next in others {
        if outcome.best.overflow == 0.0 || control.is_stopped() {
            break;
        }
        let mut problem = instance.problem.clone();
        let limit = &mut problem.settings.search.time_limit;
        *limit = limit.map(|seconds| seconds * OVERTIME);
        outcome = merge(outcome, next(&Instance::new(&problem), control));
    }
    outcome
}

/// The search that suits the problem best, and those to fall back on.
fn attempts(instance: &Instance) -> (Search, Vec<Search>) {
    let (first, mut others): (Search, Vec<Search>) =
        match instance.problem.settings.search.representation {
            Representation::Polish => return (slicing::search, Vec::new()),
            Representation::Bstar => (bstar::search, Vec::new()),
            Representation::Auto => (slicing::search, vec![bstar::search]),
        };
    if bstar::has_frames(instance) {
        others.push(bstar::search_in_one_frame);
    }
    (first, others)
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
