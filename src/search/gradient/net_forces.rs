//! The pull of the nets on each block, and the price of moving one.
//!
//! A pin is held as (x, y, -x, -y). The greatest of a net's pins in each part is then its box, and
//! the sum of the four parts is its half perimeter.

use rayon::prelude::*;
use wide::f32x4;

use super::wires::PinOwner;
use super::{Frame, Rectangle, Wires, task_length};
use crate::jagged::Jagged;
use crate::layout::Layout;
use crate::model::{Orientation, Point};

/// Weights are scaled so that a typical block's nets pull with a force of at most 1.
#[derive(Clone)]
pub struct NetForces {
    /// The blocks' pins block by block, and then the pads.
    places: Vec<f32x4>,
    /// Each block's pins, as offsets in shares of its upright size.
    offsets: Jagged<Point>,
    has_offsets: Vec<bool>,
    /// For each pin, the far ends and the weights of its nets of two pins.
    links: Jagged<(u32, f32)>,
    /// The pins of each larger net, and the larger nets of each pin.
    large: Jagged<u32>,
    large_of: Jagged<u32>,
    extents: Vec<Extent>,
    block_weights: Vec<f32>,
    /// The reciprocal of the length over which the half perimeter is smoothed.
    sharpness: f32,
    /// The cost of a unit of force over a unit of length.
    pub unit_cost: f64,
}

/// A large net's box.
#[derive(Clone, Copy)]
struct Extent {
    outermost: f32x4,
    /// The box without the outermost pin of each side.
    second: f32x4,
    /// The force on a pin for each unit of its [`share`].
    gain: f32x4,
    weight: f32,
}

impl Extent {
    #[inline]
    fn measure(&mut self, pins: &[u32], places: &[f32x4]) {
        let (mut outermost, mut second) = (f32x4::splat(f32::MIN), f32x4::splat(f32::MIN));
        for &pin in pins {
            let place = places[pin as usize];
            second = second.fast_max(place.fast_min(outermost));
            outermost = outermost.fast_max(place);
        }
        (self.outermost, self.second) = (outermost, second);
    }

    /// What moving one of its pins adds to the cost, side by side.
    #[inline(always)]
    fn growth(&self, from: f32x4, to: f32x4) -> f32x4 {
        let others = (from.simd_ge(self.outermost)).select(self.second, self.outermost);
        (others.fast_max(to) - self.outermost) * self.weight
    }
}

/// A pin's share of a side's pull falls from 1 on the side to 0 at twice the smoothing length.
#[inline(always)]
fn share(place: f32x4, outermost: f32x4, sharpness: f32) -> f32x4 {
    let nearness = (f32x4::ONE - (outermost - place) * (sharpness / 2.0)).fast_max(f32x4::ZERO);
    nearness * nearness
}

#[inline(always)]
fn place_of([x, y]: [f32; 2]) -> f32x4 {
    f32x4::from_array([x, y, -x, -y])
}

impl NetForces {
    /// `None` if nothing pulls. Every block must be [placed](Self::place) before any other call.
    pub fn new(wires: &Wires, layout: &Layout, frame: &Frame) -> Option<Self> {
        let blocks = layout.blocks;
        let pull = (0..blocks).map(|block| wires.weight_on(block)).sum::<f64>() / blocks as f64;
        let scaled = |weight: f64| (weight / pull) as f32;
        let owner = |pin: u32| wires.block_of(pin).unwrap_or(blocks);
        let mut order: Vec<u32> = (0..wires.pins.len() as u32).collect();
        order.sort_by_key(|&pin| owner(pin));
        let (mut numbers, mut offsets) = (vec![0; order.len()], vec![Vec::new(); blocks]);
        let mut places = vec![f32x4::ZERO; order.len()];
        for (number, &pin) in order.iter().enumerate() {
            numbers[pin as usize] = number as u32;
            match wires.pins[pin as usize] {
                PinOwner::Block(block, offset) => offsets[block].push(offset),
                PinOwner::Pad(place) => places[number] = place_of(frame.point(place)),
            }
        }
        let mut links = vec![Vec::new(); order.len()];
        for &(pins, weight) in (wires.links.iter()).filter(|&&([a, b], _)| owner(a) != owner(b)) {
            let [a, b] = pins.map(|pin| numbers[pin as usize]);
            links[a as usize].push((b, scaled(weight)));
            links[b as usize].push((a, scaled(weight)));
        }
        // Loops of equal length in a row are predicted well.
        let mut large: Vec<_> = wires.large_nets.iter().collect();
        large.sort_by_key(|(pins, _)| pins.len());
        let mut large_of = vec![Vec::new(); order.len()];
        for (net, (pins, _)) in (0..).zip(&large) {
            for &pin in pins {
                large_of[numbers[pin as usize] as usize].push(net);
            }
        }
        let extent = |weight: f64| Extent {
            outermost: f32x4::ZERO,
            second: f32x4::ZERO,
            gain: f32x4::ZERO,
            weight: scaled(weight),
        };
        let number = |&pin: &u32| numbers[pin as usize];
        pull.is_normal().then(|| Self {
            places,
            offsets: Jagged::new(offsets),
            has_offsets: (0..blocks).map(|block| wires.has_offsets(block)).collect(),
            links: Jagged::new(links),
            large: Jagged::new(large.iter().map(|(pins, _)| pins.iter().map(number))),
            large_of: Jagged::new(large_of),
            extents: large.iter().map(|&&(_, weight)| extent(weight)).collect(),
            block_weights: (0..blocks).map(|id| scaled(wires.weight_on(id))).collect(),
            sharpness: 1.0,
            unit_cost: pull * layout.side,
        })
    }

