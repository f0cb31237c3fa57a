//! Langevin dynamics: the bodies follow their forces, with momentum and noise.

use super::Simulation;
use super::forces::SLACK_LENGTH;
use super::springs::Spring;
use crate::layout::{Kind, Pair, greater, lesser};

/// A drift weighs the nets this often, and takes so many steps each time. Their force varies slowly.
const PULLS: usize = 2;
const STEPS_PER_PULL: usize = 2;

/// The share of its velocity that a body keeps from step to step.
const MOMENTUM: f64 = 0.89;

/// A body's mass for each unit of its springs' and of its nets' stiffness.
const SPRING_MASS: f64 = 0.58;
const NET_MASS: f64 = 4.0;

/// A spring that is farther from acting than this many gives is left out of a drift.
const SKIN: f64 = 2.0;

#[derive(Clone, Copy, Default)]
pub struct Motion {
    velocity: Pair,
    growth: Pair,
    /// The change of velocity that a unit of force makes.
    inverse_mass: f64,
    /// The greatest change of velocity that noise makes.
    noise: f64,
}

impl Simulation<'_> {
    pub(super) fn drift(&mut self) {
        let near = self.near_springs();
        self.weigh(&near);
        for _ in 0..PULLS {
            self.pull();
            for _ in 0..STEPS_PER_PULL {
                self.push(&near);
                self.advance();
            }
            for (block, body) in self.layout.bodies[..self.layout.blocks].iter().enumerate() {
                self.wires.follow(block, body, &mut self.places);
            }
        }
        self.springs.learn(&self.layout.bodies);
    }

    fn near_springs(&self) -> Vec<Spring> {
        let is_near = |spring: &&Spring| {
            let [x, y] = spring.contact.clearance(&self.layout.bodies);
            self.springs
                .force(spring.preload, SKIN * self.compliance() - greater(x, y))
                > 0.0
        };
        self.springs
            .between
            .iter()
            .filter(is_near)
            .copied()
            .collect()
    }

    /// Gives each body about the least mass at which its springs and nets do not make it swing up.
    fn weigh(&mut self, near: &[Spring]) {
        let (bodies, compliance) = (&self.layout.bodies, self.compliance());
        // Each body may meet a wall along either axis.
        let mut springs = vec![2.0; bodies.len()];
        for body in near.iter().flat_map(|spring| spring.contact.bodies) {
            springs[body] += 1.0;
        }
        for (body, &[across, along]) in bodies.iter().zip(&self.springs.walls) {
            let [x, y] = body.protrusion(&bodies[body.parent]);
            if self
                .springs
                .force(greater(across, along), greater(x, y) + SKIN * compliance)
                > 0.0
            {
                springs[body.parent] += 1.0;
            }
        }
        // Uniform noise of this size holds the velocities at the temperature.
        let variance =
            3.0 * (1.0 - MOMENTUM * MOMENTUM) * self.work(self.parameters.drift_temperature);
        for (index, (motion, springs)) in self.motions.iter_mut().zip(springs).enumerate() {
            let nets = if index < self.layout.blocks {
                self.wires.weight_on(index)
            } else {
                0.0
            };
            let mass = SPRING_MASS * self.springs.stiffness * springs
                + NET_MASS * nets / (SLACK_LENGTH * compliance);
            (motion.inverse_mass, motion.noise) = (1.0 / mass, (variance / mass).sqrt());
        }
    }

    fn advance(&mut self) {
        let limit = self.compliance();
        let next =
            |speed: f64, change: f64| lesser(greater(MOMENTUM * speed + change, -limit), limit);
        for ((body, motion), load) in self
            .layout
            .bodies
            .iter_mut()
            .zip(&mut self.motions)
            .zip(&self.loads)
        {
            match body.kind {
                Kind::Fixed | Kind::KeepOut | Kind::FixedDie => continue,
                Kind::Hard => {}
                Kind::Soft { .. } => {
                    // Growth is the change of the longer side.
                    let [width, height] = body.half;
                    let per_longer = 1.0 / greater(width, height);
                    let stress =
                        (load.compression[1] * height - load.compression[0] * width) * per_longer;
                    motion.growth[0] = next(motion.growth[0], stress * motion.inverse_mass);
                    body.reshape(width * (1.0 + motion.growth[0] * per_longer));
                }
                Kind::Island => {
                    for axis in 0..2 {
                        motion.growth[axis] = next(
                            motion.growth[axis],
                            -load.compression[axis] * motion.inverse_mass,
                        );
                        body.half[axis] += motion.growth[axis];
                    }
                }
                Kind::FreeDie => {
                    for axis in 0..2 {
                        let outwards = (load.force[axis] - load.compression[axis]) / 2.0;
                        let change =
                            (outwards - self.wires.outline_prices[axis]) * motion.inverse_mass;
                        motion.growth[axis] = next(motion.growth[axis], change);
                        body.half[axis] += motion.growth[axis] / 2.0;
                    }
                    body.centre = body.half;
                    continue;
                }
            }
            for axis in 0..2 {
                let change = load.force[axis] * motion.inverse_mass
                    + motion.noise * f64::from(self.random.signed());
                motion.velocity[axis] = next(motion.velocity[axis], change);
                body.centre[axis] += motion.velocity[axis];
            }
        }
        self.layout.align_to_edges();
    }
}
