//! A rectangle that legalisation and refinement move, or move others around.

use crate::model::{Mirroring, Orientation, Point, Rect};

/// A pair of lengths in the design's unit, for x and y.
pub type Pair = [f64; 2];

#[derive(Clone, Copy)]
pub struct Body {
    pub centre: Pair,
    /// Half the width and half the height.
    pub half: Pair,
    /// The distance that it keeps from others, in x or else in y.
    pub halo: Pair,
    /// The island or die that holds it. The die is its own parent.
    pub parent: usize,
    /// The body of the outline.
    pub die: usize,
    /// Which die of a stack it lies on. The outline and the keep-outs are on all.
    pub tier: Option<u8>,
    pub kind: Kind,
    pub orientation: Orientation,
    pub may_turn: bool,
    pub mirroring: Mirroring,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Hard,
    /// `half_widths` bounds the upright block; `quarter` is a quarter of its area.
    Soft {
        quarter: f64,
        half_widths: [f64; 2],
    },
    /// A block that never moves.
    Fixed,
    /// Takes any place and size.
    Island,
    /// Bars blocks, but not islands.
    KeepOut,
    FixedDie,
    /// Takes any size, with its corner at (0, 0).
    FreeDie,
}

impl Body {
    /// A body that lies directly on `die`.
    pub fn new(rect: &Rect, die: usize, kind: Kind) -> Self {
        let Point { x, y } = rect.centre();
        Self {
            centre: [x, y],
            half: [rect.width / 2.0, rect.height / 2.0],
            halo: [0.0; 2],
            parent: die,
            die,
            tier: None,
            kind,
            orientation: Orientation::N,
            may_turn: false,
            mirroring: Mirroring::Any,
        }
    }

    #[inline]
    pub fn low(&self, axis: usize) -> f64 {
        self.centre[axis] - self.half[axis]
    }

    #[inline]
    pub fn high(&self, axis: usize) -> f64 {
        self.centre[axis] + self.half[axis]
    }

    #[inline]
    pub fn size(&self, axis: usize) -> f64 {
        2.0 * self.half[axis]
    }

    /// Slides it along `axis` until its low side is at `low`.
    #[inline]
    pub fn slide_to(&mut self, axis: usize, low: f64) {
        self.centre[axis] = low + self.half[axis];
    }

    /// Stretches it along `axis` from `low` to `high`.
    pub fn span(&mut self, axis: usize, low: f64, high: f64) {
        self.half[axis] = (high - low) / 2.0;
        self.slide_to(axis, low);
    }

    pub fn rect(&self) -> Rect {
        Rect {
            x: self.low(0),
            y: self.low(1),
            width: self.size(0),
            height: self.size(1),
        }
    }

    /// The body of the island that holds it, if one does.
    #[inline]
    pub fn island(&self) -> Option<usize> {
        (self.parent != self.die).then_some(self.parent)
    }

    pub fn is_movable_block(&self) -> bool {
        matches!(self.kind, Kind::Hard | Kind::Soft { .. })
    }

    pub fn is_still(&self) -> bool {
        matches!(self.kind, Kind::Fixed | Kind::KeepOut | Kind::FixedDie)
    }

    #[inline]
    pub fn shares_tier_with(&self, other: &Self) -> bool {
        self.tier == other.tier || self.tier.is_none() || other.tier.is_none()
    }

    /// The distance that must lie between the two in x or else in y, or `None` if they need no
    /// rule of their own.
    pub fn spacing(&self, other: &Self) -> Option<Pair> {
        let are_siblings = self.parent == other.parent;
        match (self.kind, other.kind) {
            _ if !self.shares_tier_with(other) || self.is_still() && other.is_still() => None,
            (Kind::KeepOut, Kind::Island) | (Kind::Island, Kind::KeepOut) => None,
            (Kind::KeepOut, _) | (_, Kind::KeepOut) => Some([0.0; 2]),
            (Kind::Island, _) => are_siblings.then_some(self.halo),
            (_, Kind::Island) => are_siblings.then_some(other.halo),
            _ => {
                let halo = [0, 1].map(|axis| greater(self.halo[axis], other.halo[axis]));
                (are_siblings || halo != [0.0; 2]).then_some(halo)
            }
        }
    }

    /// How far the two could close in along each axis. They collide if both are negative.
    #[inline]
    pub fn clearance(&self, other: &Self, spacing: Pair) -> Pair {
        std::array::from_fn(|axis| {
            let distance = (self.centre[axis] - other.centre[axis]).abs();
            distance - self.half[axis] - other.half[axis] - spacing[axis]
        })
    }

    /// Gives a soft block the allowed shape whose half width is nearest to `half_width`.
    #[inline]
    pub fn reshape(&mut self, half_width: f64) {
        if let Kind::Soft {
            quarter,
            half_widths: [least, most],
        } = self.kind
        {
            let (least, most) = match self.orientation.is_turned() {
                false => (least, most),
                true => (quarter / most, quarter / least),
            };
            let half_width = lesser(greater(half_width, least), most);
            self.half = [half_width, quarter / half_width];
        }
    }

    /// Turns and mirrors the block about its centre, as far as its symmetry allows.
    pub fn orient(&mut self, orientation: Orientation) {
        if orientation.is_turned() != self.orientation.is_turned() {
            self.half.reverse();
        }
        self.orientation = self.mirroring.nearest(orientation);
    }
}

/// `f64::max` without its care for NaN, which is one instruction.
#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
