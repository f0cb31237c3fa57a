//! From a tree and its rooms to a floorplan in the design's units.

use std::collections::BTreeMap;

use super::rooms::{Room, Rooms};
use crate::floorplan::Floorplan;
use crate::model::{Orientation, Rect, Shape, Size};
use crate::search::assemble::{IslandPlan, assemble};
use crate::search::incremental_cost::IncrementalCost;
use crate::search::instance::Instance;
use crate::search::island_partitioning::{IslandTables, Mode, Supplies, best_partition};
use crate::search::polish_expression::Tree;

pub fn floorplan(
    instance: &Instance,
    tree: &Tree,
    rooms: &Rooms,
    tables: Option<&IslandTables>,
    cost: &IncrementalCost,
) -> Floorplan {
    let blocks = (0..tree.blocks())
        .map(|block| place(instance, block, rooms.of(block), cost))
        .collect();
    let islands = tables.map(IslandTables::supplies).map(|supplies| {
        if let Some((islands, own)) = cost.priced_islands().zip(cost.priced_supplies()) {
            return as_priced(supplies, islands, own);
        }
        let expression = tree.expression();
        let order: Vec<usize> = expression.blocks().collect();
        // Islands that save more than those that were priced could be late, or cost more elsewhere.
        let priced = cost.priced_supplies().map(|own| supplies.pinned(own));
        let partition = best_partition(&expression, priced.as_ref().unwrap_or(supplies));
        let islands = partition
            .islands
            .into_iter()
            .map(|(run, mode)| (order[run].to_vec(), mode))
            .collect();
        IslandPlan {
            background: partition.background,
            islands,
        }
    });
    assemble(instance, blocks, islands)
}

/// The islands that the blocks are labelled with, at the blocks' `own` supplies.
fn as_priced(supplies: &Supplies, labels: &[Option<u32>], own: &[u8]) -> IslandPlan {
    let mut members = BTreeMap::<Option<u32>, Vec<usize>>::new();
    for (block, &label) in labels.iter().enumerate() {
        members.entry(label).or_default().push(block);
    }
    let background =
        (members.remove(&None)).map_or(supplies.backgrounds[0], |blocks| own[blocks[0]].into());
    let island = |blocks: Vec<usize>| {
        let groups = blocks
            .iter()
            .fold(u64::MAX, |all, &block| all & supplies.groups(block));
        let mode = Mode {
            supply: own[blocks[0]].into(),
            group: supplies.deepest_sleep(groups).0,
        };
        (blocks, mode)
    };
    IslandPlan {
        background,
        islands: members.into_values().map(island).collect(),
    }
}

/// Puts the block in the middle of its room.
fn place(
    instance: &Instance,
    block: usize,
    room: &Room,
    cost: &IncrementalCost,
) -> (Rect, Orientation) {
    let Instance {
        problem,
        grid,
        footprints,
        ..
    } = instance;
    let room = (instance.rules.site(block)).map_or(*room, |[low, high]| Room { low, high });
    let turned = footprints[block].overflow(room.size()).1;
    let turn = |Size { width, height }: Size| {
        if turned {
            Size {
                width: height,
                height: width,
            }
        } else {
            Size { width, height }
        }
    };
    let Size { width, height } = turn(match problem.design.blocks[block].shape {
        Shape::Hard { width, height } => Size { width, height },
        Shape::Soft {
            area,
            min_aspect,
            max_aspect,
        } => {
            let room = turn(grid.size(room.size().map(|side| side.max(1))));
            let aspect = (room.width / room.height).clamp(min_aspect, max_aspect);
            Size {
                width: (area * aspect).sqrt(),
                height: (area / aspect).sqrt(),
            }
        }
    });
    let corner = |axis: usize, side: f64| {
        grid.length(room.low[axis] + (room.size()[axis] - grid.cover(side)) / 2)
    };
    let orientation = match (cost.has_pin_offsets(), turned) {
        (true, _) => cost.orientation(block),
        (false, true) => Orientation::W,
        (false, false) => Orientation::N,
    };
    (
        Rect {
            x: corner(0, width),
            y: corner(1, height),
            width,
            height,
        },
        orientation,
    )
}
