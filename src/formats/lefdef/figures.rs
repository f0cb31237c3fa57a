//! DEF's rectangles and polygons as rectangles in microns, measured from the die's corner.

use super::def::{Def, Figure, Place, Xy};
use crate::error::Result;
use crate::floorplan::bounding_box;
use crate::model::{Point, Pose, Rect, Size};

/// Cutting a polygon up takes time in the square of its corners.
const MOST_CORNERS: usize = 1000;

#[derive(Clone, Copy)]
pub struct Scale {
    units_per_micron: f64,
    corner: Xy,
}

impl Scale {
    /// From the die's corner, or from the first point of the manufacturing grid inside it.
    pub fn of(def: &Def, grid: Option<f64>) -> Self {
        let units_per_micron = f64::from(def.units_per_micron);
        let step = grid.map_or(1.0, |grid| (grid * units_per_micron).round().max(1.0));
        let least = |axis: usize| {
            let points = def.die.iter().flat_map(|die| &die.points);
            points
                .map(|point| point[axis])
                .reduce(f64::min)
                .unwrap_or(0.0)
        };
        Self {
            units_per_micron,
            corner: [0, 1].map(|axis| (least(axis) / step).ceil() * step + 0.0),
        }
    }

    /// From `corner`, which is in microns.
    pub fn at(def: &Def, corner: Point) -> Self {
        let units_per_micron = f64::from(def.units_per_micron);
        Self {
            units_per_micron,
            corner: [corner.x, corner.y].map(|microns| (microns * units_per_micron).round()),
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

    /// Where something of this upright size lies.
    pub fn pose(self, place: Place, upright: Size) -> Pose {
        let (Point { x, y }, orientation) = (self.point(place.corner), place.orientation);
        let Size { width, height } = upright.turned_if(orientation.is_turned());
        let rect = Rect {
            x,
            y,
            width,
            height,
        };
        Pose { rect, orientation }
    }
}
