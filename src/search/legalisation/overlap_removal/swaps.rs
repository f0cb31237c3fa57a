//! Exchanging two blocks. In a tight outline that is the only way to shorten a row that is too long.

use super::collisions::Collisions;
use super::moves::Mover;
use crate::anneal::Random;
use crate::layout::{Body, Kind};

/// A partner is the most suitable of this many blocks, drawn at random.
const DRAWS: usize = 6;
/// In that choice, a unit of distance counts as this much difference in size.
const DISTANCE_WEIGHT: f64 = 0.15;

impl Mover<'_> {
    /// Exchanges the block with a similar one, if that makes their collisions and wires cheaper.
    pub(super) fn try_swap(&mut self, index: usize, collisions: &Collisions, random: &mut Random) {
        let Some(partner) = self.partner_of(index, random) else {
            return;
        };
        let pair = [index, partner];
        let old = pair.map(|block| self.model.layout.bodies[block]);
        let before = self.cost_of_pair(pair, collisions);
        for side in 0..2 {
            let moved = in_place_of(old[side], &old[1 - side]);
            self.model.layout.bodies[pair[side]] = self.landed(pair[side], moved);
        }
        for block in pair {
            self.take_in_hand(block, collisions);
            self.take_best(block, vec![self.model.layout.bodies[block]], random);
        }
        if self.cost_of_pair(pair, collisions) >= before {
            (0..2).for_each(|side| self.model.layout.bodies[pair[side]] = old[side]);
        }
    }

    fn partner_of(&self, index: usize, random: &mut Random) -> Option<usize> {
        let (bodies, blocks) = (&self.model.layout.bodies, self.model.layout.blocks);
        let own = &bodies[index];
        let unsuitability = |&other: &usize| {
            let (them, moved) = (&bodies[other], in_place_of(*own, &bodies[other]));
            let along = |axis: usize| {
                (moved.size(axis) - them.size(axis)).abs()
                    + DISTANCE_WEIGHT * (own.centre[axis] - them.centre[axis]).abs()
            };
            along(0) + along(1)
        };
        (0..DRAWS)
            .map(|_| random.below(blocks))
            .filter(|&other| other != index && !bodies[other].is_still())
            .min_by(|a, b| unsuitability(a).total_cmp(&unsuitability(b)))
    }

    fn cost_of_pair(&mut self, pair: [usize; 2], collisions: &Collisions) -> f64 {
        let cost = |block: usize| {
            self.take_in_hand(block, collisions);
            self.cost(block, &self.model.layout.bodies[block])
        };
        pair.map(cost).iter().sum()
    }
}

/// The body at the other's centre, turned or reshaped to be most like it.
fn in_place_of(mut body: Body, other: &Body) -> Body {
    let is_wide = |body: &Body| body.half[0] > body.half[1];
    if body.may_turn && is_wide(&body) != is_wide(other) {
        body.orient(body.orientation.quarter_turned());
    }
    let area_ratio = body.half[0] * body.half[1] / (other.half[0] * other.half[1]);
    if matches!(body.kind, Kind::Soft { .. }) {
        body.reshape(other.half[0] * area_ratio.sqrt());
    }
    body.centre = other.centre;
    body
}
