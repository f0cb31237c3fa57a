//! The shapes that a block may take while forces move it.

use super::Frame;
use crate::floorplan::grid::{greater, lesser};
use crate::layout::{Body, Kind};
use crate::model::{Mirroring, Orientation};

#[derive(Clone, Copy)]
pub struct Shape {
    /// A quarter of the area.
    pub quarter: f32,
    /// The least and the greatest half width in this orientation, which are equal for a hard block.
    pub half_widths: [f32; 2],
    pub orientation: Orientation,
    pub may_turn: bool,
    mirroring: Mirroring,
}

impl Shape {
    pub fn new(body: &Body, frame: &Frame) -> Self {
        let half_width_nearest = |wanted: f64| {
            let mut body = *body;
            body.reshape(wanted);
            frame.length(body.half[0])
        };
        let [across, up] = body.half.map(|half| frame.length(half));
        Self {
            quarter: across * up,
            half_widths: [0.0, f64::MAX].map(half_width_nearest),
            orientation: body.orientation,
            may_turn: body.may_turn && body.kind != Kind::Fixed,
            mirroring: body.mirroring,
        }
    }

    #[inline]
    pub fn is_soft(&self) -> bool {
        self.half_widths[0] < self.half_widths[1]
    }

    /// The allowed half width and half height whose width is nearest to the given one.
    #[inline(always)]
    pub fn nearest(&self, half_width: f32) -> [f32; 2] {
        let across = lesser(
            greater(half_width, self.half_widths[0]),
            self.half_widths[1],
        );
        [across, self.quarter / across]
    }

    #[inline]
    pub fn oriented(self, orientation: Orientation) -> Self {
        let [least, most] = self.half_widths;
        Self {
            half_widths: match orientation.is_turned() == self.orientation.is_turned() {
                true => [least, most],
                false => [self.quarter / most, self.quarter / least],
            },
            orientation: self.mirroring.nearest(orientation),
            ..self
        }
    }

    #[inline]
    pub fn turned(self) -> Self {
        self.oriented(self.orientation.quarter_turned())
    }
}
