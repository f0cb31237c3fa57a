//! From packed trees to a floorplan in the design's units.

use super::frame_power::FramePower;
use super::packing::{Packing, Slot};
use crate::floorplan::Floorplan;
use crate::model::{Orientation, Rect};
use crate::search::assemble::{IslandPlan, assemble};
use crate::search::incremental_cost::IncrementalCost;
use crate::search::instance::Instance;

pub fn floorplan(
    instance: &Instance,
    packing: &Packing,
    frame_power: Option<&FramePower>,
    cost: &IncrementalCost,
) -> Floorplan {
    let blocks = packing.slots.iter().map(|slot| {
        let orientation = match (cost.has_pin_offsets(), slot.form.turned) {
            (true, _) => cost.orientation(slot.block as usize),
            (false, true) => Orientation::W,
            (false, false) => Orientation::N,
        };
        (rect(instance, slot), orientation)
    });
    let islands = frame_power.map(|frame_power| {
        let choice = frame_power.choice();
        let islands = packing
            .trees
            .iter()
            .enumerate()
            .filter_map(|(frame, tree)| {
                let members = tree.nodes.iter().map(|node| node.block as usize);
                Some((members.collect(), frame_power.mode(frame, choice)?))
            });
        IslandPlan {
            background: choice.background,
            islands: islands.collect(),
        }
    });
    assemble(instance, blocks.collect(), islands)
}

/// The block at its exact size, which its size on the grid covers.
fn rect(instance: &Instance, slot: &Slot) -> Rect {
    let turn = |[a, b]: [f64; 2]| if slot.form.turned { [b, a] } else { [a, b] };
    let shape = instance.problem.design.blocks[slot.block as usize].shape;
    let [upright_width, upright_height] = turn(slot.form.size.map(f64::from));
    let size = shape.nearest(upright_width / upright_height);
    let [width, height] = turn([size.width, size.height]);
    let [x, y] = slot.low().map(|along| instance.grid.length(along));
    Rect {
        x,
        y,
        width,
        height,
    }
}
