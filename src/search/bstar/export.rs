//! From packed trees to a floorplan in the design's units.

use super::layout::{Layout, Seat};
use super::ledger::Ledger;
use crate::model::{Orientation, Rect, Shape};
use crate::result::Floorplan;
use crate::search::assemble::{IslandPlan, assemble};
use crate::search::cost::Objective;
use crate::search::instance::Instance;

pub fn floorplan(
    instance: &Instance,
    layout: &Layout,
    ledger: Option<&Ledger>,
    objective: &Objective,
) -> Floorplan {
    let blocks = layout.seats.iter().map(|seat| {
        let orientation = match (objective.has_pin_offsets(), seat.form.turned) {
            (true, _) => objective.orientation(seat.block as usize),
            (false, true) => Orientation::W,
            (false, false) => Orientation::N,
        };
        (rect(instance, seat), orientation)
    });
    let islands = ledger.map(|ledger| {
        let budget = ledger.budget();
        let islands = layout.trees.iter().enumerate().filter_map(|(frame, tree)| {
            let members = tree.nodes.iter().map(|node| node.block as usize);
            Some((members.collect(), ledger.mode(frame, budget)?))
        });
        IslandPlan {
            background: budget.background,
            islands: islands.collect(),
        }
    });
    assemble(instance, blocks.collect(), islands)
}

/// The block at its exact size, which its size on the grid covers.
fn rect(instance: &Instance, seat: &Seat) -> Rect {
    let turn = |[a, b]: [f64; 2]| if seat.form.turned { [b, a] } else { [a, b] };
    let shape = instance.problem.design.blocks[seat.block as usize].shape;
    let [width, height] = turn(match shape {
        Shape::Hard { width, height } => [width, height],
        Shape::Soft {
            area,
            min_aspect,
            max_aspect,
        } => {
            let [width, height] = turn(seat.form.size.map(f64::from));
            let aspect = (width / height).clamp(min_aspect, max_aspect);
            [(area * aspect).sqrt(), (area / aspect).sqrt()]
        }
    });
    let [x, y] = seat.low().map(|along| instance.grid.length(along));
    Rect {
        x,
        y,
        width,
        height,
    }
}
