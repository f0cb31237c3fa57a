//! The engines for a stack. Both begin by giving each block a die.

use super::candidates::finished;
use crate::model::Problem;
use crate::search::context::Context;
use crate::search::instance::Instance;
use crate::search::legalisation::starts::extent;
use crate::search::outcome::{Candidate, Outcome};
use crate::search::refinement::Start;
use crate::search::stack::{Assigned, Caution, DieProblems, assign_dies};

/// The share of a time limit in which the dies are assigned.
const ASSIGNMENT_SHARE: f64 = 0.15;

/// The pipeline that plans one die, which is a flat problem.
pub type PlanDie = fn(&Problem, Retries, Context) -> Outcome;

/// Whether further attempts follow a first one that gives a poor or illegal floorplan.
#[derive(Clone, Copy, PartialEq)]
pub enum Retries {
    None,
    AsNeeded,
}

/// Lets forces part the blocks on all dies at once.
pub fn by_forces(instance: &Instance, context: Context) -> Outcome {
    let assigned = assign_dies(
        instance,
        Caution::None,
        context.scaled(1.0, ASSIGNMENT_SHARE),
    );
    let rest = context.remainder();
    let mut outcome = finished(instance.problem, assigned.floorplan, Start::Rough, rest);
    outcome.moves += assigned.moves;
    outcome
}

/// Plans each die in turn as a flat problem, the fullest first. One that leaves islands unused hands them on.
pub fn die_by_die(
    instance: &Instance,
    caution: Caution,
    plan_die: PlanDie,
    context: Context,
) -> Outcome {
    let problem = instance.problem;
    let Assigned {
        floorplan: mut stack,
        islands,
        mut moves,
    } = assign_dies(instance, caution, context.scaled(1.0, ASSIGNMENT_SHARE));
    let (problems, dies) = (DieProblems::new(instance, &stack), problem.dies());
    let (mut allowed, mut overflow) = (0, 0.0);
    let area_on = |die: usize| {
        stack
            .blocks_on(die)
            .map(|(_, own)| own.rect.area())
            .sum::<f64>()
    };
    let mut order = Vec::from_iter((0..dies).filter(|&die| area_on(die) > 0.0));
    order.sort_by(|&a, &b| area_on(b).total_cmp(&area_on(a)));
    for (done, &die) in order.iter().enumerate() {
        allowed += islands[die];
        let Some(own) = problems.of(&stack, die, allowed - stack.islands.len()) else {
            overflow = f64::MAX;
            continue;
        };
        let share = (context.remainder()).scaled(1.0, 1.0 / (order.len() - done) as f64);
        // Other blocks mend a die sooner than another packer does, and nothing mends a failed stack.
        let retries = match caution == Caution::None || overflow > 0.0 {
            true => Retries::None,
            false => Retries::AsNeeded,
        };
        let outcome = plan_die(&own, retries, share.without_progress().with_watcher(None));
        overflow = outcome.best.rating.overflow.max(overflow);
        moves += outcome.moves;
        problems.merge(outcome.best.floorplan, die, &mut stack);
        let sample = Candidate::evaluated(problem, stack.clone(), overflow).rating;
        context.show(&sample, || stack.clone());
        context.report((done + 1) as f64 / order.len() as f64, sample);
    }
    if problem.fixed_outline().is_none() {
        let least = extent(stack.blocks.iter().map(|block| block.rect));
        stack.outline = problem.settings.aspects.outline_around(least);
    }
    let mut best = Candidate::checked(problem, stack, overflow);
    best.rating.moves = moves;
    let history = vec![best.rating];
    Outcome::new(best, moves, history)
}
