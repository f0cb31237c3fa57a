//! A fixed block has a given place, size and orientation.

use crate::floorplan::Checker;
use crate::layout::audit::TOLERANCE;
use crate::layout::audit::{Audit, Verdict, ensure};
use crate::layout::bodies::Layout;
use crate::layout::body::Kind;
use crate::layout::rule::Rule;
use crate::model::{BlockId, Pose, Problem, Rect, Shape};

pub const FIXED: Rule = Rule {
    applies: |constraints| constraints.fixed().next().is_some(),
    audit,
    constrain,
    check,
    ..Rule::NONE
};

fn audit(audit: &Audit) -> Verdict {
    for (block, pose) in audit.problem.constraints.fixed() {
        audit_shape(audit, block, pose)?;
        let die = Rect::of_size(audit.outline_or_endless());
        ensure(die.holds(&pose.rect, audit.slack), || {
            let fixed = audit.fixed_at(block, &pose.rect);
            match audit.problem.fixed_outline() {
                Some(_) => format!("{fixed}, which leaves the outline, {die}"),
                None => format!("{fixed}, which leaves the outline, whose corner is (0, 0)"),
            }
        })?;
    }
    Ok(())
}

fn audit_shape(audit: &Audit, block: BlockId, Pose { rect, orientation }: Pose) -> Verdict {
    let name = audit.names([block]);
    if orientation.is_turned() && !audit.problem.may_turn(block) {
        return Err(format!("{name} is fixed on its side, but may not rotate"));
    }
    let (width, height) = match orientation.is_turned() {
        false => (rect.width, rect.height),
        true => (rect.height, rect.width),
    };
    let is_own = match audit.shape(block) {
        Shape::Hard {
            width: own_width,
            height: own_height,
        } => (width - own_width).abs() + (height - own_height).abs() <= audit.slack,
        Shape::Soft {
            area,
            min_aspect,
            max_aspect,
        } => {
            let aspects = min_aspect * (1.0 - TOLERANCE)..=max_aspect * (1.0 + TOLERANCE);
            width * height >= area * (1.0 - TOLERANCE) && aspects.contains(&(width / height))
        }
    };
    ensure(is_own, || {
        let (width, height) = (rect.width, rect.height);
        format!("{name} is fixed at a size of {width} x {height}, which it cannot take")
    })
}

fn constrain(problem: &Problem, layout: &mut Layout) {
    for (block, _) in problem.constraints.fixed() {
        layout.bodies[block.index()].kind = Kind::Fixed;
    }
}

fn check(checker: &mut Checker) {
    for (block, Pose { rect, orientation }) in checker.problem.constraints.fixed() {
        let placed = &checker.floorplan.blocks[block.index()];
        let is_there =
            checker.is_inside(&placed.rect, &rect) && checker.is_inside(&rect, &placed.rect);
        if !is_there || placed.orientation != orientation {
            let fault = format!("is fixed at {rect}, in orientation {orientation:?}");
            checker.breach(checker.block(block.index()), fault);
        }
    }
}
