//! Two blocks of a die keep the greater of their halos apart, in x or else in y.

use crate::floorplan::{Checker, MOST_OVERLAPS};
use crate::layout::audit::{Audit, Verdict};
use crate::layout::bodies::Layout;
use crate::layout::rule::Rule;
use crate::model::{BlockId, Constraints, Problem, are_too_close, too_close};

pub const HALO: Rule = Rule {
    applies,
    audit,
    constrain,
    check,
    ..Rule::NONE
};

/// A fixed block counts too, since it must not overlap another even without a halo.
fn applies(constraints: &Constraints) -> bool {
    let mut rules = constraints.blocks.values();
    constraints.halo != [0.0; 2] || rules.any(|rules| rules.halo.is_some() || rules.fixed.is_some())
}

fn audit(audit: &Audit) -> Verdict {
    let constraints = &audit.problem.constraints;
    let (blocks, items): (Vec<_>, Vec<_>) = (constraints.fixed())
        .map(|(block, pose)| (block, (pose.rect, constraints.halo_of(block))))
        .unzip();
    let overlap =
        |a: usize, b: usize| are_too_close(&items[a].0, &items[b].0, [0.0; 2], audit.slack);
    let clash = too_close(&items, audit.slack)
        .filter(|&(a, b, _)| constraints.die_of(blocks[a]) == constraints.die_of(blocks[b]))
        .find(|&(a, b, _)| overlap(a, b) || !constraints.are_preplaced([blocks[a], blocks[b]]));
    let Some((first, second, [x, y])) = clash else {
        return Ok(());
    };
    let (a, b) = (items[first].0, items[second].0);
    let how = match overlap(first, second) {
        true => "which overlap".to_owned(),
        false => format!("closer than their halo of {x} in x or {y} in y"),
    };
    let names = audit.names([blocks[first], blocks[second]]);
    Err(format!("{names} are fixed at {a} and {b}, {how}"))
}

fn constrain(problem: &Problem, layout: &mut Layout) {
    for (body, block) in layout.bodies[..layout.blocks].iter_mut().zip(0..) {
        body.halo = problem.constraints.halo_of(BlockId(block));
    }
}

fn check(checker: &mut Checker) {
    let items: Vec<_> = (checker.floorplan.blocks.iter().zip(0..))
        .map(|(placed, id)| {
            (
                placed.rect,
                checker.problem.constraints.halo_of(BlockId(id)),
            )
        })
        .collect();
    let constraints = &checker.problem.constraints;
    let blocks = &checker.floorplan.blocks;
    let pairs = too_close(&items, checker.slack)
        .filter(|&(a, b, _)| blocks[a].die == blocks[b].die)
        .filter(|&(a, b, _)| !constraints.are_preplaced([a, b].map(|id| BlockId(id as u32))));
    for (first, second, [x, y]) in pairs.take(MOST_OVERLAPS) {
        if !checker.overlap(&items[first].0, &items[second].0) {
            let other = checker.block(second);
            let fault = format!("is closer to {other} than their halo of {x} in x or {y} in y");
            checker.breach(checker.block(first), fault);
        }
    }
}
