//! The springs from one site to its neighbours, and to the walls of its parent.
//!
//! Each spring learns a preload: the force that it exerts when its bodies just touch. This is the
//! method of multipliers. However soft the springs are, bodies then rest without overlap, and the
//! force in a row that is too long grows until the row breaks.
//!
//! Both ends hold their own copy of a spring, so that no site writes to another.

use wide::f32x4;

use crate::search::gradient::{Rectangle, sides};

/// The share of the way to its spring's present force that a preload goes at each push.
const LEARNING_RATE: f32 = 0.06;
/// A spring counts towards a body's mass if it is within this many compliances of acting.
const SKIN: f32 = 2.0;
/// Rectangles never buckle, so a row that is too long for the die would stay. Hence a force beyond
/// `BEARABLE` also pushes sideways: `SLIP` times the excess where only the corners meet, and a
/// quarter of that where they share a length of `GRIP`. More slip would keep a tight die from setting.
const BEARABLE: f32 = 1.3;
const SLIP: f32 = 2.5;
const GRIP: f32 = 0.12;
/// The spacing of an unused spring, which therefore never acts.
const SLACK: f32 = -1e9;

/// What all springs have in common at one step.
#[derive(Clone, Copy)]
pub struct Elasticity {
    /// The force of a unit of overlap.
    pub stiffness: f32,
    /// The gap at which a spring exerts its preload.
    pub margin: f32,
}

impl Elasticity {
    /// The force of springs across these gaps, or below zero how far they are from acting.
    #[inline(always)]
    fn stress(self, preloads: f32x4, gaps: f32x4) -> f32x4 {
        preloads + (self.margin - gaps) * self.stiffness
    }
}

#[derive(Clone, Copy, Default)]
pub struct Spring {
    pub other: u32,
    /// The distance to keep, in x or else in y.
    pub spacing: [f32; 2],
    pub preload: f32,
}

#[derive(Clone, Copy)]
struct Four {
    others: [u32; 4],
    spacing: [f32x4; 2],
    preloads: f32x4,
}

/// Where four neighbours lie as seen from a rectangle.
struct Contacts {
    /// From each neighbour's centre to the rectangle's.
    offsets: [f32x4; 2],
    gaps: [f32x4; 2],
}

impl Contacts {
    #[inline(always)]
    fn new(own: Rectangle, four: &Four, rectangle_of: impl Fn(usize) -> Rectangle) -> Self {
        let own = own.to_array();
        let others = f32x4::transpose(four.others.map(|other| rectangle_of(other as usize)));
        let offsets = [own[0] - others[0], own[1] - others[1]];
        let gap = |axis: usize| {
            offsets[axis].abs() - (own[axis + 2] + others[axis + 2]) - four.spacing[axis]
        };
        Self {
            offsets,
            gaps: [gap(0), gap(1)],
        }
    }

    #[inline(always)]
    fn gap(&self) -> f32x4 {
        self.gaps[0].fast_max(self.gaps[1])
    }

    /// Two bodies push each other along the axis on which they overlap less.
    #[inline(always)]
    fn by_axis(&self, along: f32x4, sideways: f32x4) -> [f32x4; 2] {
        let is_vertical = self.gaps[1].simd_gt(self.gaps[0]);
        [
            is_vertical.select(sideways, along),
            is_vertical.select(along, sideways),
        ]
    }

    #[inline(always)]
    fn away(&self, axis: usize, forces: f32x4) -> f32x4 {
        forces.copysign(self.offsets[axis])
    }
}

/// What the springs of a site do to it.
#[derive(Clone, Copy, Default)]
pub struct Push {
    pub force: Rectangle,
    /// How many springs act or are about to.
    pub springs: f32,
}

/// What the springs of a site would do to a rectangle.
pub struct Strain {
    pub energy: f32,
    /// The shift at which the acting springs would balance.
    pub slide: Rectangle,
}

#[derive(Clone, Default)]
pub struct Springs {
    between: Vec<Four>,
    /// The preloads towards the parent's right, top, left and bottom.
    walls: f32x4,
    /// The distances to keep from those.
    pub wall_spacing: f32x4,
}

impl Springs {
    /// Joins the site to these neighbours. Those that it was joined to keep their preloads.
    pub fn renew(&mut self, springs: &mut [Spring]) {
        for four in &self.between {
            let old = four.others.into_iter().zip(four.preloads.to_array());
            for (other, preload) in old.filter(|&(_, preload)| preload > f32::EPSILON) {
                if let Some(spring) = springs.iter_mut().find(|spring| spring.other == other) {
                    spring.preload = preload;
                }
            }
        }
        self.between.clear();
        self.between.extend(springs.chunks(4).map(|chunk| {
            let unused = Spring {
                other: 0,
                spacing: [SLACK; 2],
                preload: 0.0,
            };
            let four: [Spring; 4] = std::array::from_fn(|i| *chunk.get(i).unwrap_or(&unused));
            Four {
                others: four.map(|spring| spring.other),
                spacing: [0, 1]
                    .map(|axis| f32x4::from_array(four.map(|spring| spring.spacing[axis]))),
                preloads: f32x4::from_array(four.map(|spring| spring.preload)),
            }
        }));
    }

