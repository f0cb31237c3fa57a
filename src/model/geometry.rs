//! Points, rectangles and orientations, in the design's own length unit.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A place in the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Upwards.
    pub y: f64,
}

impl Point {
    /// The Manhattan distance to `other`.
    pub(crate) fn distance(self, other: Self) -> f64 {
        (self.x - other.x).abs() + (self.y - other.y).abs()
    }
}

/// The extent of a rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Size {
    /// Along x.
    pub width: f64,
    /// Along y.
    pub height: f64,
}

impl Size {
    /// With width and height exchanged if `is_turned`.
    pub(crate) fn turned_if(self, is_turned: bool) -> Self {
        let Self { width, height } = self;
        match is_turned {
            true => Self {
                width: height,
                height: width,
            },
            false => self,
        }
    }
}

/// A rectangle, by its lower left corner and its extent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rect {
    /// The left edge.
    pub x: f64,
    /// The lower edge.
    pub y: f64,
    /// Along x.
    pub width: f64,
    /// Along y.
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

impl Rect {
    pub(crate) fn between([x, y]: [f64; 2], [right, top]: [f64; 2]) -> Self {
        let (width, height) = (right - x, top - y);
        Self {
            x,
            y,
            width,
            height,
        }
    }

    pub(crate) fn area(&self) -> f64 {
        self.width * self.height
    }

    /// The Manhattan distance from the nearest place in the rectangle to `point`.
    pub(crate) fn distance_to(&self, Point { x, y }: Point) -> f64 {
        (self.x - x).max(x - self.right()).max(0.0) + (self.y - y).max(y - self.top()).max(0.0)
    }

    /// With its corner at (0, 0).
    pub(crate) fn of_size(Size { width, height }: Size) -> Self {
        Self::between([0.0; 2], [width, height])
    }

    pub(crate) fn size(&self) -> Size {
        let Self { width, height, .. } = *self;
        Size { width, height }
    }

    /// With a margin on each side, in x and in y.
    pub(crate) fn grown(&self, [x, y]: [f64; 2]) -> Self {
        Self::between([self.x - x, self.y - y], [self.right() + x, self.top() + y])
    }

    /// Whether `inner` sticks out by no more than `slack`.
    pub(crate) fn holds(&self, inner: &Self, slack: f64) -> bool {
        inner.x >= self.x - slack
            && inner.y >= self.y - slack
            && inner.right() <= self.right() + slack
            && inner.top() <= self.top() + slack
    }

    /// What the two have in common, if that has an area.
    pub(crate) fn intersection(&self, other: &Self) -> Option<Self> {
        let low = [self.x.max(other.x), self.y.max(other.y)];
        let high = [self.right().min(other.right()), self.top().min(other.top())];
        (low[0] < high[0] && low[1] < high[1]).then(|| Self::between(low, high))
    }

    /// What `hole` leaves of it: the full height to the hole's left and right, and what is below and above.
    pub(crate) fn without(&self, hole: &Self) -> impl Iterator<Item = Self> + use<> {
        let parts = match self.intersection(hole) {
            None => vec![*self],
            Some(hole) => vec![
                Self::between([self.x, self.y], [hole.x, self.top()]),
                Self::between([hole.right(), self.y], [self.right(), self.top()]),
                Self::between([hole.x, self.y], [hole.right(), hole.y]),
                Self::between([hole.x, hole.top()], [hole.right(), self.top()]),
            ],
        };
        parts
            .into_iter()
            .filter(|part| part.width > 0.0 && part.height > 0.0)
    }

    /// Its low and its high side along `axis`.
    pub(crate) fn span(&self, axis: usize) -> [f64; 2] {
        [[self.x, self.right()], [self.y, self.top()]][axis]
    }

    /// Whether the two are at most `gap` apart, along a length of more than `least`.
    pub(crate) fn abuts(&self, other: &Self, gap: f64, least: f64) -> bool {
        let [x, y] = [0, 1].map(|axis| {
            let ([low_a, high_a], [low_b, high_b]) = (self.span(axis), other.span(axis));
            high_a.min(high_b) - low_a.max(low_b)
        });
        x.min(y) >= -gap && x.max(y) > least
    }

    pub(crate) fn shared_area(&self, other: &Self) -> f64 {
        (self.intersection(other)).map_or(0.0, |shared| shared.width * shared.height)
    }
}

/// The two corners, to nine significant digits, which hides float noise.
impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [left, bottom, right, top] = [self.x, self.y, self.right(), self.top()]
            .map(|value| format!("{value:.8e}").parse().unwrap_or(value));
        write!(f, "({left}, {bottom})-({right}, {top})")
    }
}

/// DEF's eight orientations: N, W, S and E turn anticlockwise, and F then mirrors left to right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[allow(clippy::upper_case_acronyms, reason = "these are DEF's names")]
pub enum Orientation {
    /// Upright.
    #[default]
    N,
    /// Turned by 90°.
    W,
    /// Turned by 180°.
    S,
    /// Turned by 270°.
    E,
    /// N, mirrored.
    FN,
    /// W, mirrored.
    FW,
    /// S, mirrored.
    FS,
    /// E, mirrored.
    FE,
}

impl Orientation {
    /// An orientation with the other proportions, and mirrored if this one is.
    pub(crate) fn quarter_turned(self) -> Self {
        use Orientation::{E, FE, FN, FS, FW, N, S, W};
        match self {
            N => W,
            W => N,
            S => E,
            E => S,
            FN => FW,
            FW => FN,
            FS => FE,
            FE => FS,
        }
    }

    /// Bookshelf's orientation of the same name, or the reverse: it has FE and FW the other way round.
    pub(crate) fn in_bookshelf(self) -> Self {
        match self {
            Self::FE => Self::FW,
            Self::FW => Self::FE,
            _ => self,
        }
    }

    /// The orientation that undoes this one.
    pub(crate) fn inverse(self) -> Self {
        match self {
            Self::E => Self::W,
            Self::W => Self::E,
            _ => self,
        }
    }

    pub(crate) const NAMED: [(&str, Self); 8] = [
        ("N", Self::N),
        ("W", Self::W),
        ("S", Self::S),
        ("E", Self::E),
        ("FN", Self::FN),
        ("FW", Self::FW),
        ("FS", Self::FS),
        ("FE", Self::FE),
    ];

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
