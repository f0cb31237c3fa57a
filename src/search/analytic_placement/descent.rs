//! Gradient descent with momentum, while the price of density rises.

use rayon::prelude::*;
use wide::f32x4;

use super::field::Field;
use crate::anneal::Random;
use crate::layout::Layout;
use crate::search::gradient::{Frame, NetForces, Rectangle, Shape, sides, task_length};

/// A bin's side, in sides of a typical block.
const PITCH: f32 = 0.8;
/// Fillers take up the whitespace, so that it need not lie between the blocks. With them, this share
/// of the die is covered. Each has the area of so many bins.
const COVERED: f32 = 0.97;
const FILLER_BINS: f32 = 4.0;
/// The first price of density, times the die's area, and the last.
const FIRST_PRICE: f32 = 0.3;
const LAST_PRICE: f32 = 15.0;
/// The nets are smoothed over this share of the die's side while all blocks overlap, and over so
/// many typical sides once none do.
const FIRST_SMOOTHING: f32 = 0.3;
const LAST_SMOOTHING: f32 = 0.3;
const MOMENTUM: f32 = 0.9;
/// A block's mass for each unit of the greatest curvature of its nets' cost, and of its density's.
const NET_MASS: f32 = 1.0;
const DENSITY_MASS: f32 = 2.0;
/// A shape changes at this share of the speed that its mass would allow.
const SHAPE_RATE: f32 = 0.1;
/// No block moves by more than this share of the die's side in one step.
const SPEED_LIMIT: f32 = 0.02;
/// Until the overflow is below this share, a hard block that may turn takes any shape between its two.
const TURNING_OVERFLOW: f32 = 0.4;

#[derive(Clone)]
pub struct Descent {
    frame: Frame,
    die: Rectangle,
    field: Field,
    /// The blocks, and then the fillers.
    rectangles: Vec<Rectangle>,
    velocities: Vec<f32x4>,
    shapes: Vec<Shape>,
    block_area: f32,
    /// The share of the blocks' area by which they overfill their bins.
    pub overflow: f32,
}

impl Descent {
    /// The blocks start where they lie in the layout, and the fillers anywhere.
    pub fn new(layout: &Layout, random: &mut Random) -> Self {
        let (frame, blocks) = (Frame::new(layout), &layout.bodies[..layout.blocks]);
        let die = frame.rectangle(&layout.bodies[layout.die()]);
        let field = Field::new(die, PITCH);
        let mut rectangles: Vec<Rectangle> =
            blocks.iter().map(|body| frame.rectangle(body)).collect();
        let block_area: f32 = rectangles.iter().copied().map(area).sum();
        let whitespace = (COVERED * area(die) - block_area).max(0.0);
        let fillers = (whitespace / (FILLER_BINS * field.bin_area())).ceil();
        let (half, [x, y, across, up]) = ((whitespace / fillers).sqrt() / 2.0, die.to_array());
        rectangles.extend((0..fillers as usize).map(|_| {
            f32x4::from_array([
                x + across * random.signed(),
                y + up * random.signed(),
                half,
                half,
            ])
        }));
        Self {
            velocities: vec![f32x4::ZERO; rectangles.len()],
            shapes: blocks.iter().map(|body| Shape::new(body, &frame)).collect(),
            overflow: 1.0,
            frame,
            die,
            field,
            rectangles,
            block_area,
        }
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// One step, when the share `done` of the schedule has passed.
    pub fn step(&mut self, nets: &mut NetForces, done: f32) {
        let (blocks, die_side) = (self.shapes.len(), area(self.die).sqrt());
        let between = |from: f32, to: f32, share: f32| from * libm::powf(to / from, share);
        let price = between(FIRST_PRICE / area(self.die), LAST_PRICE, done);
        let smoothing = between(LAST_SMOOTHING, FIRST_SMOOTHING * die_side, self.overflow);
        let (own, fillers) = self.rectangles.split_at(blocks);
        let pull = || {
            for (block, (&at, shape)) in own.iter().zip(&self.shapes).enumerate() {
                nets.place(block, at, shape.orientation);
            }
            nets.measure(smoothing);
            let each = (0..blocks)
                .into_par_iter()
                .with_min_len(task_length(blocks));
            each.map(|block| nets.pull_on(block)).collect::<Vec<_>>()
        };
        let (pulls, excess) = rayon::join(pull, || self.field.solve(own, fillers));
        self.overflow = (excess / self.block_area).min(self.overflow);
        let (limit, walls) = (f32x4::splat(SPEED_LIMIT * die_side), sides(self.die));
        let moving = self.rectangles.iter_mut().zip(&mut self.velocities);
        for (index, (at, velocity)) in moving.enumerate() {
            let [.., across, up] = at.to_array();
            let (mut force, mut mass) = (
                self.field.force(index) * price,
                DENSITY_MASS * price * area(*at),
            );
            let widening = SHAPE_RATE * force.to_array()[2] / (mass * (across * across + up * up));
            if index < blocks {
                force += pulls[index];
                mass += NET_MASS * nets.weight_on(index) / smoothing;
            }
            *velocity = (*velocity * MOMENTUM + force / mass)
                .fast_min(limit)
                .fast_max(-limit);
            let [across, up] = match self.shapes.get_mut(index) {
                Some(shape) => reshaped(
                    shape,
                    across * (1.0 + widening.clamp(-0.1, 0.1)),
                    self.overflow,
                ),
                None => [across, up],
            };
            let ([x, y, ..], [right, top, left, bottom]) =
                ((*at + *velocity).to_array(), walls.to_array());
            let (x, y) = (
                x.min(right - across).max(across - left),
                y.min(top - up).max(up - bottom),
            );
            *at = f32x4::from_array([x, y, across, up]);
        }
    }

    /// Puts the layout's blocks where they now lie.
    pub fn place(&self, layout: &mut Layout) {
        for ((body, shape), &at) in layout
            .bodies
            .iter_mut()
            .zip(&self.shapes)
            .zip(&self.rectangles)
        {
            body.orient(shape.orientation);
            self.frame.place(body, at);
        }
    }
}

#[inline(always)]
fn area(rectangle: Rectangle) -> f32 {
    let [.., across, up] = rectangle.to_array();
    4.0 * across * up
}

/// The half sides nearest to a half width. A hard block turns to the nearer of its orientations.
#[inline(always)]
fn reshaped(shape: &mut Shape, half_width: f32, overflow: f32) -> [f32; 2] {
    if shape.is_soft() || !shape.may_turn || overflow < TURNING_OVERFLOW {
        return shape.nearest(half_width);
    }
    let [across, up] = shape.nearest(half_width);
    if (half_width * half_width > shape.quarter) != (across > up) {
        *shape = shape.turned();
    }
    let across = half_width.clamp(across.min(up), across.max(up));
    [across, shape.quarter / across]
}
