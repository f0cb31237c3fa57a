//! The baseline: take the changes that save most power for their delay, while they fit.

use crate::timing::assignment::{Assignment, Change};

/// Changes one block at a time until no such change saves anything within the limit.
pub fn descend(mut assignment: Assignment) -> Assignment {
    let circuit = assignment.task.circuit;
    let limit = assignment.task.limit.max(assignment.critical_delay());
    let noise = 1e-12 * assignment.cost().abs();
    loop {
        let sensitivity = |change @ (block, level): Change| {
            let own = &circuit.levels[block];
            let added = own[level].delay - own[assignment.levels()[block]].delay;
            let saving = -assignment.price(change);
            (saving > noise).then(|| ((saving / added.max(0.0), saving), change))
        };
        let mut changes: Vec<_> = (0..circuit.blocks())
            .flat_map(|block| (0..circuit.levels[block].len()).map(move |level| (block, level)))
            .filter_map(sensitivity)
            .collect();
        changes.sort_by(|(a, _), (b, _)| b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1)));
        let mut changed = false;
        for (_, change) in changes {
            if assignment.price(change) < -noise && assignment.longest_through(change) <= limit {
                changed |= assignment.apply(change, limit);
            }
        }
        if !changed {
            return assignment;
        }
    }
}
