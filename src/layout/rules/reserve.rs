//! Enough area stays free for power switches, isolation cells and decap.
//!
//! The search makes that room with wider gaps and halos, so a layout needs nothing for it.

use crate::floorplan::{Checker, Part};
use crate::layout::audit::{Audit, TOLERANCE, Verdict, ensure};
use crate::layout::rule::Rule;

pub const RESERVE: Rule = Rule {
    applies: |constraints| !constraints.reserve.is_empty(),
    audit,
    check,
    ..Rule::NONE
};

fn audit(audit: &Audit) -> Verdict {
    let (problem, outline) = (audit.problem, audit.outline_or_endless());
    let needed = problem.design.block_area() * (1.0 + problem.constraints.reserve.decap_share);
    let share = needed / (outline.width * outline.height);
    ensure(share <= 1.0 + TOLERANCE, || {
        let share = (100.0 * share).ceil();
        format!("with the reserve for decap, the blocks need {share}% of the outline")
    })
}

fn check(checker: &mut Checker) {
    let (problem, floorplan) = (checker.problem, checker.floorplan);
    let slack = TOLERANCE * floorplan.die().area();
    let mut require = |part: Part, free: f64, needed: f64, purpose: &str| {
        if needed > 0.0 && free < needed - slack {
            checker.breach(
                part,
                format!("has {free:.4} of free area {purpose} need {needed:.4}"),
            );
        }
    };
    let (mut switches, mut isolation) = (0.0, 0.0);
    for cells in floorplan.sleep_cells(problem) {
        let (index, free) = (
            cells.rectangles[0],
            floorplan.free_area_of(problem, &cells.rectangles),
        );
        let rect = floorplan.islands[index].rect;
        require(
            Part::Island { index, rect },
            free,
            cells.switch_area,
            "inside, but its switches",
        );
        (switches, isolation) = (
            switches + cells.switch_area,
            isolation + cells.isolation_area,
        );
    }
    let die = Part::Outline {
        rect: floorplan.die(),
    };
    let free = floorplan.free_area(problem, &floorplan.die());
    let in_islands = floorplan.free_area_of(problem, &Vec::from_iter(0..floorplan.islands.len()));
    require(
        die.clone(),
        free - in_islands,
        isolation,
        "outside the islands, but the isolation cells",
    );
    let decap = problem.constraints.reserve.decap_share * problem.design.block_area();
    require(
        die,
        free - switches - isolation,
        decap,
        "left, but the decaps",
    );
}
