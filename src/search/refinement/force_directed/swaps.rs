//! The moves that no force makes: swapping two blocks, and turning one.

use super::Simulation;
use crate::anneal::tolerated_rise;
use crate::layout::{Body, Kind, Pair, greater};
use crate::model::Orientation;

/// The moves of a step, per block.
const TRIES: f64 = 3.5;

/// A partner is at most this many springs away.
const FARTHEST: usize = 3;

/// Blocks are not swapped if either half side would grow by more, in sides of a typical block.
const MOST_MISFIT: f64 = 0.3;

/// A swap is refused early if it loses more than this to first order, in the work of one compliance.
const EARLY_REFUSAL: f64 = 0.7;

impl Simulation<'_> {
    /// A move is taken if it costs less than an allowance that is drawn first.
    pub(super) fn swap_and_turn(&mut self) {
        let temperature = self.work(self.parameters.swap_temperature) as f32;
        // A block's tries follow each other, while its neighbours are still in the cache.
        for attempt in 0..(TRIES * self.layout.blocks as f64) as usize {
            let block = (attempt as f64 / TRIES) as usize;
            let mut partner = block;
            for _ in 0..self.random.below(FARTHEST + 1) {
                let springs = &self.springs.of_body[partner];
                if !springs.is_empty() {
                    partner = self.springs.between[springs[self.random.below(springs.len())]]
                        .far_end(partner);
                }
            }
            let allowance = f64::from(tolerated_rise(temperature, &mut self.random));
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
            Orientation::NAMED[self.random.below(8)].1
        } else {
            turned(old.orientation)
        });
        if !old.may_turn && new.orientation.is_turned() != old.orientation.is_turned() {
            return;
        }
        new.reshape(old.half[0]);
        allowance += self.spring_energy(&old, block).energy - self.slide_to_rest(&mut new, block);
        if !has_offsets && allowance < 0.0 {
            return;
        }
        if self.rewire(block, &new) < allowance {
            self.layout.bodies[block] = new;
        } else {
            self.wires.follow(block, &old, &mut self.places);
        }
    }

    fn try_swap(&mut self, a: usize, b: usize, allowance: f64) {
        let old = [a, b].map(|block| self.layout.bodies[block]);
        let are_peers = old[0].parent == old[1].parent && old[0].halo == old[1].halo;
        if !(are_peers && self.layout.is_loose(a) && self.layout.is_loose(b)) {
            return;
        }
        let new = [in_place_of(old[0], &old[1]), in_place_of(old[1], &old[0])];
        // How much the half sides grow in each of the two places.
        let [at_a, at_b] = [(new[1], old[0]), (new[0], old[1])]
            .map(|(new, old)| [0, 1].map(|axis| new.half[axis] - old.half[axis]));
        if at_a.into_iter().chain(at_b).fold(0.0, greater) > MOST_MISFIT * self.layout.side {
            return;
        }
        let allowance = allowance - self.rewire(a, &new[0]) - self.rewire(b, &new[1]);
        let pressed = |[x, y]: Pair, place: usize| {
            x * self.loads[place].compression[0] + y * self.loads[place].compression[1]
        };
        let may_pay = pressed(at_a, a) + pressed(at_b, b)
            <= allowance + self.work(EARLY_REFUSAL * self.parameters.compliance);
        if !(may_pay && self.exchange([a, b], new, allowance)) {
            for (block, old) in [a, b].into_iter().zip(old) {
                self.layout.bodies[block] = old;
                self.wires.follow(block, &old, &mut self.places);
            }
        }
    }

    /// Eases two swapped blocks into their places, if that costs less than `allowance`. If not, the
    /// caller must put them back.
    fn exchange(
        &mut self,
        [a, b]: [usize; 2],
        [mut new_a, mut new_b]: [Body; 2],
        mut allowance: f64,
    ) -> bool {
        let spring_energy =
            |block: usize| self.spring_energy(&self.layout.bodies[block], block).energy;
        allowance += spring_energy(a) + spring_energy(b) - self.shared(a, b);
        if allowance <= 0.0 {
            return false;
        }
        // Each stands in the other's entry for now, which suits the springs.
        self.layout.bodies[a] = new_b;
        allowance -= self.slide_to_rest(&mut new_a, b);
        self.layout.bodies[b] = new_a;
        allowance += self.shared(a, b) - self.slide_to_rest(&mut new_b, a);
        let pays = allowance > 0.0 && self.rewire(a, &new_a) + self.rewire(b, &new_b) < allowance;
        if pays {
            (self.layout.bodies[a], self.layout.bodies[b]) = (new_a, new_b);
            self.springs.exchange(a, b);
        }
        pays
    }

    /// The energy of the spring between two bodies, which the spring_energy of each includes.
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

    /// Shifts `body` to where the springs of `place` about balance, and returns their energy. That
    /// is infinite if it might meet a body that no spring joins it to.
    fn slide_to_rest(&self, body: &mut Body, place: usize) -> f64 {
        let (mut spring_energy, mut slid) = (self.spring_energy(body, place), *body);
        for axis in 0..2 {
            slid.centre[axis] += spring_energy.force[axis]
                / (self.springs.stiffness * greater(spring_energy.springs[axis], 1.0));
        }
        let next = self.spring_energy(&slid, place);
        if next.energy < spring_energy.energy {
            (*body, spring_energy) = (slid, next);
        }
        let [x, y] = body.protrusion(&self.springs.rooms[place]);
        if greater(x, y) > 0.0 {
            f64::INFINITY
        } else {
            spring_energy.energy
        }
    }

    /// What the springs of the body `place` would do to `body`.
    fn spring_energy(&self, body: &Body, place: usize) -> SpringEnergy {
        let (bodies, springs) = (&self.layout.bodies, &self.springs);
        let mut spring_energy = SpringEnergy::default();
        let mut add = |axis: usize, force: f64, direction: f64| {
            spring_energy.energy += force * force;
            spring_energy.force[axis] += force.copysign(direction);
            spring_energy.springs[axis] += f64::from(u8::from(force > 0.0));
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
        spring_energy.energy /= 2.0 * springs.stiffness;
        spring_energy
    }
}

#[derive(Default)]
struct SpringEnergy {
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
