//! Quick proofs that no floorplan can meet the constraints.

use super::audit::{Audit, TOLERANCE, Verdict, ensure};
use super::rules::audit_rules;
use crate::model::{Confined, Edge, FreeSpace, Problem, Rect, Shape, Size, too_close};

/// With more obstacles than this, finding the room between them is no longer quick.
const MOST_OBSTACLES: usize = 2000;

/// Names the first contradiction, and its blocks. Passing does not promise a legal floorplan.
pub fn check_feasibility(problem: &Problem) -> Verdict {
    let audit = &Audit::new(problem);
    audit_rules(audit)?;
    // Several rules together may leave too little room.
    match problem
        .fixed_outline()
        .filter(|_| !problem.constraints.is_empty())
    {
        Some(outline) => {
            (problem.confined_sets().iter()).try_for_each(|set| audit_area(audit, set, outline))?;
            audit_rooms(audit, outline)
        }
        None => Ok(()),
    }
}

/// Grown by half the least halo all round, blocks still do not overlap.
fn audit_area(audit: &Audit, set: &Confined, outline: Size) -> Verdict {
    let (blocks, dies, place) = (|| set.blocks.iter().copied(), set.dies as f64, &set.place);
    let constraints = &audit.problem.constraints;
    let least = |axis: usize| {
        (blocks().map(|block| constraints.halo_of(block)[axis])).fold(f64::MAX, f64::min)
    };
    let (x, y) = (least(0), least(1));
    let grown = |block| match audit.shape(block) {
        Shape::Hard { width, height } => {
            let area = |w: f64, h: f64| stride(audit, w + x) * stride(audit, h + y);
            match audit.problem.may_turn(block) {
                true => area(width, height).min(area(height, width)),
                false => area(width, height),
            }
        }
        Shape::Soft { area, .. } => area + 2.0 * (area * x * y).sqrt() + x * y,
    };
    let needed: f64 = blocks().map(grown).sum();
    let offered = dies * stride(audit, outline.width + x) * stride(audit, outline.height + y);
    let percent = |needed: f64, offered: f64| (100.0 * needed / offered).ceil();
    ensure(needed <= offered * (1.0 + TOLERANCE), || {
        let share = percent(needed, offered);
        format!("with their halos and the grid, the blocks need {share}% of the outline{place}")
    })?;
    let die = Rect::of_size(outline);
    let area: f64 = blocks().map(|block| audit.shape(block).area()).sum();
    let needed = area + dies * covered(&constraints.keep_outs, &die);
    let offered = dies * outline.width * outline.height;
    ensure(needed <= offered * (1.0 + TOLERANCE), || {
        let share = percent(needed, offered);
        format!("the blocks and the keep-outs need {share}% of the outline{place}")
    })
}

/// `length` rounded up to the grid.
fn stride(audit: &Audit, length: f64) -> f64 {
    let grid = audit.problem.constraints.grid;
    grid.map_or(length, |pitch| (length / pitch - TOLERANCE).ceil() * pitch)
}

/// Each movable block must fit somewhere between the fixed blocks and the keep-outs of some die.
fn audit_rooms(audit: &Audit, outline: Size) -> Verdict {
    let constraints = &audit.problem.constraints;
    let obstacles = constraints.fixed().count() + constraints.keep_outs.len();
    if obstacles > MOST_OBSTACLES {
        return Ok(());
    }
    let space = FreeSpace::new(Rect::of_size(outline), audit.slack);
    let mut spaces = vec![space; audit.problem.dies()];
    for (block, pose) in constraints.fixed() {
        let die = constraints.die_of(block).unwrap_or(0);
        spaces[die].remove(&pose.rect.grown(constraints.halo_of(block)), 0.0);
    }
    for keep_out in &constraints.keep_outs {
        spaces
            .iter_mut()
            .for_each(|space| space.remove(keep_out, 0.0));
    }
    for block in audit.blocks() {
        let rules = constraints.of(block);
        let suits = |room: &Rect| {
            let touches = |&edge: &Edge| constraints.touches(room, edge, outline, audit.slack);
            let (width, height) = (room.width + audit.slack, room.height + audit.slack);
            let fits = audit.shape(block).fits(width, height)
                || audit.problem.may_turn(block) && audit.shape(block).fits(height, width);
            fits && rules.edges.iter().all(touches)
        };
        let open = rules.die.map_or(&spaces[..], |die| &spaces[die..=die]);
        let has_room = rules.fixed.is_some() || open.iter().flat_map(FreeSpace::rooms).any(suits);
        ensure(has_room, || {
            let name = audit.names([block]);
            let place = if rules.edges.is_empty() {
                ""
            } else {
                " on its edge"
            };
            match obstacles == 0 {
                true => format!("{name} fits the outline only on its side, but may not rotate"),
                false => {
                    format!("the fixed blocks and keep-outs leave no room for {name}{place}")
                }
            }
        })?;
    }
    Ok(())
}

/// A lower bound on the area of `die` under `rects`: one that overlaps an earlier one is left out.
fn covered(rects: &[Rect], die: &Rect) -> f64 {
    let items: Vec<_> = rects.iter().map(|&rect| (rect, [0.0; 2])).collect();
    let mut areas: Vec<f64> = rects.iter().map(|rect| rect.shared_area(die)).collect();
    if items.len() > MOST_OBSTACLES {
        return areas.into_iter().fold(0.0, f64::max);
    }
    too_close(&items, 0.0).for_each(|(_, later, _)| areas[later] = 0.0);
    areas.iter().sum()
}
