//! What a coarse grid adds to the distances between bodies.
//!
//! If every distance between two lower left corners is at least the next multiple of the pitch, all
//! corners can be rounded down onto the grid together. So forces can meet the grid while bodies lie
//! off it.

use super::bodies::{Contact, Layout};
use super::body::{Body, Kind, Pair};

/// How far a length may miss a multiple of the pitch through rounding alone, as a share of it.
const NOISE: f64 = 1e-7;

impl Layout {
    /// The contact's spacing, and what rounding adds to it.
    pub fn rounded_spacing(&self, contact: &Contact) -> Pair {
        if !self.has_grid {
            return contact.spacing;
        }
        [0, 1].map(|axis| {
            let mut pair = contact.bodies.map(|body| &self.bodies[body]);
            pair.sort_by(|a, b| a.centre[axis].total_cmp(&b.centre[axis]));
            let ([lower, upper], spacing) = (pair, contact.spacing[axis]);
            let start = if upper.is_still() {
                upper.low(axis)
            } else {
                0.0
            };
            spacing + self.rounding(lower, axis, start - spacing)
        })
    }

    /// What rounding adds between a block and the far sides of its parent.
    pub fn wall_rounding(&self, block: usize) -> Pair {
        let body = &self.bodies[block];
        let parent = &self.bodies[body.parent];
        [0, 1].map(|axis| match self.has_grid && body.is_movable_block() {
            true => self.rounding(body, axis, self.high_phase(parent, axis)),
            false => 0.0,
        })
    }

    /// How near a block on the grid comes to the die's far side.
    pub(super) fn least_distance_to_die(&self, block: usize, axis: usize) -> f64 {
        let body = &self.bodies[block];
        let end = self.high_phase(&self.bodies[body.die], axis);
        match self.has_grid {
            true => self.remainder(end - body.size(axis)),
            false => 0.0,
        }
    }

    /// Makes a soft block hard, in the shape near its own that wastes least of the grid.
    pub fn fit_to_grid(&mut self, block: usize) {
        let (body, pitch) = (self.bodies[block], self.pitch);
        let Kind::Soft { quarter, .. } = body.kind else {
            return;
        };
        let shapes = [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)].map(|(axis, up)| {
            let steps = ((body.size(axis) + body.halo[axis]) / pitch).floor() + up;
            let half = (steps * pitch - body.halo[axis]).max(f64::MIN_POSITIVE) / 2.0;
            let mut shaped = body;
            shaped.reshape([half, quarter / half][axis]);
            shaped
        });
        let taken = |shaped: &Body| -> f64 {
            let length = |axis: usize| shaped.size(axis) + shaped.halo[axis];
            [0, 1]
                .map(|axis| length(axis) + self.remainder(-length(axis)))
                .iter()
                .product()
        };
        let best = shapes
            .into_iter()
            .min_by(|a, b| taken(a).total_cmp(&taken(b)));
        self.bodies[block] = Body {
            kind: Kind::Hard,
            ..best.unwrap_or(body)
        };
    }

    /// The distance from the body's high side to the next place that is whole steps from `stop`.
    fn rounding(&self, body: &Body, axis: usize, stop: f64) -> f64 {
        match body.kind {
            // Its shape is still open, so it gets the mean.
            Kind::Soft { .. } => self.pitch / 2.0,
            _ => self.remainder(stop - self.high_phase(body, axis)),
        }
    }

    /// Where the body's high side lies once it is on the grid, but for whole steps.
    fn high_phase(&self, body: &Body, axis: usize) -> f64 {
        let die = &self.bodies[body.die];
        match body.kind {
            Kind::Fixed | Kind::KeepOut | Kind::FixedDie => body.high(axis),
            Kind::Hard | Kind::Soft { .. } => body.size(axis),
            Kind::FreeDie => 0.0,
            Kind::Island if die.high(axis) - body.high(axis) < self.side / 2.0 => {
                self.high_phase(die, axis)
            }
            Kind::Island => -body.halo[axis],
        }
    }

    fn remainder(&self, length: f64) -> f64 {
        (length - (length / self.pitch + NOISE).floor() * self.pitch).max(0.0)
    }
}
