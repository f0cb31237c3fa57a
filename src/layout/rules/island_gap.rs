//! An island keeps a distance from other islands and from the blocks outside it.

use crate::floorplan::Checker;
use crate::layout::bodies::Layout;
use crate::layout::body::Kind;
use crate::layout::rule::Rule;
use crate::model::{Problem, Rect, are_too_close};

pub const ISLAND_GAP: Rule = Rule {
    applies: |constraints| constraints.island_gap != 0.0,
    constrain,
    check,
    ..Rule::NONE
};

fn constrain(problem: &Problem, layout: &mut Layout) {
    for island in (layout.bodies.iter_mut()).filter(|body| body.kind == Kind::Island) {
        island.halo = [problem.constraints.island_gap; 2];
    }
}

fn check(checker: &mut Checker) {
    let (gap, floorplan) = (checker.problem.constraints.island_gap, checker.floorplan);
    let firsts = floorplan.first_rectangles(checker.problem);
    for (index, island) in floorplan.islands.iter().enumerate() {
        let is_own = |other: usize| firsts.get(other) == Some(&firsts[index]);
        let is_near = |rect: &Rect, die: usize| {
            die == island.die
                && are_too_close(&island.rect, rect, [gap; 2], checker.slack)
                && !checker.overlap(&island.rect, rect)
        };
        let blocks = (floorplan.blocks.iter().enumerate())
            .filter(|(_, placed)| {
                !placed.island.is_some_and(is_own) && is_near(&placed.rect, placed.die)
            })
            .map(|(block, _)| checker.block(block));
        let islands = (floorplan.islands.iter().enumerate().skip(index + 1))
            .filter(|&(other, placed)| !is_own(other) && is_near(&placed.rect, placed.die))
            .map(|(other, _)| checker.island(other));
        for part in blocks.chain(islands).collect::<Vec<_>>() {
            let fault = format!(
                "is within the gap of {gap} around {}",
                checker.island(index)
            );
            checker.breach(part, fault);
        }
    }
}
