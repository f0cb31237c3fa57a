//! From levels that may be too slow to levels that meet the limit.

use std::iter::successors;

use crate::timing::assignment::{Assignment, Change};
use crate::timing::circuit::Task;

/// Repairs `levels`, or failing that the fastest levels or the chip voltage. If nothing meets the
/// limit, the result is the least late of them.
pub fn legalise<'a>(task: &'a Task<'a>, levels: Vec<usize>) -> Assignment<'a> {
    let mut best = repair(Assignment::new(task, levels));
    if best.lateness() > 0.0 {
        for levels in [task.circuit.fastest(), task.circuit.at_chip_voltage()] {
            let other = repair(Assignment::new(task, levels));
            if other.outranks(&best) {
                best = other;
            }
        }
    }
    best
}

/// Shortens the critical path where time is cheapest, until it fits or nothing helps.
fn repair(mut assignment: Assignment) -> Assignment {
    let most_steps = 2 * assignment.task.costs.iter().map(Vec::len).sum::<usize>();
    for _ in 0..most_steps {
        if assignment.lateness() == 0.0 {
            break;
        }
        let critical = assignment.critical_delay();
        if !cheapest_speed_up(&assignment).is_some_and(|change| assignment.apply(change, critical))
        {
            break;
        }
    }
    assignment
}

fn cheapest_speed_up(assignment: &Assignment) -> Option<Change> {
    let circuit = assignment.task.circuit;
    let (critical, needed) = (assignment.critical_delay(), assignment.lateness());
    let last = assignment.upstream(circuit.forward.end());
    // The sink of a registered signal decides whether it has shifters.
    let sinks = last
        .iter()
        .flat_map(|&block| &circuit.outputs[block])
        .map(|link| link.other);
    (successors(last, |&block| assignment.upstream(block)).chain(sinks))
        .flat_map(|block| (0..circuit.levels[block].len()).map(move |level| (block, level)))
        .filter_map(|change @ (block, _)| {
            let now = assignment.longest_through((block, assignment.levels()[block]));
            let gain = now - assignment.longest_through(change);
            let helps = gain > 1e-12 * critical && now >= critical * (1.0 - 1e-12);
            helps.then(|| (assignment.price(change) / gain.min(needed), change))
        })
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, change)| change)
}
