//! The blocks' lower left corners lie on a grid.

use crate::floorplan::Checker;
use crate::layout::audit::{Audit, Verdict, ensure};
use crate::layout::rule::Rule;
use crate::model::BlockId;

pub const GRID: Rule = Rule {
    applies: |constraints| constraints.grid.is_some(),
    audit,
    constrain: |problem, layout| {
        layout.pitch = problem.constraints.grid.unwrap_or(layout.pitch);
        layout.has_grid = true;
    },
    check,
    ..Rule::NONE
};

fn audit(audit: &Audit) -> Verdict {
    let constraints = &audit.problem.constraints;
    let pitch = constraints.grid.unwrap_or_default();
    constraints.fixed().try_for_each(|(block, pose)| {
        ensure(
            constraints.of(block).is_preplaced || constraints.is_on_grid(&pose.rect),
            || {
                let fixed = audit.fixed_at(block, &pose.rect);
                format!("{fixed}, which is off the grid of {pitch}")
            },
        )
    })
}

fn check(checker: &mut Checker) {
    let constraints = &checker.problem.constraints;
    let pitch = constraints.grid.unwrap_or_default();
    for (index, placed) in checker.floorplan.blocks.iter().enumerate() {
        let is_preplaced = constraints.of(BlockId(index as u32)).is_preplaced;
        if !is_preplaced && !constraints.is_on_grid(&placed.rect) {
            checker.breach(checker.block(index), format!("is off the grid of {pitch}"));
        }
    }
}
