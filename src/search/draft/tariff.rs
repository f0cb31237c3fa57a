//! What a block's power costs at each place.
//!
//! A block that straddles zones pays for each by its share, so blocks press on the cuts between them.

use wide::f32x4;

use super::zones::Zones;
use super::{Place, Plot};
use crate::search::instance::Instance;

/// The fine, in units of the objective's energy, for a typical block in a zone that it cannot bear.
const FINE: f32 = 5.0;

/// Four zones' edges.
#[derive(Clone, Copy)]
struct Edges {
    low: [f32x4; 2],
    high: [f32x4; 2],
}

#[derive(Clone, Default)]
pub struct Tariff {
    edges: Vec<Edges>,
    /// A row per block, with its cost in each zone.
    rates: Vec<f32x4>,
}

impl Tariff {
    /// `price` is that of all power at the chip voltage.
    pub fn set_rates(&mut self, instance: &Instance, zones: &Zones, price: f32, energy: f32) {
        self.rates.clear();
        let Some(supplies) = instance.supplies.as_ref().filter(|_| zones.len() > 1) else {
            return;
        };
        let mean_area = instance.block_area / instance.blocks() as f32;
        for (block, footprint) in instance.footprints.iter().enumerate() {
            let at_chip = price * supplies.power(block)[supplies.backgrounds[0]] as f32;
            let fined = 1.5 * at_chip + FINE * energy * (footprint.area / mean_area).max(1.0);
            let rate = |zone: usize| match supplies.power_in(block, zones.mode(zone % zones.len()))
            {
                f64::INFINITY => fined,
                power => price * power as f32,
            };
            let fours = (0..zones.len()).step_by(4);
            self.rates.extend(
                fours.map(|first| f32x4::from_array(std::array::from_fn(|i| rate(first + i)))),
            );
        }
    }

    pub fn set_plots(&mut self, plots: &[Plot]) {
        self.edges.clear();
        self.edges.extend(plots.chunks(4).map(|four| {
            let plot = |i: usize| four.get(i).copied().unwrap_or_default();
            Edges {
                low: [0, 1]
                    .map(|axis| f32x4::from_array(std::array::from_fn(|i| plot(i).low[axis]))),
                high: [0, 1]
                    .map(|axis| f32x4::from_array(std::array::from_fn(|i| plot(i).high[axis]))),
            }
        }));
    }

    /// The cost of the block as a box that reaches `half` from its centre.
    #[inline]
    pub fn charge(&self, block: usize, centre: Place, half: Place) -> f32 {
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
