//! How the blocks' currents vary together, from block to block and from cycle to cycle.
//!
//! A drop is linear in the activities. So the activities that raise it by a given number of its
//! standard deviations are the mean plus a multiple of covariance x slopes.

use super::descent::dot;
use super::scenarios::{Activity, Scenario};
use crate::delivery::Chip;

#[derive(Clone, Copy)]
pub struct Variation {
    /// How many standard deviations from its mean a drop is followed.
    pub sigmas: f64,
    /// The standard deviation of the chip's gate length, as a share. Times `sigmas` it is below 1.
    pub gate_length: f64,
}

impl Variation {
    /// The two limits together keep a gate's length above 0.
    pub const MOST_SIGMAS: f64 = 8.0;
    pub const MOST_GATE_LENGTH: f64 = 0.1;
}

/// The activities in a window of cycles, which go cycle by cycle and then block by block.
pub struct Currents<'a> {
    variation: Variation,
    pub cycles: usize,
    mean: Vec<f64>,
    covariance: Covariance<'a>,
    /// Each block's least and greatest activity.
    ranges: Vec<[f64; 2]>,
}

enum Covariance<'a> {
    /// With this variance each.
    Independent(f64),
    /// That of all windows of this trace.
    Sampled(&'a Activity),
}

impl<'a> Currents<'a> {
    /// Without a trace, the activities are drawn as in the seeded patterns.
    pub fn new(chip: &Chip, trace: Option<&'a Activity>, variation: Variation) -> Self {
        let (blocks, cycles) = (chip.floorplan.blocks.len(), chip.technology.cycles);
        let Some(trace) = trace else {
            let spread = chip.technology.activity_spread;
            return Self {
                variation,
                cycles,
                mean: vec![1.0; cycles * blocks],
                covariance: Covariance::Independent(spread * spread / 3.0),
                ranges: vec![[1.0 - spread, 1.0 + spread]; blocks],
            };
        };
        let cycles = cycles.min(trace.len());
        let mut mean = vec![0.0; cycles * blocks];
        let windows = trace.windows(cycles).len() as f64;
        for window in trace.windows(cycles) {
            for (mean, activity) in mean.iter_mut().zip(window.iter().flatten()) {
                *mean += activity / windows;
            }
        }
        let range = |block: usize| {
            let own = || trace.iter().map(|cycle| cycle[block]);
            [own().fold(f64::MAX, f64::min), own().fold(0.0, f64::max)]
        };
        Self {
            variation,
            cycles,
            mean,
            covariance: Covariance::Sampled(trace),
            ranges: (0..blocks).map(range).collect(),
        }
    }

    fn covariance_times(&self, slopes: &[f64]) -> Vec<f64> {
        let trace = match self.covariance {
            Covariance::Independent(variance) => {
                return slopes.iter().map(|slope| variance * slope).collect();
            }
            Covariance::Sampled(trace) => trace,
        };
        let mut product = vec![0.0; slopes.len()];
        let windows = trace.windows(self.cycles).len() as f64;
        for window in trace.windows(self.cycles) {
            let activities = window.iter().flatten().zip(&self.mean);
            let deviations = Vec::from_iter(activities.map(|(own, mean)| own - mean));
            let weight = dot(&deviations, slopes) / windows;
            for (sum, deviation) in product.iter_mut().zip(deviations) {
                *sum += weight * deviation;
            }
        }
        product
    }

    /// The activities that are worst for a drop with these `slopes`. No block leaves its range,
    /// except that shorter gates raise every current.
    pub fn worst(&self, slopes: &[f64]) -> Activity {
        let Variation {
            sigmas,
            gate_length,
        } = self.variation;
        let direction = self.covariance_times(slopes);
        // A current goes with the inverse square root of the gate length.
        let by_gates = (dot(slopes, &self.mean) * gate_length / 2.0).max(0.0);
        let variance = dot(slopes, &direction).max(0.0) + by_gates * by_gates;
        let reach = if variance > 0.0 {
            sigmas / variance.sqrt()
        } else {
            0.0
        };
        let factor = 1.0 / (1.0 - reach * by_gates * gate_length).sqrt();
        let cycle = |(means, ways): (&[f64], &[f64])| {
            let each = means.iter().zip(ways).zip(&self.ranges);
            each.map(|((mean, way), &[least, most])| {
                factor * (mean + reach * way).clamp(least, most)
            })
            .collect()
        };
        let blocks = self.ranges.len();
        (self
            .mean
            .chunks(blocks)
            .zip(direction.chunks(blocks))
            .map(cycle))
        .collect()
    }

    /// `cycles`, after the mean currents have been flowing.
    pub fn scenario(&self, name: &str, cycles: Activity) -> Scenario {
        Scenario::new(name, self.mean[..self.ranges.len()].to_vec(), cycles)
    }
}
