//! The forces of the nets and of the springs.

use super::Simulation;
use super::springs::Spring;
use crate::layout::{Kind, Pair, greater, lesser};

/// A net that is shorter than this many gives pulls in proportion to its length.
pub const SLACK_LENGTH: f64 = 1.7;

/// Rectangles never buckle, so a row that is too long for the die would stay. Hence a force beyond
/// `BEARABLE` pulls also pushes sideways: `SLIP` times the excess where only the corners meet, and
/// a quarter of that where they share `GRIP` sides of a typical block.
const BEARABLE: f64 = 1.3;
const SLIP: f64 = 1.7;
const GRIP: f64 = 0.15;

/// What acts on a body.
#[derive(Clone, Copy, Default)]
pub struct Load {
    /// The force of the nets.
    pull: Pair,
    /// The sum of all forces.
    pub force: Pair,
    /// The sum of the forces that press on opposite sides.
    pub compression: Pair,
}

impl Simulation<'_> {
    /// A net pulls its outermost pins together with its weight, or less once they nearly meet.
    pub(super) fn pull(&mut self) {
        let slope = 1.0 / (SLACK_LENGTH * self.compliance());
        let tension = |length: f64| lesser(greater(length * slope, -1.0), 1.0);
        let places = &self.places;
        let mut forces = vec![[0.0; 2]; places.len()];
        for &(pins, weight) in &self.wires.links {
            let [a, b] = pins.map(|pin| pin as usize);
            let force: Pair =
                std::array::from_fn(|axis| weight * tension(places[b][axis] - places[a][axis]));
            forces[a] = [forces[a][0] + force[0], forces[a][1] + force[1]];
            forces[b] = [forces[b][0] - force[0], forces[b][1] - force[1]];
        }
        for (pins, weight) in &self.wires.large_nets {
            for axis in 0..2 {
                let (mut low, mut high) = ((f64::MAX, 0), (f64::MIN, 0));
                for &pin in pins {
                    let at = (places[pin as usize][axis], pin as usize);
                    low = if at.0 < low.0 { at } else { low };
                    high = if at.0 > high.0 { at } else { high };
                }
                let force = weight * tension(high.0 - low.0);
                forces[low.1][axis] += force;
                forces[high.1][axis] -= force;
            }
        }
        for load in &mut self.loads {
            load.pull = [0.0; 2];
        }
        for (pin, force) in (0..).zip(forces) {
            if let Some(block) = self.wires.block_of(pin) {
                let pull = &mut self.loads[block].pull;
                *pull = [pull[0] + force[0], pull[1] + force[1]];
            }
        }
    }

    /// Adds the forces of the springs to those of the nets.
    pub(super) fn push(&mut self, near: &[Spring]) {
        for load in &mut self.loads {
            (load.force, load.compression) = (load.pull, [0.0; 2]);
        }
        self.push_neighbours(near);
        self.push_walls();
    }

    /// Two bodies push each other along the axis on which they overlap less.
    fn push_neighbours(&mut self, near: &[Spring]) {
        let (bodies, loads) = (&self.layout.bodies, &mut self.loads);
        let (bearable, grip) = (BEARABLE * self.pull, GRIP * self.layout.side);
        for Spring { contact, preload } in near {
            let ([a, b], [x, y]) = (contact.bodies, contact.clearance(bodies));
            let (axis, force) = (
                usize::from(y > x),
                self.springs.force(*preload, -greater(x, y)),
            );
            loads[a].compression[axis] += force;
            loads[b].compression[axis] += force;
            let mut part = |axis: usize, force: f64| {
                let signed = force.copysign(bodies[a].centre[axis] - bodies[b].centre[axis]);
                loads[a].force[axis] += signed;
                loads[b].force[axis] -= signed;
            };
            part(axis, force);
            if force > bearable {
                let hold = 1.0 + greater(-lesser(x, y), 0.0) / grip;
                part(1 - axis, SLIP * (force - bearable) / (hold * hold));
            }
        }
    }

    fn push_walls(&mut self) {
        let (bodies, loads) = (&self.layout.bodies, &mut self.loads);
        for (index, body) in bodies[..self.layout.die()].iter().enumerate() {
            let parent = &bodies[body.parent];
            for (axis, overlap) in body.protrusion(parent).into_iter().enumerate() {
                let force = self.springs.force(self.springs.walls[index][axis], overlap);
                if force > 0.0 && body.kind != Kind::KeepOut {
                    let signed = force.copysign(parent.centre[axis] - body.centre[axis]);
                    loads[index].force[axis] += signed;
                    loads[body.parent].force[axis] -= signed;
                    loads[index].compression[axis] += force;
                    loads[body.parent].compression[axis] -= force;
                }
            }
        }
    }
}
