//! One run from end to end: search, check, and keep the result in a folder.

pub mod derived;
pub mod findings;
pub mod folder;
mod goal;
pub mod guard_band;

use std::path::Path;
use std::time::Instant;

pub use self::folder::Finished;
use crate::anneal::Budget;
use crate::atomic;
use crate::error::Result;
use crate::model::Problem;
use crate::result::{Origin, Plan, Run};
use crate::search::{Context, Control};

/// Searches for the best floorplan of `problem`.
///
/// If no legal one is found, the plan holds the least illegal one: ask [`Plan::check`].
/// Likewise it holds the nearest miss of a `[goal]`: ask [`Plan::meets_goal`].
pub fn plan(problem: &Problem, control: Control) -> Plan {
    let context = Context::new(problem, control);
    match problem.settings.goal {
        Some(goal) => goal::pursue(problem, goal, context),
        None => search_once(problem, context),
    }
}

fn search_once(problem: &Problem, context: Context) -> Plan {
    let start = Instant::now();
    let outcome = context.in_pool(|context| guard_band::plan(problem, context));
    let run = Run {
        seed: problem.settings.search.seed,
        moves: outcome.moves,
        seconds: start.elapsed().as_secs_f64(),
    };
    Plan::new(
        problem.clone(),
        outcome.best.floorplan,
        run,
        outcome.history,
    )
    .with_origin(Some(Origin::new(outcome.engine, outcome.best.tree)))
}

/// A search that was stopped while hot seldom holds a legal floorplan. A brief one that has
/// cooled then serves better, so this returns that, if it is legal.
fn salvage(stopped: Plan, threads: usize) -> Plan {
    const SHARE_OF_EFFORT: f64 = 0.02;
    if stopped.check().is_empty() {
        return stopped;
    }
    let control = Control {
        threads,
        ..Control::default()
    };
    let context = Context::new(&stopped.problem, control);
    let budget = Budget {
        effort: SHARE_OF_EFFORT * context.budget.effort.min(1.0),
        seconds: None,
        ..context.budget
    };
    let brief = search_once(&stopped.problem, context.with_budget(budget));
    if !brief.check().is_empty() {
        return stopped;
    }
    let run = Run {
        moves: stopped.run.moves + brief.run.moves,
        seconds: stopped.run.seconds + brief.run.seconds,
        ..stopped.run
    };
    Plan::new(stopped.problem, brief.floorplan, run, brief.history).with_origin(brief.origin)
}

/// Plans `problem`, checks the result and writes it to `out`.
pub fn execute(problem: &Problem, control: Control, out: &Path) -> Result<Finished> {
    atomic::prepare_folder(out)?;
    let plan = plan(problem, control);
    let plan = match control.is_stopped() {
        true => salvage(plan, control.threads),
        false => plan,
    };
    folder::write(plan, Vec::new(), out)
}
