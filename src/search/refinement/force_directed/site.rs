//! A place among neighbours. Its springs and its motion stay when its block is swapped for another.

use wide::f32x4;

use super::springs::{Push, Springs};
use crate::search::gradient::{Rectangle, Shape};

#[derive(Clone)]
pub struct Site {
    pub occupant: Occupant,
    /// The island or die that holds it.
    pub parent: usize,
    pub springs: Springs,
    /// The sides within which it meets only those that its springs join it to.
    pub room: f32x4,
    pub velocity: Rectangle,
    /// The force of the nets, and that of the springs, as they were last found.
    pub pull: Rectangle,
    pub push: Push,
    /// The force of the ties.
    pub ties: Push,
}

/// A body of the layout.
#[derive(Clone, Copy)]
pub struct Occupant {
    pub body: usize,
    pub shape: Shape,
    pub is_still: bool,
    /// Only blocks of one class, which obey the same rules, may change places.
    pub class: u32,
}
