//! The map from the design's lengths to the page.

use crate::floorplan::{Floorplan, bounding_box, corners};
use crate::model::{Point, Rect};

/// The longer side of a drawing on a screen.
pub(super) const SCREEN_SIDE: f64 = 720.0;
/// How far beyond the die the view goes, as shares of its longer side. Pads are often on a frame
/// that is far too large, and must not shrink the die to a stamp.
const PAD_REACH: f64 = 0.06;
const BLOCK_REACH: f64 = 0.5;

/// Shows a window of the design. Whatever lies beyond it is moved onto its edge.
pub struct View {
    window: Rect,
    /// The window's upper left corner on the page.
    corner: Point,
    scale: f64,
}

impl View {
    pub fn new(window: Rect, corner: Point, scale: f64) -> Self {
        Self {
            window,
            corner,
            scale,
        }
    }

    pub fn on_screen(floorplan: &Floorplan, pads: &[Point], corner: Point) -> Self {
        let window = Self::window(floorplan, pads);
        Self::new(
            window,
            corner,
            SCREEN_SIDE / window.width.max(window.height),
        )
    }

    /// The part of the design that is worth showing.
    pub fn window(floorplan: &Floorplan, pads: &[Point]) -> Rect {
        let block_corners = || {
            floorplan
                .blocks
                .iter()
                .flat_map(|block| corners(&block.rect))
        };
        let is_usable = |rect: &Rect| {
            [rect.width, rect.height]
                .iter()
                .all(|side| (1e-100..1e100).contains(side))
        };
        let die = [Some(floorplan.die()), bounding_box(block_corners())]
            .into_iter()
            .flatten()
            .find(is_usable)
            .unwrap_or(Rect {
                x: 0.0,
                y: 0.0,
                width: 1.0,
                height: 1.0,
            });
        let side = die.width.max(die.height);
        let shown = (block_corners().map(|point| nearest(point, &die, BLOCK_REACH * side)))
            .chain(pads.iter().map(|&pad| nearest(pad, &die, PAD_REACH * side)))
            .chain(corners(&die));
        bounding_box(shown).unwrap_or(die)
    }

    /// The length on the page of one of the design's units.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The part of the page that the view covers.
    pub fn frame(&self) -> Rect {
        self.rect(&self.window)
    }

    /// Whether `point` is drawn within a pixel of its true place.
    pub fn shows(&self, point: Point) -> bool {
        nearest(point, &self.window, 1.0 / self.scale) == point
    }

    pub fn point(&self, point: Point) -> Point {
        let Point { x, y } = nearest(point, &self.window, 0.0);
        Point {
            x: self.corner.x + (x - self.window.x) * self.scale,
            y: self.corner.y + (self.window.top() - y) * self.scale,
        }
    }

    pub fn rect(&self, rect: &Rect) -> Rect {
        bounding_box(corners(rect).map(|corner| self.point(corner))).unwrap_or_default()
    }
}

/// The nearest point within `reach` of `rect`. Unlike `clamp`, this turns NaN into a number.
fn nearest(point: Point, rect: &Rect, reach: f64) -> Point {
    Point {
        x: point.x.max(rect.x - reach).min(rect.right() + reach),
        y: point.y.max(rect.y - reach).min(rect.top() + reach),
    }
}
