//! Points, rectangles and orientations, in the design's own length unit.

use serde::{Deserialize, Serialize};

/// A place in the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// The extent of a rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

/// A rectangle, by its lower left corner and its extent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rect {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    /// The x of the right edge.
    pub fn right(&self) -> f64 {
        self.x + self.width
    }

    /// The y of the upper edge.
    pub fn top(&self) -> f64 {
        self.y + self.height
    }

    /// The middle of the rectangle.
    pub fn centre(&self) -> Point {
        Point {
            x: self.x + self.width / 2.0,
            y: self.y + self.height / 2.0,
        }
    }
}

/// DEF's eight orientations: N, W, S and E turn anticlockwise, and F then mirrors left to right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[allow(clippy::upper_case_acronyms, reason = "these are DEF's names")]
pub enum Orientation {
    #[default]
    N,
    W,
    S,
    E,
    FN,
    FW,
    FS,
    FE,
}

impl Orientation {
    /// Whether the block lies on its side, with width and height exchanged.
    pub fn is_turned(self) -> bool {
        matches!(self, Self::W | Self::E | Self::FW | Self::FE)
    }

    /// Where an offset from the upright block's centre ends up.
    pub(crate) fn apply(self, Point { x, y }: Point) -> Point {
        let (x, y) = match self {
            Self::N => (x, y),
            Self::W => (-y, x),
            Self::S => (-x, -y),
            Self::E => (y, -x),
            Self::FN => (-x, y),
            Self::FW => (y, x),
            Self::FS => (x, -y),
            Self::FE => (-y, -x),
        };
        Point { x, y }
    }
}
