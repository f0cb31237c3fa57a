//! The part of a roomy outline that the blocks have any use for.
//!
//! The engines spread the blocks over all of their outline. No wire gets shorter if a block leaves
//! the pads and the other blocks behind, so they get a smaller outline with the same origin.

use crate::floorplan::Floorplan;
use crate::model::{Outline, PadMode, Problem, Size};
use crate::objective::{self, Sample};
use crate::search::context::Context;
use crate::search::outcome::Outcome;

/// The window's least area, as a multiple of the blocks'.
const ROOM: f64 = 1.5;
/// A window is used if it leaves no more than this share of the outline.
const MOST_SHARE: f64 = 0.8;

/// The problem in a smaller outline, if that cannot raise its least cost.
pub fn narrowed(problem: &Problem) -> Option<Problem> {
    let (outline, design) = (problem.fixed_outline()?, &problem.design);
    let pads = problem.pad_positions(outline).unwrap_or_default();
    let follows_outline = problem.settings.pads == PadMode::Scaled && !pads.is_empty();
    if follows_outline || objective::tracked_terms(problem).next().is_some() {
        return None;
    }
    let area = ROOM * design.block_area();
    let sizes = design.blocks.iter().map(|block| block.shape.nearest(1.0));
    let side = sizes.fold(area.sqrt(), |side, size| {
        side.max(size.width).max(size.height)
    });
    let (right, top) = (pads.iter()).fold((side, side), |(right, top), pad| {
        (right.max(pad.x + side / 2.0), top.max(pad.y + side / 2.0))
    });
    let window = Size {
        width: right.max(area / outline.height).min(outline.width),
        height: top.max(area / outline.width).min(outline.height),
    };
    let Size { width, height } = window;
    (width * height <= MOST_SHARE * outline.width * outline.height).then(|| {
        let mut problem = problem.clone();
        problem.settings.outline = Outline::Absolute { width, height };
        problem
    })
}

/// Runs a search that may be in a window, and gives its floorplans the problem's own outline.
pub fn solve(
    problem: &Problem,
    context: Context,
    search: impl FnOnce(Context) -> Option<Outcome>,
) -> Option<Outcome> {
    let Some(outline) = problem.fixed_outline() else {
        return search(context);
    };
    let show = |sample: &Sample, floorplan: &Floorplan| {
        context.show(sample, || Floorplan {
            outline,
            ..floorplan.clone()
        });
    };
    let mut outcome = search(context.with_watcher(context.watcher().and(Some(&show))))?;
    outcome.best.floorplan.outline = outline;
    for sample in outcome.history.iter_mut().chain([&mut outcome.best.rating]) {
        sample.area = outline.width * outline.height;
    }
    Some(outcome)
}
