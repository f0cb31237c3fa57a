//! The moves that no force makes: swapping two blocks, and turning one.

use super::Foam;
use crate::model::Orientation;
use crate::search::finish::body::{Body, Kind, Pair, greater};

/// The moves of a stage, per block.
const TRIES: f64 = 3.5;

/// A partner is at most this many springs away.
const FARTHEST: usize = 3;

/// Blocks are not swapped if either half side would grow by more, in sides of a typical block.
const MOST_MISFIT: f64 = 0.3;

/// A swap is refused early if it loses more than this to first order, in the work of one give.
const DOUBT: f64 = 0.7;

impl Foam<'_> {
    pub(super) fn swap_and_turn(&mut self) {
        for _ in 0..(TRIES * self.layout.blocks as f64) as usize {
            let block = self.dice.below(self.layout.blocks);
            let mut partner = block;
            for _ in 0..self.dice.below(FARTHEST + 1) {
                let springs = &self.springs.of_body[partner];
                if !springs.is_empty() {
                    partner = self.springs.between[springs[self.dice.below(springs.len())]]
                        .far_end(partner);
                }
            }
            let allowance = self.work(self.climate.heat) * f64::from(self.dice.exponential());
            match partner == block {
                true => self.try_turn(block, allowance),
                false => self.try_swap(block, partner, allowance),
            }
        }
    }

    fn try_turn(&mut self, block: usize, mut allowance: f64) {
        let old = self.layout.bodies[block];
        let has_offsets = self.wires.has_offsets(block);
        if !self.layout.is_loose(block) || !(has_offsets || old.kind == Kind::Hard) {
            return;
        }
        let mut new = old;
        new.orient(if has_offsets {
            Orientation::NAMED[self.dice.below(8)].1
        } else {
            turned(old.orientation)
        });
        if !old.may_turn && new.orientation.is_turned() != old.orientation.is_turned() {
            return;
        }
        new.reshape(old.half[0]);
        allowance += self.strain(&old, block).energy - self.ease(&mut new, block);
        if !has_offsets && allowance < 0.0 {
            return;
        }
        if self.rewire(block, &new) < allowance {
            self.layout.bodies[block] = new;
        } else {
            self.wires.follow(block, &old, &mut self.places);
        }
    }

    fn try_swap(&mut self, a: usize, b: usize, mut allowance: f64) {
        let (old_a, old_b) = (self.layout.bodies[a], self.layout.bodies[b]);
        if !self.layout.is_loose(a)
            || !self.layout.is_loose(b)
            || old_a.parent != old_b.parent
            || old_a.halo != old_b.halo
        {
            return;
        }
        let (mut new_a, mut new_b) = (in_place_of(old_a, &old_b), in_place_of(old_b, &old_a));
        let misfit =
            |new: &Body, old: &Body| greater(new.half[0] - old.half[0], new.half[1] - old.half[1]);
        if greater(misfit(&new_a, &old_b), misfit(&new_b, &old_a)) > MOST_MISFIT * self.layout.side
        {
            return;
        }
        allowance -= self.rewire(a, &new_a) + self.rewire(b, &new_b);
        let pressed = |new: &Body, old: &Body, place: usize| {
            let squeeze = self.loads[place].squeeze;
            squeeze[0] * (new.half[0] - old.half[0]) + squeeze[1] * (new.half[1] - old.half[1])
        };
        if allowance + self.work(DOUBT * self.climate.give)
            < pressed(&new_a, &old_b, b) + pressed(&new_b, &old_a, a)
        {
            allowance = 0.0;
        } else {
            allowance +=
                self.strain(&old_a, a).energy + self.strain(&old_b, b).energy - self.shared(a, b);
        }
        if allowance > 0.0 {
            // Each stands in the other's entry for now, which suits the springs.
            (self.layout.bodies[b], self.layout.bodies[a]) = (new_a, new_b);
            allowance -= self.ease(&mut new_a, b);
            self.layout.bodies[b] = new_a;
            allowance += self.shared(a, b);
            allowance -= self.ease(&mut new_b, a);
        }
        if allowance > 0.0 && self.rewire(a, &new_a) + self.rewire(b, &new_b) < allowance {
            (self.layout.bodies[a], self.layout.bodies[b]) = (new_a, new_b);
            self.springs.exchange(a, b);
        } else {
            for (block, old) in [(a, old_a), (b, old_b)] {
                self.layout.bodies[block] = old;
                self.wires.follow(block, &old, &mut self.places);
            }
        }
    }

    /// The energy of the spring between two bodies, which the strain of each includes.
    fn shared(&self, a: usize, b: usize) -> f64 {
        let mut springs = self.springs.of_body[a]
            .iter()
            .map(|&index| &self.springs.between[index]);
        springs
            .find(|spring| spring.far_end(a) == b)
            .map_or(0.0, |spring| {
                let [x, y] = spring.contact.clearance(&self.layout.bodies);
                let force = self.springs.force(spring.preload, -greater(x, y));
                force * force / (2.0 * self.springs.stiffness)
            })
    }

    /// Moves the block's pins to `body`, and returns what that adds to the cost.
    fn rewire(&mut self, block: usize, body: &Body) -> f64 {
        let before = self.wires.cost_at(block, &self.places);
        self.wires.follow(block, body, &mut self.places);
        self.wires.cost_at(block, &self.places) - before
    }

    /// Shifts `body` to where the springs of `place` about balance, and returns their energy.
    fn ease(&self, body: &mut Body, place: usize) -> f64 {
        let (mut strain, mut eased) = (self.strain(body, place), *body);
        for axis in 0..2 {
            eased.centre[axis] +=
                strain.force[axis] / (self.springs.stiffness * greater(strain.springs[axis], 1.0));
        }
        let next = self.strain(&eased, place);
        if next.energy < strain.energy {
            (*body, strain) = (eased, next);
        }
        let [x, y] = body.protrusion(&self.springs.rooms[place]);
        if greater(x, y) > 0.0 {
            f64::INFINITY
        } else {
            strain.energy
        }
    }

    /// What the springs of the body `place` would do to `body`.
    fn strain(&self, body: &Body, place: usize) -> Strain {
        let (bodies, springs) = (&self.layout.bodies, &self.springs);
        let mut strain = Strain::default();
        let mut add = |axis: usize, force: f64, direction: f64| {
            strain.energy += force * force;
            strain.force[axis] += force.copysign(direction);
            strain.springs[axis] += f64::from(u8::from(force > 0.0));
        };
        for spring in springs.of_body[place]
            .iter()
            .map(|&index| &springs.between[index])
        {
            let other = &bodies[spring.far_end(place)];
            let [x, y] = body.clearance(other, spring.contact.spacing);
            let axis = usize::from(y > x);
            add(
                axis,
                springs.force(spring.preload, -greater(x, y)),
                body.centre[axis] - other.centre[axis],
            );
        }
        let parent = &bodies[body.parent];
        for (axis, overlap) in body.protrusion(parent).into_iter().enumerate() {
            add(
                axis,
                springs.force(springs.walls[place][axis], overlap),
                parent.centre[axis] - body.centre[axis],
            );
        }
        strain.energy /= 2.0 * springs.stiffness;
        strain
    }
}

#[derive(Default)]
struct Strain {
    energy: f64,
    force: Pair,
    /// How many springs act along each axis.
    springs: Pair,
}

fn turned(orientation: Orientation) -> Orientation {
    if orientation.is_turned() {
        Orientation::N
    } else {
        Orientation::W
    }
}

/// `body` at the centre of `place`, as near to its proportions as it may be.
fn in_place_of(mut body: Body, place: &Body) -> Body {
    let is_wide = |body: &Body| body.half[0] > body.half[1];
    if body.may_turn && is_wide(&body) != is_wide(place) {
        body.orient(turned(body.orientation));
    }
    if let Kind::Soft { quarter, .. } = body.kind {
        body.reshape((quarter * place.half[0] / place.half[1]).sqrt());
    }
    Body {
        centre: place.centre,
        ..body
    }
}
