//! The stages of the search, in the order in which they run.

mod attempts;
mod candidates;
mod engine;
mod multi_start;
#[cfg(test)]
mod tests;

use self::attempts::{Attempt, attempts};
#[cfg(test)]
pub use self::engine::Engine;
use self::multi_start::multi_start;
use super::instance::Instance;
use super::legalisation::{Relaxation, legalise};
use super::refinement::refine;
use crate::model::Problem;
use crate::search::context::Context;
use crate::search::outcome::Outcome;

/// Makes attempts until one gives a good legal floorplan, and refines the best. Most problems take
/// one attempt, which anneals a slicing tree.
pub fn plan(problem: &Problem, context: Context) -> Outcome {
    let mut so_far: Option<Outcome> = None;
    for attempt in attempts(problem, context.budget) {
        let is_due = |so_far: &Outcome| !context.is_stopped() && attempt.is_due(problem, so_far);
        if so_far.as_ref().is_none_or(is_due) {
            let outcome = run(problem, &attempt, context.with_budget(attempt.budget));
            so_far = so_far.into_iter().chain(outcome).reduce(Outcome::merge);
        }
    }
    let mut outcome = so_far.expect("the first attempt always gives a floorplan");
    // Stage 4: refinement.
    outcome.best.floorplan = refine(problem, outcome.best.floorplan, context);
    outcome
}

/// One attempt, which is the best of one or more independent starts.
fn run(problem: &Problem, attempt: &Attempt, context: Context) -> Option<Outcome> {
    // An engine is an annealer or a packer. None knows placement constraints, so under those it
    // gets a relaxed problem.
    let relaxation = (attempt.strictness).map(|strictness| Relaxation::new(problem, strictness));
    let instance = match &relaxation {
        Some(relaxation) => relaxation.instance(context.budget),
        None => Instance::with_budget(problem, context.budget),
    };
    multi_start(attempt.starts, context, |start, context| {
        // Stages 1 and 2: global placement and annealing, which `engine.rs` runs.
        let search = |context: Context| attempt.engine(start).search(&instance, context);
        let mut outcome = match &relaxation {
            Some(relaxation) => relaxation.solve(context, search),
            None => search(context),
        }?;
        // Stage 3: legalisation, which meets the placement constraints exactly.
        legalise(problem, &mut outcome, attempt.legalisations, context);
        // Trees leave their whitespace in different places, so starts are refined to compare them.
        if attempt.refines_each_start && outcome.best.is_legal() {
            match candidates::refined(problem, &outcome.best, context) {
                Some(refined) => outcome.best = refined,
                None => outcome.best.rating.cost = f64::MAX,
            }
        }
        Some(outcome)
    })
}
