//! DEF's rectangles and polygons as rectangles in microns, measured from the die's corner.

use super::def::{Def, Figure, Xy};
use crate::error::Result;
use crate::floorplan::bounding_box;
use crate::model::{FreeSpace, Point, Rect};

/// Cutting a polygon up takes time in the square of its corners.
const MOST_CORNERS: usize = 1000;

#[derive(Clone, Copy)]
pub struct Scale {
    units_per_micron: f64,
    corner: Xy,
}

impl Scale {
    pub fn of(def: &Def) -> Self {
        let least = |axis: usize| {
            let points = def.die.iter().flat_map(|die| &die.points);
            points
                .map(|point| point[axis])
                .reduce(f64::min)
                .unwrap_or(0.0)
        };
        Self {
            units_per_micron: f64::from(def.units_per_micron),
            corner: [least(0), least(1)],
        }
    }

    /// Measures in a unit of so many microns instead.
    pub fn in_units_of(mut self, microns: f64) -> Self {
        self.units_per_micron *= microns;
        self
    }

    pub fn length(self, units: f64) -> f64 {
        units / self.units_per_micron
    }

    /// The die's corner, in the DEF's own frame.
    pub fn corner(self) -> Point {
        let [x, y] = self.corner.map(|units| self.length(units));
        Point { x, y }
    }

    pub fn point(self, at: Xy) -> Point {
        let [x, y] = [0, 1].map(|axis| self.length(at[axis] - self.corner[axis]));
        Point { x, y }
    }

    pub fn around(self, figure: &Figure) -> Rect {
        bounding_box(figure.points.iter().map(|&at| self.point(at))).unwrap_or_default()
    }

    /// Rectangles that together are the figure.
    pub fn tiles(self, figure: &Figure) -> Result<Vec<Rect>> {
        let points: Vec<Point> = figure.points.iter().map(|&at| self.point(at)).collect();
        if points.len() == 2 {
            let rect = self.around(figure);
            return Ok(rect.intersection(&rect).into_iter().collect());
        }
        let sides = || points.iter().zip(points.iter().cycle().skip(1));
        if points.len() > MOST_CORNERS || sides().any(|(a, b)| a.x != b.x && a.y != b.y) {
            let rule = format!("a polygon needs right angles, and at most {MOST_CORNERS} of them");
            return Err(figure.place.error(rule));
        }
        let mut levels: Vec<f64> = points.iter().map(|point| point.y).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        let mut tiles = Vec::new();
        for &[bottom, top] in levels.array_windows() {
            let spans = |(a, b): &(&Point, &Point)| a.y.min(b.y) <= bottom && a.y.max(b.y) >= top;
            let mut walls: Vec<f64> = sides().filter(spans).map(|(a, _)| a.x).collect();
            walls.sort_by(f64::total_cmp);
            let inside = walls
                .as_chunks()
                .0
                .iter()
                .filter(|[left, right]| left < right);
            tiles.extend(inside.map(|&[left, right]| Rect::between([left, bottom], [right, top])));
        }
        Ok(tiles)
    }

    /// Rectangles that together are `whole` without `holes`.
    pub fn without(self, whole: Rect, holes: &[Rect]) -> Vec<Rect> {
        let mut rest = FreeSpace::new(whole, self.length(0.5));
        holes.iter().for_each(|hole| rest.remove(hole, 0.0));
        rest.rooms().to_vec()
    }
}
