//! Enough area stays free on each die for power switches, isolation cells and decap.
//!
//! The search makes that room with wider gaps and halos, so a layout needs nothing for it.

use crate::floorplan::{Checker, Part};
use crate::layout::audit::{Audit, TOLERANCE, Verdict, ensure};
use crate::layout::rule::Rule;

pub const RESERVE: Rule = Rule {
    applies: |constraints| !constraints.reserve.is_empty(),
    audit,
    check: |checker| (0..checker.problem.dies()).for_each(|die| check(checker, die)),
    ..Rule::NONE
};

fn audit(audit: &Audit) -> Verdict {
    let (problem, outline) = (audit.problem, audit.outline_or_endless());
    let needed = problem.block_area_per_die() * (1.0 + problem.constraints.reserve.decap_share);
    let share = needed / (outline.width * outline.height);
    ensure(share <= 1.0 + TOLERANCE, || {
        let share = (100.0 * share).ceil();
        format!("with the reserve for decap, the blocks need {share}% of the outline")
    })
}

fn check(checker: &mut Checker, die: usize) {
    let (problem, floorplan) = (checker.problem, checker.floorplan);
    let slack = TOLERANCE * floorplan.die().area();
    let mut require = |part: Part, free: f64, needed: f64, purpose: &str| {
        if needed > 0.0 && free < needed - slack {
            checker.breach(
                checker.on_die(die, part),
                format!("has {free:.4} of free area {purpose} need {needed:.4}"),
            );
        }
    };
    let is_here = |&island: &usize| floorplan.islands[island].die == die;
    let (mut switches, mut isolation) = (0.0, 0.0);
    let sleepers = floorplan.sleep_cells(problem);
    for cells in (sleepers.iter()).filter(|cells| is_here(&cells.rectangles[0])) {
        let index = cells.rectangles[0];
        let rect = floorplan.islands[index].rect;
        require(
            Part::Island { index, rect },
            floorplan.free_area_of(problem, &cells.rectangles),
            cells.switch_area,
            "inside, but its switches",
        );
        switches += cells.switch_area;
        isolation += cells.isolation_area;
    }
    let outline = Part::Outline {
        rect: floorplan.die(),
    };
    let free = floorplan.free_area(problem, &floorplan.die(), die);
    let islands = Vec::from_iter((0..floorplan.islands.len()).filter(is_here));
    require(
        outline.clone(),
        free - floorplan.free_area_of(problem, &islands),
        isolation,
        "outside the islands, but the isolation cells",
    );
    let area = |(block, _): (usize, _)| problem.design.blocks[block].shape.area();
    let blocks: f64 = floorplan.blocks_on(die).map(area).sum();
    require(
        outline,
        free - switches - isolation,
        problem.constraints.reserve.decap_share * blocks,
        "left, but the decaps",
    );
}
