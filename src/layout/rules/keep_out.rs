//! No block, level shifter or decap overlaps a keep-out, on any die.

use crate::floorplan::Checker;
use crate::layout::audit::{Audit, Verdict, ensure};
use crate::layout::bodies::Layout;
use crate::layout::body::Kind;
use crate::layout::rule::Rule;
use crate::model::{Problem, are_too_close};

pub const KEEP_OUT: Rule = Rule {
    applies: |constraints| !constraints.keep_outs.is_empty(),
    audit,
    constrain,
    check,
    ..Rule::NONE
};

fn audit(audit: &Audit) -> Verdict {
    let constraints = &audit.problem.constraints;
    for (block, pose) in constraints.fixed() {
        for keep_out in &constraints.keep_outs {
            ensure(
                !are_too_close(&pose.rect, keep_out, [0.0; 2], audit.slack),
                || {
                    let fixed = audit.fixed_at(block, &pose.rect);
                    format!("{fixed}, which overlaps the keep-out at {keep_out}")
                },
            )?;
        }
    }
    Ok(())
}

fn constrain(problem: &Problem, layout: &mut Layout) {
    for keep_out in &problem.constraints.keep_outs {
        layout.add(keep_out, Kind::KeepOut);
    }
}

/// An island may span a keep-out, since it is only a region.
fn check(checker: &mut Checker) {
    for (index, rect) in checker.rects().iter().enumerate() {
        let mut keep_outs = checker.problem.constraints.keep_outs.iter();
        let hit = keep_outs.find(|keep_out| are_too_close(rect, keep_out, [0.0; 2], checker.slack));
        if let Some(keep_out) = hit
            && index < checker.first_island()
        {
            let fault = format!("overlaps the keep-out at {keep_out}");
            checker.breach(checker.part(index), fault);
        }
    }
}
