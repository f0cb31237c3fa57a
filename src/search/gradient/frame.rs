//! Single-precision coordinates, in which a typical block's side is 1.

use wide::f32x4;

use crate::layout::{Body, Kind, Layout, Pair};

/// With fewer blocks than this, sharing one step among threads takes longer than the step.
const FEWEST_SHARED: usize = 500;
const BLOCKS_PER_TASK: usize = 200;

/// The centre's x and y, half the width and half the height. A force on a rectangle has the same
/// four parts.
pub type Rectangle = f32x4;

/// How far the rectangle reaches right, up, left and down, each counted outwards from the origin.
#[inline(always)]
pub fn sides(rectangle: Rectangle) -> f32x4 {
    let [x, y, across, up] = rectangle.to_array();
    f32x4::from_array([x, y, -x, -y]) + f32x4::from_array([across, up, across, up])
}

/// The blocks that one parallel task takes. It ignores the threads, so that results do too.
pub fn task_length(blocks: usize) -> usize {
    match blocks < FEWEST_SHARED {
        true => blocks,
        false => blocks.div_ceil((blocks / BLOCKS_PER_TASK).next_multiple_of(2)),
    }
}

#[derive(Clone, Copy)]
pub struct Frame {
    /// Near the blocks, so that a far corner of a huge die costs no precision.
    origin: Pair,
    side: f64,
}

impl Frame {
    pub fn new(layout: &Layout) -> Self {
        let blocks = &layout.bodies[..layout.blocks];
        let mean = |axis: usize| {
            blocks.iter().map(|body| body.centre[axis]).sum::<f64>() / blocks.len() as f64
        };
        Self {
            origin: [0, 1].map(mean),
            side: layout.side,
        }
    }

    pub fn length(&self, length: f64) -> f32 {
        (length / self.side) as f32
    }

    pub fn point(&self, point: Pair) -> [f32; 2] {
        [0, 1].map(|axis| self.length(point[axis] - self.origin[axis]))
    }

    pub fn rectangle(&self, body: &Body) -> Rectangle {
        let ([x, y], [across, up]) = (self.point(body.centre), body.half);
        f32x4::from_array([x, y, self.length(across), self.length(up)])
    }

    /// Gives the body the rectangle's place, and as much of its shape as the body may take.
    pub fn place(&self, body: &mut Body, rectangle: Rectangle) {
        let [x, y, across, up] = (rectangle.to_array()).map(|part| f64::from(part) * self.side);
        let centre = [self.origin[0] + x, self.origin[1] + y];
        match body.kind {
            Kind::Fixed | Kind::KeepOut | Kind::FixedDie => {}
            Kind::FreeDie => (body.centre, body.half) = ([across, up], [across, up]),
            Kind::Island => (body.centre, body.half) = (centre, [across, up]),
            Kind::Hard | Kind::Soft { .. } => {
                body.centre = centre;
                body.reshape(across);
            }
        }
    }
}
