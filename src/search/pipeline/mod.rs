//! The stages of the search, in the order in which they run.

mod aspects;
mod attempts;
mod candidates;
mod engine;
mod multi_start;
#[cfg(test)]
mod tests;
mod window;

use self::attempts::{Attempt, attempts};
#[cfg(test)]
pub use self::engine::Engine;
use self::multi_start::multi_start;
use super::instance::Instance;
use super::legalisation::{Relaxation, legalise};
use super::refinement::Start;
use crate::model::Problem;
use crate::search::context::Context;
use crate::search::outcome::Outcome;

/// The shares of a start's effort and time with which it is refined for comparison.
const START_EFFORT: f64 = 0.3;
const START_SHARE: f64 = 0.1;

/// Makes attempts until one gives a good legal floorplan, and refines the best. Most problems take
/// one attempt.
pub fn plan(problem: &Problem, context: Context) -> Outcome {
    let context = context.remainder();
    let mut so_far: Option<Outcome> = None;
    for attempt in attempts(problem, context.budget) {
        let is_due = |so_far: &Outcome| {
            !context.is_stopped() && !context.is_late() && attempt.is_due(problem, so_far)
        };
        if so_far.as_ref().is_none_or(is_due) {
            let own = context
                .with_budget(attempt.budget)
                .covering(0.0, attempt.share_of_run());
            so_far = so_far
                .into_iter()
                .chain(run(problem, &attempt, own))
                .reduce(Outcome::merge);
        }
    }
    let outcome = so_far.expect("some attempt always gives a floorplan");
    if outcome.is_refined {
        return outcome;
    }
    // Stage 4: refinement.
    let rest = context.remainder().covering(attempts::SEARCH_SHARE, 1.0);
    let refined =
        candidates::finished(problem, outcome.best.floorplan.clone(), Start::Packed, rest);
    let (best, engine) = (
        refined.best.clone().with_tree(outcome.best.tree.clone()),
        outcome.engine,
    );
    Outcome {
        best,
        engine,
        ..outcome.merge(refined)
    }
}

/// One attempt, which is the best of one or more independent starts.
fn run(problem: &Problem, attempt: &Attempt, context: Context) -> Option<Outcome> {
    // An engine is an annealer or a packer. None knows placement constraints, so under those it
    // gets a relaxed problem.
    let relaxation = (attempt.strictness).map(|strictness| Relaxation::new(problem, strictness));
    let narrowed = window::narrowed(problem).filter(|_| attempt.is_first() && relaxation.is_none());
    let instance = match &relaxation {
        Some(relaxation) => relaxation.instance(context.budget),
        None => Instance::with_budget(narrowed.as_ref().unwrap_or(problem), context.budget),
    };
    multi_start(attempt.starts, context, |start, context| {
        // Stages 1 and 2: global placement and annealing, which `engine.rs` runs.
        let search = |context: Context| attempt.engine(start).search(&instance, context);
        let mut outcome = match &relaxation {
            Some(relaxation) => relaxation.solve(context, search),
            None => window::solve(problem, context, search),
        }?;
        // Stage 3: legalisation, which meets the placement constraints exactly.
        let tree = outcome.best.tree.take();
        legalise(problem, &mut outcome, attempt.legalisations, context);
        aspects::meet_limits(problem, &mut outcome.best.floorplan);
        (outcome.engine, outcome.best.tree) = (attempt.engine(start).name(), tree);
        // Trees leave their whitespace in different places, so starts are refined to compare them.
        if attempt.refines_each_start && outcome.best.is_legal() {
            match candidates::refined(
                problem,
                &outcome.best,
                Start::Packed,
                context.scaled(START_EFFORT, START_SHARE),
            ) {
                Some(refined) => outcome.best = refined,
                None => outcome.best.rating.cost = f64::MAX,
            }
        }
        Some(outcome)
    })
}
