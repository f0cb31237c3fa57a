//! Langevin dynamics: the bodies follow their forces, with momentum and noise.

use rayon::prelude::*;
use wide::f32x4;

use super::simulation::{Parameters, Simulation, Task};
use super::site::Site;
use super::springs::Push;
use crate::anneal::Random;
use crate::floorplan::grid::greater;
use crate::layout::Kind;
use crate::search::gradient::{Rectangle, task_length};

/// A drift weighs the nets once and pushes this often, since their force varies slowly.
const PUSHES: usize = 3;
/// The share of its velocity that a body keeps from push to push.
const MOMENTUM: f32 = 0.89;
/// A body's mass for each unit of its springs' and of its nets' stiffness. It is about the least at
/// which they do not make the body swing up.
const SPRING_MASS: f32 = 0.58;
const NET_MASS: f32 = 4.0;
/// Springs that may start to act at any push.
const SPARE_SPRINGS: f32 = 2.0;
/// A free die's greatest speed around pinned blocks, as a share of a block's. The preloads lag behind a
/// faster one, which then swings in and out and tears the contacts.
const PINNED_DIE_SPEED: f32 = 0.004;

impl Simulation<'_> {
    pub(super) fn drift(&mut self, parameters: Parameters) {
        for push in 0..PUSHES {
            self.pull_ties(parameters);
            self.move_blocks(parameters, push == 0);
            self.move_parents(parameters);
            std::mem::swap(&mut self.rectangles, &mut self.next);
        }
    }

    fn move_blocks(&mut self, parameters: Parameters, renews_pull: bool) {
        let (blocks, now, nets) = (self.layout.blocks, &self.rectangles[..], &self.nets);
        let (length, elasticity) = (task_length(blocks), parameters.elasticity());
        let heat_forces = &self.heat_forces;
        let net_mass = NET_MASS / parameters.smoothing();
        let run =
            |sites: &mut [Site], own: &[Rectangle], next: &mut [Rectangle], task: &mut Task| {
                if renews_pull {
                    (sites.iter_mut())
                        .for_each(|site| site.pull = nets.pull_on(site.occupant.body));
                    if !heat_forces.is_empty() {
                        (sites.iter_mut())
                            .for_each(|site| site.pull += heat_forces[site.occupant.body]);
                    }
                }
                for (site, &own) in sites.iter_mut().zip(own) {
                    site.push = site.springs.push(own, now, elasticity);
                }
                // This loop has no unpredictable branch, so the processor overlaps many blocks' work.
                for ((site, &own), next) in sites.iter_mut().zip(own).zip(next) {
                    let walls = site.springs.wall_push(own, now[site.parent], elasticity);
                    task.reactions[site.parent - blocks].react_to(walls);
                    site.push.force += walls.force + site.ties.force;
                    let mass = mass(site.push.springs + site.ties.springs, parameters)
                        + net_mass * nets.weight_on(site.occupant.body);
                    *next = match site.occupant.is_still {
                        true => own,
                        false => advance(site, own, mass, parameters, &mut task.random),
                    };
                }
            };
        let (sites, next) = (&mut self.sites[..blocks], &mut self.next[..blocks]);
        if let [task] = &mut self.tasks[..] {
            return run(sites, now, next, task);
        }
        let shares = (
            sites.par_chunks_mut(length),
            now.par_chunks(length),
            next.par_chunks_mut(length),
            &mut self.tasks,
        );
        (shares.into_par_iter()).for_each(|(sites, own, next, task)| run(sites, own, next, task));
    }

    /// Moves the islands and a free die, whose walls the blocks have pushed.
    fn move_parents(&mut self, parameters: Parameters) {
        let (blocks, die, now) = (self.layout.blocks, self.layout.die(), &self.rectangles);
        let elasticity = parameters.elasticity();
        for index in blocks..=die {
            let (site, own) = (&mut self.sites[index], now[index]);
            let mut push = site.ties;
            for task in &mut self.tasks {
                push.add(std::mem::take(&mut task.reactions[index - blocks]));
            }
            let mut pace = parameters;
            match self.layout.bodies[index].kind {
                Kind::Island => {
                    let walls = site.springs.wall_push(own, now[die], elasticity);
                    self.tasks[0].reactions[die - blocks].react_to(walls);
                    push.add(site.springs.push(own, now, elasticity));
                    push.add(walls);
                }
                // Its lower left corner stays, so its centre moves as much as its half sides grow.
                Kind::FreeDie => {
                    let force = push.force.to_array();
                    let [x, y] = [0, 1].map(|axis| {
                        (force[axis] + force[axis + 2]) / 4.0 - self.outline_prices[axis] / 2.0
                    });
                    push.force = f32x4::from_array([x, y, x, y]);
                    if self.is_pinned {
                        pace.compliance *= PINNED_DIE_SPEED;
                    }
                }
                _ => continue,
            }
            let change = push.force / mass(push.springs, parameters);
            site.velocity = accelerated(site.velocity, change, pace);
            self.next[index] = own + site.velocity;
        }
    }
}

impl Push {
    #[inline(always)]
    pub(super) fn add(&mut self, other: Self) {
        self.force += other.force;
        self.springs += other.springs;
    }

    /// Adds the opposite of what a parent's walls do to one of its members.
    #[inline(always)]
    fn react_to(&mut self, walls: Self) {
        self.force -= walls.force;
        self.springs += walls.springs;
    }
}

#[inline(always)]
fn mass(springs: f32, parameters: Parameters) -> f32 {
    (springs + SPARE_SPRINGS) * (SPRING_MASS / parameters.compliance)
}

/// No push moves a body by more than the compliance.
#[inline(always)]
fn accelerated(velocity: Rectangle, change: Rectangle, parameters: Parameters) -> Rectangle {
    let limit = f32x4::splat(parameters.compliance);
    (velocity * MOMENTUM + change)
        .fast_min(limit)
        .fast_max(-limit)
}

/// Where a block lies after one push. The third part of its velocity is that of its shape, which is
/// measured on its longer side.
#[inline(always)]
fn advance(
    site: &mut Site,
    own: Rectangle,
    mass: f32,
    parameters: Parameters,
    random: &mut Random,
) -> Rectangle {
    let [x, y, across, up] = own.to_array();
    let [right, upwards, wider, taller] = (site.pull + site.push.force).to_array();
    let (per_longer, per_mass) = (1.0 / greater(across, up), 1.0 / mass);
    let force = f32x4::from_array([
        right,
        upwards,
        (wider * across - taller * up) * per_longer,
        0.0,
    ]);
    // Uniform noise of this size holds the velocities at the temperature.
    let variance = 3.0 * (1.0 - MOMENTUM * MOMENTUM) * parameters.drift_temperature * per_mass;
    let noise = f32x4::from_array(random.four_signed());
    site.velocity = accelerated(
        site.velocity,
        force * per_mass + noise * variance.sqrt(),
        parameters,
    );
    let [dx, dy, growth, _] = site.velocity.to_array();
    let [across, up] = (site.occupant.shape).nearest(across * (1.0 + growth * per_longer));
    f32x4::from_array([x + dx, y + dy, across, up])
}
