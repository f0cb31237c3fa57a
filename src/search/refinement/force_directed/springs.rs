//! The springs between neighbours, and between each body and the walls of its parent.
//!
//! Each spring learns a preload: the force that it exerts when its bodies just touch. This is the
//! method of multipliers. However soft the springs are, bodies then rest without overlap, and the
//! force in a row that is too long grows until the row breaks.

use crate::layout::{Body, Pair, greater};
use crate::layout::{Contact, Layout};

/// The share of the way to its spring's present force that a preload goes after each drift.
const LEARNING_RATE: f64 = 0.17;

/// How far a swap or a turn may take a block, as a share of the springs' reach.
const ROOM: f64 = 0.7;

pub struct Springs {
    /// The force of a unit of overlap.
    pub stiffness: f64,
    /// The gap at which a spring exerts its preload.
    pub margin: f64,
    pub between: Vec<Spring>,
    /// For each body, the springs in `between` that end on it.
    pub of_body: Vec<Vec<usize>>,
    /// For each body, the preloads towards its parent along x and y.
    pub walls: Vec<Pair>,
    /// For each body, the room within which it meets only those that it is joined to.
    pub rooms: Vec<Body>,
}

#[derive(Clone, Copy)]
pub struct Spring {
    pub contact: Contact,
    pub preload: f64,
}

impl Spring {
    pub fn far_end(&self, body: usize) -> usize {
        self.contact.bodies[0] ^ self.contact.bodies[1] ^ body
    }
}

impl Springs {
    pub fn new(layout: &Layout) -> Self {
        let bodies = layout.bodies.len();
        Self {
            stiffness: 0.0,
            margin: 0.0,
            between: Vec::new(),
            of_body: vec![Vec::new(); bodies],
            walls: vec![[0.0; 2]; bodies],
            rooms: Vec::new(),
        }
    }

    #[inline]
    pub fn force(&self, preload: f64, overlap: f64) -> f64 {
        greater(preload + self.stiffness * (overlap + self.margin), 0.0)
    }

    /// Joins the bodies that are now within `reach`. Those that were joined keep their preloads.
    pub fn renew(&mut self, layout: &Layout, reach: f64) {
        let renewed = layout.contacts(reach).into_iter().map(|contact| {
            let [a, b] = contact.bodies;
            let mut old = self.of_body[a].iter().map(|&spring| &self.between[spring]);
            let preload = old
                .find(|spring| spring.far_end(a) == b)
                .map_or(0.0, |spring| spring.preload);
            Spring { contact, preload }
        });
        self.between = renewed.collect();
        let room = |body: &Body| Body {
            half: body.half.map(|half| half + ROOM * reach),
            ..*body
        };
        self.rooms = layout.bodies.iter().map(room).collect();
        self.of_body.iter_mut().for_each(Vec::clear);
        for (index, spring) in self.between.iter().enumerate() {
            for body in spring.contact.bodies {
                self.of_body[body].push(index);
            }
        }
    }

    pub fn learn(&mut self, bodies: &[Body]) {
        let (stiffness, margin) = (self.stiffness, self.margin);
        let learn = |preload: &mut f64, overlap: f64| {
            *preload += LEARNING_RATE * greater(stiffness * (overlap + margin), -*preload)
        };
        for spring in &mut self.between {
            let [x, y] = spring.contact.clearance(bodies);
            learn(&mut spring.preload, -greater(x, y));
        }
        for (body, preloads) in bodies.iter().zip(&mut self.walls) {
            for (preload, overlap) in preloads
                .iter_mut()
                .zip(body.protrusion(&bodies[body.parent]))
            {
                learn(preload, overlap);
            }
        }
    }

    /// Gives each of two bodies the other's springs.
    pub fn exchange(&mut self, a: usize, b: usize) {
        for (from, to) in [(a, b), (b, a)] {
            for &index in &self.of_body[from] {
                let spring = &mut self.between[index];
                if spring.far_end(from) != to {
                    spring.contact.bodies = [to, spring.far_end(from)];
                }
            }
        }
        self.of_body.swap(a, b);
        self.walls.swap(a, b);
        self.rooms.swap(a, b);
    }
}
