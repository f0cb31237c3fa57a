//! What a block's power costs at each place.
//!
//! A block that straddles regions pays for each by its share, so blocks press on the cuts between
//! them.

use wide::f32x4;

use super::regions::Regions;
use super::{Bounds, Position};
use crate::search::instance::Instance;

/// The fine, in units of the cost's energy, for a typical block in a region that it cannot bear.
const FORBIDDEN_PRICE: f32 = 5.0;

/// Four regions' edges.
#[derive(Clone, Copy)]
struct Edges {
    low: [f32x4; 2],
    high: [f32x4; 2],
}

#[derive(Clone, Default)]
pub struct RegionPower {
    edges: Vec<Edges>,
    /// A row per block, with its cost in each region.
    rates: Vec<f32x4>,
}

impl RegionPower {
    /// `price` is that of all power at the chip voltage.
    pub fn set_rates(&mut self, instance: &Instance, regions: &Regions, price: f32, energy: f32) {
        self.rates.clear();
        let Some(supplies) = instance.supplies.as_ref().filter(|_| regions.len() > 1) else {
            return;
        };
        let mean_area = instance.block_area / instance.blocks() as f32;
        for (block, footprint) in instance.footprints.iter().enumerate() {
            let at_chip = price * supplies.power(block)[supplies.backgrounds[0]].min(4.0) as f32;
            let forbidden =
                1.5 * at_chip + FORBIDDEN_PRICE * energy * (footprint.area / mean_area).max(1.0);
            let rate = |region: usize| match regions.power(supplies, block, region % regions.len())
            {
                f64::INFINITY => forbidden,
                power => price * power as f32,
            };
            let fours = (0..regions.len()).step_by(4);
            self.rates.extend(
                fours.map(|first| f32x4::from_array(std::array::from_fn(|i| rate(first + i)))),
            );
        }
    }

    pub fn set_bounds(&mut self, bounds: &[Bounds]) {
        self.edges.clear();
        self.edges.extend(bounds.chunks(4).map(|four| {
            let bounds = |i: usize| four.get(i).copied().unwrap_or_default();
            Edges {
                low: [0, 1]
                    .map(|axis| f32x4::from_array(std::array::from_fn(|i| bounds(i).low[axis]))),
                high: [0, 1]
                    .map(|axis| f32x4::from_array(std::array::from_fn(|i| bounds(i).high[axis]))),
            }
        }));
    }

    /// The cost of the block as a box that reaches `half` from its centre.
    #[inline]
    pub fn charge(&self, block: usize, centre: Position, half: Position) -> f32 {
        if self.rates.is_empty() {
            return 0.0;
        }
        let rates = &self.rates[block * self.edges.len()..];
        let mut sum = f32x4::ZERO;
        for (edges, &rate) in self.edges.iter().zip(rates) {
            let overlap = |axis: usize| {
                let high = edges.high[axis].fast_min(f32x4::splat(centre[axis] + half[axis]));
                let low = edges.low[axis].fast_max(f32x4::splat(centre[axis] - half[axis]));
                (high - low).fast_max(f32x4::ZERO)
            };
            sum += overlap(0) * overlap(1) * rate;
        }
        let [a, b, c, d] = sum.to_array();
        ((a + b) + (c + d)) / (4.0 * half[0] * half[1])
    }
}
