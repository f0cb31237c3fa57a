//! The blocks of a list have one width and one height, before any turn.

use crate::floorplan::Checker;
use crate::layout::audit::{Audit, TOLERANCE, Verdict, ensure};
use crate::layout::bodies::Layout;
use crate::layout::body::{Body, Kind};
use crate::layout::rule::Rule;
use crate::model::{self, BlockId, Constraints, Problem, Shape, Size};

/// Blocks do not grow for a preferred rule if they would then need more of the outline than this.
const MOST_PREFERRED_SHARE: f64 = 0.98;

pub const SAME_SHAPE: Rule = Rule {
    block_lists: Some((
        model::SAME_SHAPE,
        "Each list of blocks has one width and one height, before any turn.",
    )),
    applies: |constraints| {
        !hard_groups(constraints).is_empty() || !constraints.preferred.same_shape.is_empty()
    },
    audit,
    narrow_shapes,
    constrain,
    check,
};

fn hard_groups(constraints: &Constraints) -> Vec<Vec<BlockId>> {
    Constraints::joined(constraints.lists(model::SAME_SHAPE))
}

/// The hard lists, and each preferred one that can be met beside them and those before it.
fn groups(problem: &Problem) -> Vec<Vec<BlockId>> {
    let mut groups = hard_groups(&problem.constraints);
    for list in &problem.constraints.preferred.same_shape {
        let more = Constraints::joined(&[&groups[..], std::slice::from_ref(list)].concat());
        let is_possible = |group: &Vec<BlockId>| common_shape(problem, group).is_some();
        if more.iter().all(is_possible) && share_of_outline(problem, &more) <= MOST_PREFERRED_SHARE
        {
            groups = more;
        }
    }
    groups
}

/// The share of a fixed outline that the blocks need, once they have grown to share their shapes.
fn share_of_outline(problem: &Problem, groups: &[Vec<BlockId>]) -> f64 {
    let mut shapes: Vec<Shape> = (problem.design.blocks.iter())
        .map(|block| block.shape)
        .collect();
    narrow(problem, groups, &mut shapes);
    let needed: f64 = shapes.iter().map(|shape| shape.area()).sum();
    (problem.fixed_outline()).map_or(0.0, |Size { width, height }| {
        needed / (problem.dies() as f64 * width * height)
    })
}

/// The shapes that every block of the group can take, if there are any. A soft block may be larger
/// than its area.
fn common_shape(problem: &Problem, group: &[BlockId]) -> Option<Shape> {
    let own_shape = |block: &BlockId| match problem.constraints.of(*block).fixed {
        Some(pose) => {
            let Size { width, height } = pose.rect.size().turned_if(pose.orientation.is_turned());
            Shape::Hard { width, height }
        }
        None => problem.design.blocks[block.index()].shape,
    };
    let mut shapes = group.iter().map(own_shape);
    let first = shapes.next()?;
    shapes.try_fold(first, intersection)
}

fn intersection(a: Shape, b: Shape) -> Option<Shape> {
    let is_at_most = |a: f64, b: f64| a <= b * (1.0 + TOLERANCE);
    let aspects = |shape: Shape| match shape {
        Shape::Hard { width, height } => [width / height; 2],
        Shape::Soft {
            min_aspect,
            max_aspect,
            ..
        } => [min_aspect, max_aspect],
    };
    let min_aspect = aspects(a)[0].max(aspects(b)[0]);
    let max_aspect = aspects(a)[1].min(aspects(b)[1]);
    let area = a.area().max(b.area());
    let mut hard = [a, b]
        .into_iter()
        .filter(|shape| matches!(shape, Shape::Hard { .. }));
    let fits = is_at_most(min_aspect, max_aspect)
        && hard.clone().all(|shape| is_at_most(area, shape.area()));
    let soft = Shape::Soft {
        area,
        min_aspect,
        max_aspect: max_aspect.max(min_aspect),
    };
    fits.then(|| hard.next().unwrap_or(soft))
}

fn audit(audit: &Audit) -> Verdict {
    let groups = hard_groups(&audit.problem.constraints);
    for group in &groups {
        ensure(common_shape(audit.problem, group).is_some(), || {
            let names = audit.names(group.iter().copied());
            format!("{names} must have the same shape, but no width and height suit them all")
        })?;
    }
    let share = share_of_outline(audit.problem, &groups);
    ensure(share <= 1.0 + TOLERANCE, || {
        let share = (100.0 * share).ceil();
        format!("grown to share their shapes, the blocks need {share}% of the outline")
    })
}

/// A shape that is chosen after annealing would break the contacts made there, so with those it is
/// chosen now.
fn narrow_shapes(problem: &Problem, shapes: &mut [Shape]) {
    let groups = groups(problem);
    narrow(problem, &groups, shapes);
    if problem.constraints.asks_for_contact() {
        for block in groups.concat() {
            let Size { width, height } = shapes[block.index()].nearest(1.0);
            shapes[block.index()] = Shape::Hard { width, height };
        }
    }
}

fn narrow(problem: &Problem, groups: &[Vec<BlockId>], shapes: &mut [Shape]) {
    for group in groups {
        if let Some(shape) = common_shape(problem, group) {
            group.iter().for_each(|block| shapes[block.index()] = shape);
        }
    }
}

/// Gives each group that one of its members' shapes which changes the others least. The blocks are
/// hard from then on.
fn constrain(problem: &Problem, layout: &mut Layout) {
    for group in groups(problem) {
        let Some(shape) = common_shape(problem, &group) else {
            continue;
        };
        let bodies = || group.iter().map(|block| &layout.bodies[block.index()]);
        let own_size = |body: &Body| {
            let Size { width, height } = body.rect().size().turned_if(body.orientation.is_turned());
            shape.nearest(width / height)
        };
        let total_change = |size: Size| -> f64 {
            bodies()
                .map(|body| change(body, &resized(body, size)))
                .sum()
        };
        let sizes = bodies()
            .map(own_size)
            .map(|size| (total_change(size), size));
        let Some((_, size)) = sizes.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            continue;
        };
        for block in group {
            layout.bodies[block.index()] = resized(&layout.bodies[block.index()], size);
        }
    }
}

/// A soft body as a hard one of this upright size, turned if that keeps it closer to its old shape.
fn resized(body: &Body, upright: Size) -> Body {
    if !matches!(body.kind, Kind::Soft { .. }) {
        return *body;
    }
    let Size { width, height } = upright.turned_if(body.orientation.is_turned());
    let straight = Body {
        half: [width / 2.0, height / 2.0],
        kind: Kind::Hard,
        ..*body
    };
    let mut turned = straight;
    turned.orient(body.orientation.quarter_turned());
    match body.may_turn && change(body, &turned) < change(body, &straight) {
        true => turned,
        false => straight,
    }
}

fn change(old: &Body, new: &Body) -> f64 {
    (old.half[0] - new.half[0]).abs() + (old.half[1] - new.half[1]).abs()
}

fn check(checker: &mut Checker) {
    let floorplan = checker.floorplan;
    for group in hard_groups(&checker.problem.constraints) {
        let shapes = floorplan.by_shape(group.iter().map(|block| block.index()));
        let name = &floorplan.blocks[shapes[0][0]].name;
        for &block in shapes[1..].iter().flatten() {
            let fault = format!("must have the same width and height as block {name:?}");
            checker.breach(checker.block(block), fault);
        }
    }
}