    /// The push of the neighbours on `own`, from which the preloads learn.
    #[inline(always)]
    pub fn push(&mut self, own: Rectangle, all: &[Rectangle], elasticity: Elasticity) -> Push {
        let (mut parts, mut near) = ([f32x4::ZERO; 4], f32x4::ZERO);
        for four in &mut self.between {
            let contacts = Contacts::new(own, four, |other| all[other]);
            let stress = elasticity.stress(four.preloads, contacts.gap());
            let force = learn(&mut four.preloads, stress);
            near += is_near(stress);
            let shared = -contacts.gaps[0].fast_min(contacts.gaps[1]);
            let hold = 1.0 + shared.fast_max(f32x4::ZERO) * (1.0 / GRIP);
            let slip = (force - BEARABLE).fast_max(f32x4::ZERO) * SLIP / (hold * hold);
            let moving = contacts.by_axis(force, slip);
            let pressing = contacts.by_axis(force, f32x4::ZERO);
            for axis in 0..2 {
                parts[axis] += contacts.away(axis, moving[axis]);
                parts[axis + 2] -= pressing[axis];
            }
        }
        Push {
            force: totals(parts),
            springs: near.reduce_add(),
        }
    }

    /// The push of the parent's walls on `own`, from which the preloads learn.
    #[inline(always)]
    pub fn wall_push(&mut self, own: Rectangle, parent: Rectangle, elasticity: Elasticity) -> Push {
        let stress = elasticity.stress(self.walls, self.wall_gaps(own, parent));
        let [right, top, left, bottom] = learn(&mut self.walls, stress).to_array();
        Push {
            force: f32x4::from_array([left - right, bottom - top, -left - right, -bottom - top]),
            springs: is_near(stress).reduce_add(),
        }
    }

    #[inline(always)]
    fn wall_gaps(&self, own: Rectangle, parent: Rectangle) -> f32x4 {
        sides(parent) - sides(own) - self.wall_spacing
    }

    #[inline(always)]
    pub fn strain(
        &self,
        own: Rectangle,
        parent: Rectangle,
        rectangle_of: impl Fn(usize) -> Rectangle,
        elasticity: Elasticity,
    ) -> Strain {
        let acts = |force: f32x4| force.simd_gt(f32x4::ZERO) & f32x4::ONE;
        let walls = elasticity.stress(self.walls, self.wall_gaps(own, parent));
        let walls = walls.fast_max(f32x4::ZERO);
        let mut squares = walls * walls;
        // The force along x and y, and the number of springs that act along each.
        let mut parts = [
            walls * f32x4::from_array([-1.0, 0.0, 1.0, 0.0]),
            walls * f32x4::from_array([0.0, -1.0, 0.0, 1.0]),
            acts(walls) * f32x4::from_array([1.0, 0.0, 1.0, 0.0]),
            acts(walls) * f32x4::from_array([0.0, 1.0, 0.0, 1.0]),
        ];
        for four in &self.between {
            let contacts = Contacts::new(own, four, &rectangle_of);
            let force = (elasticity.stress(four.preloads, contacts.gap())).fast_max(f32x4::ZERO);
            squares += force * force;
            for (axis, force) in contacts.by_axis(force, f32x4::ZERO).into_iter().enumerate() {
                parts[axis] += contacts.away(axis, force);
                parts[axis + 2] += acts(force);
            }
        }
        let [x, y, along_x, along_y] = totals(parts).to_array();
        let springs = f32x4::from_array([along_x, along_y, 1.0, 1.0]).fast_max(f32x4::ONE);
        Strain {
            energy: squares.reduce_add() / (2.0 * elasticity.stiffness),
            slide: f32x4::from_array([x, y, 0.0, 0.0]) / (springs * elasticity.stiffness),
        }
    }
}

/// Returns the springs' forces, and takes their preloads a little towards them.
#[inline(always)]
fn learn(preloads: &mut f32x4, stress: f32x4) -> f32x4 {
    let force = stress.fast_max(f32x4::ZERO);
    // A preload that decayed to a subnormal number would slow all arithmetic on it.
    *preloads = (*preloads + (force - *preloads) * LEARNING_RATE).fast_max(f32x4::splat(1e-12));
    force
}

#[inline(always)]
fn is_near(stress: f32x4) -> f32x4 {
    stress.simd_gt(f32x4::splat(-SKIN)) & f32x4::ONE
}

/// The sum of each of four vectors.
#[inline(always)]
fn totals(parts: [f32x4; 4]) -> f32x4 {
    let [a, b, c, d] = f32x4::transpose(parts);
    (a + b) + (c + d)
}
