//! Putting placed blocks and their islands together as a floorplan.

use super::instance::Instance;
use super::island_partitioning::Mode;
use super::island_partitioning::best_boxes;
use crate::floorplan::{Floorplan, Island, PlacedBlock};
use crate::model::{Orientation, Rect, Size};
use crate::search::outcome::{Candidate, Outcome};

/// The background's supply, and each island's blocks and mode.
pub struct IslandPlan {
    pub background: usize,
    pub islands: Vec<(Vec<usize>, Mode)>,
}

/// Each island, and a free outline, becomes the box around its blocks.
pub fn assemble(
    instance: &Instance,
    mut blocks: Vec<(Rect, Orientation)>,
    plan: Option<IslandPlan>,
) -> Floorplan {
    let problem = instance.problem;
    let outline = problem.fixed_outline().unwrap_or_else(|| {
        // Fixed blocks hold the origin where it is.
        let origin = (!instance.rules.sites.is_empty()).then(Rect::default);
        let all = around(blocks.iter().map(|(rect, _)| *rect).chain(origin));
        for (rect, _) in &mut blocks {
            (rect.x, rect.y) = (rect.x - all.x, rect.y - all.y);
        }
        Size {
            width: all.width,
            height: all.height,
        }
    });
    let blocks = (problem.design.blocks.iter().zip(blocks))
        .map(|(block, (rect, orientation))| PlacedBlock {
            name: block.name.clone(),
            rect,
            orientation,
            voltage: None,
            island: None,
            die: 0,
        })
        .collect();
    let mut floorplan = Floorplan {
        outline,
        background_voltage: None,
        blocks,
        islands: Vec::new(),
        level_shifters: Vec::new(),
        decaps: Vec::new(),
    };
    if let (Some(plan), Some(supplies), Some(power)) = (plan, &instance.supplies, &problem.power) {
        floorplan.background_voltage = Some(supplies.voltages[plan.background]);
        for block in &mut floorplan.blocks {
            block.voltage = floorplan.background_voltage;
        }
        for (index, (members, mode)) in plan.islands.into_iter().enumerate() {
            let voltage = supplies.voltages[mode.supply];
            for &member in &members {
                (
                    floorplan.blocks[member].voltage,
                    floorplan.blocks[member].island,
                ) = (Some(voltage), Some(index));
            }
            let rect = around(members.iter().map(|&member| floorplan.blocks[member].rect));
            let sleep_group = mode
                .group
                .map(|group| power.sleep_groups[group].name.clone());
            floorplan.islands.push(Island {
                rect,
                voltage,
                sleep_group,
                die: 0,
            });
        }
    }
    floorplan
}

fn around(rects: impl Iterator<Item = Rect>) -> Rect {
    let [x, y, right, top] = rects.fold(
        [f64::MAX, f64::MAX, f64::MIN, f64::MIN],
        |[x, y, right, top], rect| {
            [
                x.min(rect.x),
                y.min(rect.y),
                right.max(rect.right()),
                top.max(rect.top()),
            ]
        },
    );
    Rect {
        x,
        y,
        width: right - x,
        height: top - y,
    }
}

/// Gives a packing that was made without regard to islands those that it happens to allow, unless
/// they would have to be timed.
pub fn with_islands(instance: &Instance, mut outcome: Outcome) -> Outcome {
    let is_open = outcome.best.is_legal() && instance.timing_estimate.is_none();
    if let Some(supplies) = instance.island_supplies().filter(|_| is_open) {
        let blocks = &outcome.best.floorplan.blocks;
        let rects: Vec<_> = blocks.iter().map(|block| block.rect).collect();
        let boxed = best_boxes(&rects, supplies);
        let plan = IslandPlan {
            background: boxed.background,
            islands: boxed.islands,
        };
        let places = blocks.iter().map(|block| (block.rect, block.orientation));
        let floorplan = assemble(instance, places.collect(), Some(plan));
        let candidate = Candidate::evaluated(instance.problem, floorplan, 0.0);
        if candidate.rank() < outcome.best.rank() {
            outcome.best = candidate.with_tree(outcome.best.tree.take());
        }
    }
    outcome
}
