//! A block as global placement sees it, and where the placement rules let it go.

use super::{Bounds, Position};
use crate::floorplan::grid::{greater, lesser};
use crate::search::instance::Instance;

/// A square that holds its share of the whitespace, and is no smaller than a bin. A fixed block keeps
/// its shape.
#[derive(Clone, Copy)]
pub struct Body {
    pub half: Position,
    pub density: f32,
    /// Where its centre may lie.
    range: Bounds,
    /// Along which axes a rule holds it.
    is_held: [bool; 2],
}

impl Body {
    /// One for each block. `pitch` is the side of a bin.
    pub fn all(instance: &Instance, outline: Position, pitch: f32) -> Vec<Self> {
        let chip = outline[0] * outline[1];
        let body = |block: usize| {
            let area = instance.footprints[block].area / instance.block_area * chip;
            let side = area.sqrt().max(pitch);
            // A square that the outline cuts off grows the other way.
            let width = greater(side, side * side / outline[1]).min(outline[0]);
            let site = instance.rules.site(block);
            let size = site.map_or(
                [width, (side * side / width).min(outline[1])],
                |[low, high]| {
                    [0, 1].map(|i| ((high[i] - low[i]) as f32).max(pitch).min(outline[i]))
                },
            );
            let half = size.map(|side| side / 2.0);
            let mut body = Self {
                half,
                density: area / (size[0] * size[1]),
                range: Bounds {
                    low: half,
                    high: [0, 1].map(|axis| outline[axis] - half[axis]),
                },
                is_held: [false; 2],
            };
            if let Some([low, high]) = site {
                (0..2).for_each(|axis| body.hold(axis, (low[axis] + high[axis]) as f32 / 2.0));
            }
            body
        };
        let mut bodies: Vec<Self> = (0..instance.blocks()).map(body).collect();
        for rule in &instance.rules.edge_rules {
            let axis = rule.edge.axis();
            bodies[rule.block].hold(axis, outline[axis] * f32::from(rule.edge.is_far()));
        }
        bodies
    }

    /// The nearest place that it may take.
    #[inline]
    pub fn confine(&self, place: Position) -> Position {
        let Bounds { low, high } = self.range;
        [0, 1].map(|axis| greater(lesser(place[axis], high[axis]), low[axis]))
    }

    /// How far a place is from where the rules hold it.
    pub fn miss(&self, place: Position) -> f32 {
        let held = (0..2).filter(|&axis| self.is_held[axis]);
        held.fold(0.0, |sum, axis| {
            sum + (place[axis] - self.range.low[axis]).abs()
        })
    }

    fn hold(&mut self, axis: usize, at: f32) {
        let at = self.confine([at; 2])[axis];
        (
            self.range.low[axis],
            self.range.high[axis],
            self.is_held[axis],
        ) = (at, at, true);
    }
}
