//! Setting room aside for switches, isolation cells and decap.
//!
//! The search gets wider halos and a wider island gap. Each sleeping island then takes in as much of its
//! gap as its switches need.

use std::borrow::Cow;

use crate::floorplan::Floorplan;
use crate::model::{BlockId, PowerModel, Problem, Rect, Reserve};

/// An island grows by its half of the gap in this many steps, until it has room enough. One that the
/// outline hems in on three sides takes the other half too.
const GROWTH_STEPS: u32 = 8;

/// The problem with its reserve turned into halos and an island gap.
pub fn as_spacing(problem: &Problem) -> Cow<'_, Problem> {
    let reserve = problem.constraints.reserve;
    if reserve.is_empty() {
        return Cow::Borrowed(problem);
    }
    let mut spaced = problem.clone();
    let constraints = &mut spaced.constraints;
    constraints.reserve = Reserve::default();
    let [switches, isolation] = ring_widths(problem);
    constraints.island_gap = constraints.island_gap.max(2.0 * isolation) + 2.0 * switches;
    let channel = channel_width(problem);
    let abutting: Vec<usize> = constraints
        .abut_rules()
        .flat_map(|rule| rule.blocks)
        .collect();
    for block in (0..problem.design.blocks.len()).filter(|_| channel > 0.0) {
        // Those blocks keep their own halos. Their neighbours' still hold.
        if !constraints.is_fixed(block) && !abutting.contains(&block) {
            let halo = constraints
                .halo_of(BlockId(block as u32))
                .map(|own| own.max(channel));
            constraints
                .blocks
                .entry(BlockId(block as u32))
                .or_default()
                .halo = Some(halo);
        }
    }
    Cow::Owned(spaced)
}

/// Widens the sleeping islands of a floorplan that was planned with that spacing.
pub fn widen_islands(problem: &Problem, floorplan: &mut Floorplan) {
    let ([switches, _], die) = (ring_widths(problem), floorplan.die());
    let step = [switches / f64::from(GROWTH_STEPS); 2];
    for cells in floorplan.sleep_cells(problem) {
        for _ in 0..2 * GROWTH_STEPS {
            if floorplan.free_area_of(problem, &cells.rectangles) >= cells.switch_area {
                break;
            }
            for &own in &cells.rectangles {
                let rect = floorplan.islands[own].rect;
                let others = cells.rectangles.iter().filter(|&&other| other != own);
                let wider = others.fold(rect.grown(step), |wider, &other| {
                    short_of(wider, &rect, &floorplan.islands[other].rect)
                });
                floorplan.islands[own].rect = wider.intersection(&die).unwrap_or(rect);
            }
        }
    }
}

/// `wider`, which has grown from `rect`, cut back on the side where `other` lies.
fn short_of(wider: Rect, rect: &Rect, other: &Rect) -> Rect {
    let parts = wider
        .without(other)
        .chain(wider.intersection(other).map(|shared| {
            let [low, high] = match shared.y > rect.centre().y {
                true => [wider.y, shared.y],
                false => [shared.top(), wider.top()],
            };
            Rect::between([wider.x, low], [wider.right(), high])
        }));
    let largest = parts.max_by(|a, b| a.shared_area(rect).total_cmp(&b.shared_area(rect)));
    largest.unwrap_or(*rect)
}

/// The widths of the rings around an island that hold its switches and its isolation cells, for the
/// sleep group or single sleeper that needs most. In a corner of the die, two sides must hold all.
fn ring_widths(problem: &Problem) -> [f64; 2] {
    let Some(power) = problem.power.as_ref().filter(|_| problem.seeks_islands()) else {
        return [0.0; 2];
    };
    let groups = power.sleep_groups.iter().map(|group| &group.blocks[..]);
    let islands = groups.flat_map(|blocks| blocks.chunks(1).chain([blocks]));
    let widths = islands.map(|blocks| ring_widths_of(problem, power, blocks));
    widths.fold([0.0; 2], |most, own| {
        [0, 1].map(|ring| own[ring].max(most[ring]))
    })
}

fn ring_widths_of(problem: &Problem, power: &PowerModel, blocks: &[BlockId]) -> [f64; 2] {
    let reserve = problem.constraints.reserve;
    let area = blocks
        .iter()
        .map(|block| problem.design.blocks[block.index()].shape.area());
    let awake = blocks
        .iter()
        .map(|&block| power.baseline_level(block).power);
    let length = 2.0 * area.sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
    [
        reserve.switch_area * awake.sum::<f64>(),
        reserve.isolation(power, blocks),
    ]
    .map(|area| area / length)
}

/// The halo at which the channels between the blocks hold the decap.
fn channel_width(problem: &Problem) -> f64 {
    let design = &problem.design;
    let sides: f64 = design
        .blocks
        .iter()
        .map(|block| block.shape.area().sqrt())
        .sum();
    // The last row and the last column have no channel beside them.
    let length = 2.0 * (sides - (design.block_area() * problem.dies() as f64).sqrt());
    match length > 0.0 {
        true => problem.constraints.reserve.decap_share * design.block_area() / length,
        false => 0.0,
    }
}
