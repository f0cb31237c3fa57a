//! A place among neighbours. Its springs and its motion stay when its block is swapped for another.

use wide::f32x4;

use super::springs::{Push, Springs};
use crate::search::gradient::{Rectangle, Shape};

#[derive(Clone)]
pub struct Site {
    pub occupant: Occupant,
    /// The island or die that holds it.
    pub parent: usize,
    /// Which die of a stack it is on.
    pub tier: u8,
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
    pub may_change_tier: bool,
    /// Only blocks of one class, which obey the same rules, may change places.
    pub class: u32,
}

/// A move that paid on the state at the start of the step.
#[derive(Clone, Copy)]
pub enum Proposal {
    Swap([Change; 2], f32),
    Turn(Change, f32),
}

/// A site's new occupant and rectangle.
#[derive(Clone, Copy)]
pub struct Change {
    pub site: usize,
    pub occupant: Occupant,
    pub to: Rectangle,
}

/// A tie between two sites. It stays with them, since only blocks under equal rules change places.
#[derive(Clone)]
pub struct SiteTie {
    /// For the lower and the upper side: its site, and how it moves with that site's rectangle.
    pub ends: [(usize, f32x4); 2],
    pub most: f32,
    pub strength: f32,
}
