//! Evenly spaced lines over the die, from edge to edge, in the design's unit.

use crate::model::{Point, Rect, Size};

/// The crossings are numbered row by row. Each owns the cell of places that are nearest to it.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    pub die: Size,
    /// The gaps between lines, along x and along y. Neither is 0.
    pub gaps: [usize; 2],
}

impl Lattice {
    /// The fewest lines that are at most `pitch` apart.
    pub fn with_pitch(die: Size, pitch: f64) -> Self {
        const ROUNDING: f64 = 1e-9;
        let gaps = |side: f64| (side / pitch - ROUNDING).ceil().clamp(1.0, 1e9) as usize;
        Self {
            die,
            gaps: [gaps(die.width), gaps(die.height)],
        }
    }

    pub fn crossings(&self) -> usize {
        (self.gaps[0] + 1) * (self.gaps[1] + 1)
    }

    pub fn spacing(&self) -> [f64; 2] {
        let [across, up] = self.gaps.map(|gaps| gaps as f64);
        [self.die.width / across, self.die.height / up]
    }

    pub fn column_and_row(&self, crossing: usize) -> [usize; 2] {
        [crossing % (self.gaps[0] + 1), crossing / (self.gaps[0] + 1)]
    }

    pub fn position(&self, crossing: usize) -> Point {
        let ([column, row], [dx, dy]) = (self.column_and_row(crossing), self.spacing());
        Point {
            x: column as f64 * dx,
            y: row as f64 * dy,
        }
    }

    pub fn nearest(&self, point: Point) -> usize {
        let [dx, dy] = self.spacing();
        let column = ((point.x / dx).round() as usize).min(self.gaps[0]);
        let row = ((point.y / dy).round() as usize).min(self.gaps[1]);
        row * (self.gaps[0] + 1) + column
    }

    pub fn cell(&self, crossing: usize) -> Rect {
        let (centre, [dx, dy]) = (self.position(crossing), self.spacing());
        let [x, y] = [centre.x - dx / 2.0, centre.y - dy / 2.0].map(|low| low.max(0.0));
        Rect {
            x,
            y,
            width: (centre.x + dx / 2.0).min(self.die.width) - x,
            height: (centre.y + dy / 2.0).min(self.die.height) - y,
        }
    }

    /// Each crossing whose cell `rect` overlaps, with the part of `rect` in that cell.
    pub fn cut(&self, rect: Rect) -> impl Iterator<Item = (usize, Rect)> {
        let corner = |x, y| self.column_and_row(self.nearest(Point { x, y }));
        let ([left, bottom], [right, top]) =
            (corner(rect.x, rect.y), corner(rect.right(), rect.top()));
        (bottom..=top)
            .flat_map(move |row| {
                (left..=right).map(move |column| row * (self.gaps[0] + 1) + column)
            })
            .filter_map(move |crossing| Some((crossing, rect.intersection(&self.cell(crossing))?)))
    }

    /// Each pair of neighbouring crossings, with the axis along which they lie.
    pub fn segments(&self) -> impl Iterator<Item = ([usize; 2], usize)> {
        let strides = [1, self.gaps[0] + 1];
        (0..self.crossings()).flat_map(move |from| {
            (0..2)
                .filter(move |&axis| self.column_and_row(from)[axis] < self.gaps[axis])
                .map(move |axis| ([from, from + strides[axis]], axis))
        })
    }
}