    /// About the most force that the block's nets exert on it.
    #[inline]
    pub fn weight_on(&self, block: usize) -> f32 {
        self.block_weights[block]
    }

    /// Whether mirroring the block moves any pin.
    #[inline]
    pub fn has_offsets(&self, block: usize) -> bool {
        self.has_offsets[block]
    }

    #[inline(always)]
    fn pin_place(&self, block: usize, pin: usize, at: Rectangle, facing: Orientation) -> f32x4 {
        let [x, y, across, up] = at.to_array();
        if !self.has_offsets[block] {
            return place_of([x, y]);
        }
        let share = facing.apply(self.offsets.items[pin]);
        place_of([
            x + 2.0 * across * share.x as f32,
            y + 2.0 * up * share.y as f32,
        ])
    }

    /// Moves the block's pins. [`measure`](Self::measure) must follow once all blocks have moved.
    #[inline]
    pub fn place(&mut self, block: usize, at: Rectangle, facing: Orientation) {
        for pin in self.offsets.range(block) {
            self.places[pin] = self.pin_place(block, pin, at, facing);
        }
    }

    /// Finds the nets' boxes. A net that is shorter than `smoothing` pulls less than its weight.
    pub fn measure(&mut self, smoothing: f32) {
        self.sharpness = 1.0 / smoothing;
        let blocks = self.block_weights.len();
        let nets_per_task = (self.extents.len() * task_length(blocks)).div_ceil(blocks);
        let (large, places, sharpness) = (&self.large, &self.places, self.sharpness);
        let nets = self.extents.par_iter_mut().enumerate();
        nets.with_min_len(nets_per_task.max(1))
            .for_each(|(net, extent)| {
                let pins = large.list(net);
                extent.measure(pins, places);
                let share_of =
                    |&pin: &u32| share(places[pin as usize], extent.outermost, sharpness);
                extent.gain = extent.weight / pins.iter().map(share_of).sum::<f32x4>();
            });
    }

    /// The force of the block's nets.
    #[inline]
    pub fn pull_on(&self, block: usize) -> Rectangle {
        let (mut linked, mut inwards) = (f32x4::ZERO, f32x4::ZERO);
        for pin in self.offsets.range(block) {
            let place = self.places[pin];
            for &(other, weight) in self.links.list(pin) {
                let stretch = (self.places[other as usize] - place) * self.sharpness;
                linked += stretch.fast_min(f32x4::ONE).fast_max(-f32x4::ONE) * weight;
            }
            for &net in self.large_of.list(pin) {
                let extent = &self.extents[net as usize];
                inwards += share(place, extent.outermost, self.sharpness) * extent.gain;
            }
        }
        let ([x, y, ..], [right, top, left, bottom]) = (linked.to_array(), inwards.to_array());
        f32x4::from_array([x + left - right, y + bottom - top, 0.0, 0.0])
    }

    /// What moving the block would add to the cost. It is exact for a block of one pin.
    #[inline]
    pub fn estimate(&self, block: usize, at: Rectangle, facing: Orientation) -> f32 {
        let pins = self.offsets.range(block);
        pins.map(|pin| self.growth(pin, self.pin_place(block, pin, at, facing)))
            .sum()
    }

    /// Moves the block, keeps the boxes up to date, and returns what that adds to the cost.
    pub fn shift(&mut self, block: usize, at: Rectangle, facing: Orientation) -> f32 {
        let mut growth = 0.0;
        for pin in self.offsets.range(block) {
            let (from, to) = (self.places[pin], self.pin_place(block, pin, at, facing));
            growth += self.growth(pin, to);
            self.places[pin] = to;
            for &net in self.large_of.list(pin) {
                let extent = &mut self.extents[net as usize];
                if from.fast_max(to).simd_ge(extent.second).any() {
                    extent.measure(self.large.list(net as usize), &self.places);
                }
            }
        }
        growth
    }

    #[inline(always)]
    fn growth(&self, pin: usize, to: f32x4) -> f32 {
        let (from, mut growth) = (self.places[pin], f32x4::ZERO);
        for &(other, weight) in self.links.list(pin) {
            let other = self.places[other as usize];
            growth += (other.fast_max(to) - other.fast_max(from)) * weight;
        }
        for &net in self.large_of.list(pin) {
            growth += self.extents[net as usize].growth(from, to);
        }
        growth.reduce_add()
    }

    /// The weighted half perimeters of all nets.
    pub fn cost(&self) -> f64 {
        let links = self.places.iter().enumerate().flat_map(|(pin, &place)| {
            let half = move |&(other, weight): &(u32, f32)| {
                place.fast_max(self.places[other as usize]).reduce_add() * weight / 2.0
            };
            self.links.list(pin).iter().map(half)
        });
        let large = (self.extents.iter()).map(|net| net.outermost.reduce_add() * net.weight);
        links.chain(large).map(f64::from).sum()
    }
}
