//! Meeting every constraint exactly, from a floorplan that nearly does.
//!
//! This is guided local search on overlap (Voudouris and Tsang, 1999): each body that collides
//! slides to its cheapest place or swaps with another, and a collision that lasts grows dearer until something gives way.

mod collisions;
mod model;
mod moves;
mod region_power;
mod swaps;
mod wire_cost;

use self::collisions::Collisions;
use self::moves::Mover;
use super::islands;
use super::starts::extent;
use crate::anneal::Random;
use crate::floorplan::Floorplan;
use crate::model::{Edge, Problem};
use crate::objective::evaluate;
use crate::search::context::Context;

/// The search gives up after this many sweeps without a new least overlap.
const PATIENCE: usize = 3000;
/// The same, where the outline can grow.
const SHORT_PATIENCE: usize = 100;
/// The most moves in one attempt, for each block.
const MOVES_PER_BLOCK: u64 = 6000;
/// The factor by which a free outline's sides first grow after a failure, and the most failures.
const GROWTH: f64 = 0.01;
const ENLARGEMENTS: i32 = 14;
/// The most passes in which legal blocks follow their wires, and the most pairs of blocks in all.
const WIRE_PASSES: usize = 8;
const WIRE_PAIRS: usize = 1 << 20;

pub struct Repair {
    /// The summed depth of the collisions that are left; 0 if there are none.
    pub overlap: f64,
    pub moves: u64,
}

/// Where that fails, islands that are in the way are given up, and a free outline grows.
pub fn remove_overlaps(
    problem: &Problem,
    floorplan: &mut Floorplan,
    random: &mut Random,
    context: Context,
) -> Repair {
    let is_free = problem.fixed_outline().is_none();
    let (mut moves, mut enlargements) = (0, 0);
    // Blocks may join an island again, so there would be no end to giving them up.
    let mut releases = 0..floorplan.islands.len();
    loop {
        if is_free {
            hold_fixed_blocks(problem, floorplan);
        }
        let can_grow = is_free && enlargements < ENLARGEMENTS;
        let mut mover = Mover::new(problem, floorplan);
        let patience = if can_grow { SHORT_PATIENCE } else { PATIENCE };
        let collisions = separate(&mut mover, patience, random, context);
        let overlap = collisions.overlap();
        let mut result = mover.model.floorplan();
        if overlap == 0.0 {
            follow_wires(&mut mover, &mut result, random);
        }
        moves += mover.moves;
        if overlap > 0.0 && !context.is_stopped() && (can_grow || !context.is_late()) {
            let mut islands_in_the_way = collisions.islands_by_overlap(&mover.model);
            if !is_free {
                floorplan.clone_from(&result);
                islands_in_the_way = mover.model.renumbered(islands_in_the_way);
            }
            // An outline may have to grow many times, so islands are given up only late.
            if (!is_free || enlargements >= ENLARGEMENTS / 2)
                && releases.next().is_some()
                && (islands_in_the_way.into_iter())
                    .any(|island| islands::release(problem, floorplan, island))
            {
                islands::normalise(problem, floorplan);
                continue;
            }
            if can_grow {
                enlarge(
                    problem,
                    floorplan,
                    1.0 + GROWTH * libm::pow(1.5, enlargements.into()),
                );
                enlargements += 1;
                continue;
            }
        }
        *floorplan = result;
        return Repair { overlap, moves };
    }
}

/// Leaves the layout at the least overlap that was seen, and returns its collisions.
fn separate(
    mover: &mut Mover,
    patience: usize,
    random: &mut Random,
    context: Context,
) -> Collisions {
    let mut collisions = Collisions::new(&mover.model);
    let mut best = (collisions.clone(), mover.model.layout.bodies.clone());
    let (mut idle, most_moves) = (0, MOVES_PER_BLOCK * mover.model.layout.blocks as u64);
    // An interrupted or late search still gets a few sweeps, which mostly suffice.
    let limit = || {
        if context.is_stopped() || context.is_late() {
            patience / 150
        } else {
            patience
        }
    };
    while collisions.overlap() > 0.0 && idle < limit() && mover.moves < most_moves {
        let mut involved = collisions.involved();
        while !involved.is_empty() {
            let body = involved.swap_remove(random.below(involved.len()));
            mover.move_colliding(body, &collisions, random);
        }
        collisions.update(&mover.model);
        idle += 1;
        if collisions.overlap() < best.0.overlap() {
            if collisions.overlap() < 0.98 * best.0.overlap() {
                idle = 0;
            }
            best = (collisions.clone(), mover.model.layout.bodies.clone());
        }
    }
    mover.model.layout.bodies = best.1;
    best.0
}

/// Lets the blocks of a legal floorplan follow their wires, for as long as that lowers the cost.
/// Unlike refinement, this can take a block to the far side of an obstacle.
fn follow_wires(mover: &mut Mover, floorplan: &mut Floorplan, random: &mut Random) {
    let (problem, blocks) = (mover.model.problem, floorplan.blocks.len());
    let movable = blocks - problem.constraints.fixed().count();
    let mut cost = evaluate(problem, floorplan).cost;
    for _ in 0..WIRE_PASSES.min(WIRE_PAIRS / (1 + movable * blocks)) {
        mover.follow_wires(random);
        let moved = mover.model.floorplan();
        let before = std::mem::replace(&mut cost, evaluate(problem, &moved).cost);
        if cost >= before {
            break;
        }
        *floorplan = moved;
    }
}

/// A free outline reaches every fixed block, and ends at one that must touch a far edge.
fn hold_fixed_blocks(problem: &Problem, floorplan: &mut Floorplan) {
    let fixed = problem.constraints.fixed().map(|(_, pose)| pose.rect);
    floorplan.outline = extent(fixed.chain([floorplan.die()]));
    for (block, pose) in problem.constraints.fixed() {
        for edge in &problem.constraints.of(block).edges {
            match edge {
                Edge::Right => floorplan.outline.width = pose.rect.right(),
                Edge::Top => floorplan.outline.height = pose.rect.top(),
                Edge::Left | Edge::Bottom => {}
            }
        }
    }
}

/// Spreads the movable blocks over a larger outline.
fn enlarge(problem: &Problem, floorplan: &mut Floorplan, factor: f64) {
    floorplan.outline.width *= factor;
    floorplan.outline.height *= factor;
    for placed in &mut floorplan.blocks {
        let centre = placed.rect.centre();
        placed.rect.x += centre.x * (factor - 1.0);
        placed.rect.y += centre.y * (factor - 1.0);
    }
    for (block, pose) in problem.constraints.fixed() {
        floorplan.blocks[block.index()].rect = pose.rect;
    }
    islands::normalise(problem, floorplan);
}
