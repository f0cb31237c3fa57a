//! The rectangles that tile the outline, and the lines between them.

use crate::anneal::Journal;
use crate::floorplan::grid::Xy;

/// The lines along a frame's sides: `[low, high]` for x and for y.
pub type Sides = [[usize; 2]; 2];

/// The outline's own sides. Line 0 lies at 0 and never moves.
pub const OUTLINE: Sides = [[0, 1], [0, 2]];

#[derive(Clone)]
pub struct Frames {
    /// Each line's coordinate.
    pub lines: Journal<i32>,
    sides: Vec<Sides>,
    /// The width of each line inside the outline, by its axis. It is taken from the frame above the line.
    border: Xy,
}

impl Frames {
    pub fn new(lines: Vec<i32>, sides: Vec<Sides>, border: Xy) -> Self {
        Self {
            lines: Journal::new(lines),
            sides,
            border,
        }
    }

    #[inline]
    pub fn outline(&self) -> Xy {
        OUTLINE.map(|[_, high]| self.lines[high])
    }

    #[inline]
    pub fn origin(&self, frame: usize) -> Xy {
        [0, 1].map(|axis| match self.sides[frame][axis] {
            [0, _] => 0,
            [low, _] => self.lines[low] + self.border[axis],
        })
    }

    #[inline]
    pub fn size(&self, frame: usize) -> Xy {
        let origin = self.origin(frame);
        [0, 1].map(|axis| self.lines[self.sides[frame][axis][1]] - origin[axis])
    }

    #[inline]
    pub fn borders(&self, frame: usize, line: usize) -> bool {
        self.sides[frame].as_flattened().contains(&line)
    }

    /// The frames that end at the line, each with the axis along which it does.
    pub fn ending_at(&self, line: usize) -> impl Iterator<Item = (usize, usize)> {
        let frames = self.sides.iter().enumerate();
        frames.filter_map(move |(frame, sides)| {
            Some((frame, sides.iter().position(|&[_, high]| high == line)?))
        })
    }

    /// Whether every frame keeps some extent if the line moves there.
    pub fn allow(&self, line: usize, to: i32) -> bool {
        let at = |other: usize| if other == line { to } else { self.lines[other] };
        let mut spans = self.sides.iter().flatten();
        spans.all(|&[low, high]| (low != line && high != line) || at(low) < at(high))
    }
}
