//! The stages of the search, in the order in which they run.

mod aspects;
mod attempts;
mod candidates;
mod engine;
mod multi_start;
mod reserve;
mod stacked;
#[cfg(test)]
mod tests;
mod window;

use self::attempts::{Attempt, attempts};
#[cfg(test)]
pub use self::engine::Engine;
use self::multi_start::multi_start;
use self::stacked::Retries;
use super::instance::Instance;
use super::legalisation::{is_constrained, join_rectangles, legalise};
use super::padded_problem::PaddedProblem;
use super::refinement::Start;
use crate::floorplan::Floorplan;
use crate::model::Problem;
use crate::result::check;
use crate::search::context::Context;
use crate::search::outcome::{Candidate, Outcome};
use crate::timing::{self, ClosureOptions};

/// The shares of a start's effort and time with which it is refined for comparison.
const START_EFFORT: f64 = 0.3;
const START_SHARE: f64 = 0.1;

/// Under `voltage.rectangles`, the share of a time limit for the search with plain rectangles.
const PLAIN_SHARE: f64 = 0.35;

/// The best floorplan that the search finds. It need not be legal.
pub fn plan(problem: &Problem, context: Context) -> Outcome {
    let spaced = reserve::as_spacing(problem);
    let mut outcome = match problem.settings.voltage.rectangles > 1 && problem.seeks_islands() {
        true => with_joined_islands(&spaced, context.remainder()),
        false => best_of_attempts(&spaced, Retries::AsNeeded, context),
    };
    reshape_islands(&mut outcome, problem, reserve::widen_islands, context);
    outcome.best.floorplan.close_contacts(problem);
    outcome
}

/// A search with more rectangles than islands, which are then joined. Since that may lose some, a search
/// with plain rectangles competes with it.
fn with_joined_islands(problem: &Problem, context: Context) -> Outcome {
    let mut plain = problem.clone();
    plain.settings.voltage.rectangles = 1;
    let plain = best_of_attempts(
        &plain,
        Retries::AsNeeded,
        context.scaled(1.0, PLAIN_SHARE).covering(0.0, PLAIN_SHARE),
    );
    let mut joined = best_of_attempts(
        problem,
        Retries::AsNeeded,
        context.remainder().covering(PLAIN_SHARE, 1.0),
    );
    reshape_islands(&mut joined, problem, join_rectangles, context);
    plain.merge(joined)
}

/// Changes the islands of a finished floorplan, after which its shifters need new places.
fn reshape_islands(
    outcome: &mut Outcome,
    problem: &Problem,
    change: fn(&Problem, &mut Floorplan),
    context: Context,
) {
    let mut floorplan = outcome.best.floorplan.clone();
    change(problem, &mut floorplan);
    if floorplan.islands != outcome.best.floorplan.islands {
        if timing::applies(problem) {
            floorplan = timing::close(
                problem,
                floorplan,
                ClosureOptions::for_result(problem, context.budget),
            );
        }
    } else if floorplan.island_count(problem) <= problem.settings.voltage.islands {
        return;
    }
    let overflow = if check(problem, &floorplan).is_empty() {
        0.0
    } else {
        f64::MAX
    };
    outcome.best =
        Candidate::evaluated(problem, floorplan, overflow).with_tree(outcome.best.tree.take());
}

/// Makes attempts until one gives a good legal floorplan, and refines the best. Most problems take
/// one attempt.
pub(super) fn best_of_attempts(problem: &Problem, retries: Retries, context: Context) -> Outcome {
    let context = context.remainder();
    let mut so_far: Option<Outcome> = None;
    for attempt in attempts(problem, context.budget) {
        let is_due = |so_far: &Outcome| {
            let has_time = !context.is_stopped() && !context.is_late();
            let is_allowed = retries == Retries::AsNeeded || attempt.is_first();
            has_time && is_allowed && attempt.is_due(problem, so_far)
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
    let padded = (attempt.least_whitespace).map(|least| PaddedProblem::new(problem, least));
    let narrowed = window::narrowed(problem)
        .filter(|_| attempt.is_first() && !is_constrained(problem) && !problem.is_stacked());
    let instance = match &padded {
        Some(padded) => padded.instance(context.budget),
        None => Instance::with_budget(narrowed.as_ref().unwrap_or(problem), context.budget),
    };
    multi_start(attempt.starts, context, |start, context| {
        // Stages 1 and 2: global placement and annealing, which `engine.rs` runs.
        let search = |context: Context| {
            attempt
                .engine(start)
                .search(&instance, padded.as_ref(), best_of_attempts, context)
        };
        let mut outcome = window::solve(problem, context, search)?;
        // Stage 3: legalisation, for a floorplan that still breaks placement constraints.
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
