//! The part of a design that is worth showing. A stack's dies lie side by side in it.

use crate::floorplan::{Floorplan, bounding_box, corners};
use crate::model::{Point, Rect};

/// How far beyond the die the window goes, as shares of its longer side. Pads are often on a frame
/// that is far too large, and must not shrink the die to a stamp.
const PAD_REACH: f64 = 0.06;
const BLOCK_REACH: f64 = 0.5;
/// The room on the page between two dies, which holds a name and the pads on either side of that.
const DIE_GAP: f64 = 30.0;
/// In a tiny drawing the gap is at most this share of a die's longer side.
const WIDEST_GAP: f64 = 0.35;

#[derive(Clone, Copy)]
pub struct Window {
    /// What is shown of each die.
    pub rect: Rect,
    pub dies: usize,
    /// Between the dies, and above each.
    pub gap: f64,
}

impl Window {
    pub fn new(floorplan: &Floorplan, pads: &[Point], dies: usize) -> Self {
        let block_corners = || (floorplan.blocks.iter()).flat_map(|block| corners(&block.rect));
        let is_usable = |rect: &Rect| {
            [rect.width, rect.height]
                .iter()
                .all(|side| (1e-100..1e100).contains(side))
        };
        let die = [Some(floorplan.die()), bounding_box(block_corners())]
            .into_iter()
            .flatten()
            .find(is_usable)
            .unwrap_or(Rect::between([0.0; 2], [1.0; 2]));
        let side = die.width.max(die.height);
        let shown = (block_corners().map(|point| nearest(point, &die, BLOCK_REACH * side)))
            .chain(pads.iter().map(|&pad| nearest(pad, &die, PAD_REACH * side)))
            .chain(corners(&die));
        let rect = bounding_box(shown).unwrap_or(die);
        Self {
            rect,
            dies,
            gap: 0.0,
        }
    }

    /// With the gaps that suit a drawing whose longer side is about `side` on the page.
    pub fn spaced_for(self, side: f64) -> Self {
        let of_one_die = side / self.columns() as f64 - DIE_GAP;
        let share = DIE_GAP / of_one_die.max(DIE_GAP / WIDEST_GAP);
        let gap = f64::from(self.dies > 1) * share * self.rect.width.max(self.rect.height);
        Self { gap, ..self }
    }

    /// Of all dies together.
    pub fn width(&self) -> f64 {
        self.offset(self.columns() - 1).x + self.rect.width
    }

    pub fn height(&self) -> f64 {
        self.offset(self.dies - 1).y + self.rect.height
    }

    pub fn longer_side(&self) -> f64 {
        self.width().max(self.height())
    }

    /// From the upper left corner of the whole to that of a die, to the right and downwards.
    pub fn offset(&self, die: usize) -> Point {
        let (die, gap) = (die.min(self.dies - 1), self.gap);
        let (column, row) = (die % self.columns(), die / self.columns());
        Point {
            x: column as f64 * (self.rect.width + gap),
            y: row as f64 * (self.rect.height + gap) + gap,
        }
    }

    fn columns(&self) -> usize {
        (self.dies as f64).sqrt().ceil() as usize
    }
}

/// The nearest point within `reach` of `rect`. Unlike `clamp`, this turns NaN into a number.
pub(super) fn nearest(point: Point, rect: &Rect, reach: f64) -> Point {
    Point {
        x: point.x.max(rect.x - reach).min(rect.right() + reach),
        y: point.y.max(rect.y - reach).min(rect.top() + reach),
    }
}
