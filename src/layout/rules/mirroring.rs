//! A block shows only the mirror images that its symmetry allows.

use crate::floorplan::Checker;
use crate::layout::bodies::Layout;
use crate::layout::rule::Rule;
use crate::model::Problem;

pub const MIRRORING: Rule = Rule {
    applies: |constraints| (constraints.blocks.values()).any(|rules| !rules.mirroring.is_any()),
    constrain,
    check,
    ..Rule::NONE
};

fn constrain(problem: &Problem, layout: &mut Layout) {
    for (block, rules) in &problem.constraints.blocks {
        let body = &mut layout.bodies[block.index()];
        body.mirroring = rules.mirroring;
        body.orient(body.orientation);
    }
}

fn check(checker: &mut Checker) {
    for (block, rules) in &checker.problem.constraints.blocks {
        let orientation = checker.floorplan.blocks[block.index()].orientation;
        if !rules.mirroring.allows(orientation) {
            let fault = format!("has the orientation {orientation:?}, which its symmetry forbids");
            checker.breach(checker.block(block.index()), fault);
        }
    }
}
