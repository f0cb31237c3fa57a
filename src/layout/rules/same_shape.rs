//! The blocks of a list have one width and one height, before any turn.

use crate::floorplan::Checker;
use crate::layout::audit::{Audit, TOLERANCE, Verdict, ensure};
use crate::layout::bodies::Layout;
use crate::layout::body::{Body, Kind};
use crate::layout::rule::Rule;
use crate::model::{BlockId, Constraints, Problem, Shape, Size};

const KEY: &str = "same_shape";

pub const SAME_SHAPE: Rule = Rule {
    block_lists: Some((
        KEY,
        "Each list of blocks has one width and one height, before any turn.",
    )),
    applies: |constraints| !groups(constraints).is_empty(),
    audit,
    narrow_shapes,
    constrain,
    check,
};

fn groups(constraints: &Constraints) -> Vec<Vec<BlockId>> {
    Constraints::joined(constraints.block_lists.get(KEY).map_or(&[], Vec::as_slice))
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
    for group in groups(&audit.problem.constraints) {
        ensure(common_shape(audit.problem, &group).is_some(), || {
            let names = audit.names(group.iter().copied());
            format!("{names} must have the same shape, but no width and height suit them all")
        })?;
    }
    let mut shapes: Vec<Shape> = audit.blocks().map(|block| audit.shape(block)).collect();
    narrow_shapes(audit.problem, &mut shapes);
    let needed: f64 = shapes.iter().map(|shape| shape.area()).sum();
    let Size { width, height } = audit.outline_or_endless();
    ensure(needed <= width * height * (1.0 + TOLERANCE), || {
        let share = (100.0 * needed / (width * height)).ceil();
        format!("grown to share their shapes, the blocks need {share}% of the outline")
    })
}

fn narrow_shapes(problem: &Problem, shapes: &mut [Shape]) {
    for group in groups(&problem.constraints) {
        if let Some(shape) = common_shape(problem, &group) {
            group.iter().for_each(|block| shapes[block.index()] = shape);
        }
    }
}

/// Gives each group that one of its members' shapes which changes the others least. The blocks are
/// hard from then on.
fn constrain(problem: &Problem, layout: &mut Layout) {
    for group in groups(&problem.constraints) {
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
    let blocks = &checker.floorplan.blocks;
    let upright = |block: &BlockId| {
        let placed = &blocks[block.index()];
        placed.rect.size().turned_if(placed.orientation.is_turned())
    };
    for group in groups(&checker.problem.constraints) {
        let (name, first) = (&blocks[group[0].index()].name, upright(&group[0]));
        for block in &group[1..] {
            let Size { width, height } = upright(block);
            if (width - first.width)
                .abs()
                .max((height - first.height).abs())
                > checker.slack
            {
                let fault = format!("must have the same width and height as block {name:?}");
                checker.breach(checker.block(block.index()), fault);
            }
        }
    }
}
