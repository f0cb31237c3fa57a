//! The map from the design's lengths to the page.

use super::window::{Window, nearest};
use crate::floorplan::{bounding_box, corners};
use crate::model::{Point, Rect};

/// The longer side of a drawing on a screen.
const SCREEN_SIDE: f64 = 720.0;
/// Two dies side by side get more width than one.
const WIDEST_STACK: f64 = 1080.0;

/// Shows a window of the design. Whatever lies beyond it is moved onto its edge.
#[derive(Clone, Copy)]
pub struct View {
    window: Window,
    /// The window's upper left corner on the page.
    corner: Point,
    scale: f64,
    /// The die that points and rectangles are drawn on.
    die: usize,
}

impl View {
    pub fn new(window: Window, corner: Point, scale: f64) -> Self {
        Self {
            window,
            corner,
            scale,
            die: 0,
        }
    }

    pub fn on_screen(window: Window, corner: Point) -> Self {
        let window = window.spaced_for(SCREEN_SIDE);
        let widest = if window.dies > 1 {
            WIDEST_STACK
        } else {
            SCREEN_SIDE
        };
        let scale = (widest / window.width()).min(SCREEN_SIDE / window.height());
        Self::new(window, corner, scale)
    }

    pub fn on(&self, die: usize) -> Self {
        Self { die, ..*self }
    }

    /// The length on the page of one of the design's units.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The part of the page that the view covers, with all dies.
    pub fn frame(&self) -> Rect {
        Rect {
            x: self.corner.x,
            y: self.corner.y,
            width: self.window.width() * self.scale,
            height: self.window.height() * self.scale,
        }
    }

    /// The strip of the page above the die. It has no height in a flat design.
    pub fn heading(&self) -> Rect {
        let (die, height) = (self.rect(&self.window.rect), self.window.gap * self.scale);
        Rect {
            y: die.y - height,
            height,
            ..die
        }
    }

    /// Whether `point` is drawn within a pixel of its true place.
    pub fn shows(&self, point: Point) -> bool {
        nearest(point, &self.window.rect, 1.0 / self.scale) == point
    }

    pub fn point(&self, point: Point) -> Point {
        let (window, offset) = (self.window.rect, self.window.offset(self.die));
        let Point { x, y } = nearest(point, &window, 0.0);
        Point {
            x: self.corner.x + (x - window.x + offset.x) * self.scale,
            y: self.corner.y + (window.top() - y + offset.y) * self.scale,
        }
    }

    pub fn rect(&self, rect: &Rect) -> Rect {
        bounding_box(corners(rect).map(|corner| self.point(corner))).unwrap_or_default()
    }
}
