//! From rectangles to the cells of a grid, and back.

use crate::model::{Rect, Size};

/// The least extent of a rectangle, in cells.
const POINT: f64 = 1e-9;

/// The share of each rectangle that lies in each cell.
#[derive(Clone)]
pub struct Footprints {
    /// Of all dies.
    cells: usize,
    shares: Vec<Vec<(usize, f64)>>,
}

impl Footprints {
    /// Each rectangle comes with its die. The part of one that is outside the outline counts as lying
    /// in the rest, or on the nearest edge, so that no power is lost.
    pub fn new(
        outline: Size,
        [columns, rows]: [usize; 2],
        dies: usize,
        rects: impl IntoIterator<Item = (Rect, usize)>,
    ) -> Self {
        let shares = |(rect, die): (Rect, usize)| {
            let first = die.min(dies - 1) * rows;
            let across = spans([rect.x, rect.right()], outline.width, columns);
            let row = |(row, height): (usize, f64)| {
                let cell =
                    move |(column, width)| ((first + row) * columns + column, height * width);
                across.clone().map(cell)
            };
            let up = spans([rect.y, rect.top()], outline.height, rows);
            up.flat_map(row).collect()
        };
        Self {
            cells: dies * columns * rows,
            shares: rects.into_iter().map(shares).collect(),
        }
    }

    /// The cells of one rectangle, with shares that add up to 1.
    pub fn of(&self, rect: usize) -> &[(usize, f64)] {
        &self.shares[rect]
    }

    /// The map in which each rectangle's watts are spread evenly over it.
    pub fn spread(&self, watts: &[f64]) -> Vec<f64> {
        let mut map = vec![0.0; self.cells];
        for (shares, watts) in self.shares.iter().zip(watts) {
            for &(cell, share) in shares {
                map[cell] += share * watts;
            }
        }
        map
    }

    /// The mean of `map` over each rectangle.
    pub fn means(&self, map: &[f64]) -> Vec<f64> {
        let mean = |rect| {
            self.of(rect)
                .iter()
                .map(|&(cell, share)| share * map[cell])
                .sum()
        };
        (0..self.shares.len()).map(mean).collect()
    }
}

/// The cells along one axis that an interval meets, with its share in each.
fn spans(ends: [f64; 2], side: f64, cells: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
    let count = cells as f64;
    let [from, to] = ends.map(|end| end / side * count);
    let from = from.clamp(0.0, count - POINT);
    let to = to.max(from + POINT).min(count);
    (from as usize..to.ceil() as usize).map(move |cell| {
        let length = to.min(cell as f64 + 1.0) - from.max(cell as f64);
        (cell, length / (to - from))
    })
}
