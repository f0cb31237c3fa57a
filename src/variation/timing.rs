//! The timing yield, by line sampling.
//!
//! One direction among the variables slows the nearly critical blocks most. Along a line in that
//! direction the critical delay is convex, so the chips that are in time lie before one crossing,
//! and their share is a normal probability. The yield is the mean of that over a fixed set of lines.
//! It is exact for a single path, and resolves rare failures that counting would miss.

use rayon::prelude::*;

use super::field::Field;
use super::normal::{FAR, bisect, probability_below, quantile};
use super::paths::{Arrival, Paths};
use super::points::Points;
use crate::floorplan::{Floorplan, TimingAnalysis};
use crate::model::{Problem, Variation};

const LINES: usize = 1024;
/// Newton's method ends at a step of fewer standard deviations than this.
const NEAR: f64 = 0.01;
const MOST_STEPS: usize = 12;
/// A path that takes exactly the cycle time must not be lost to rounding. The checker allows as much.
const TOLERANCE: f64 = 1e-6;

/// The distribution of a floorplan's critical delay, at the temperature for which delays are stated.
pub struct StatisticalTiming {
    pub(super) paths: Paths,
    pub cycle_time: f64,
    pub nominal_delay: f64,
    field: Field,
    sigma: f64,
    /// The weighted sum of the field that is the coordinate along the lines. Its variance is 1.
    weights: Vec<f64>,
    /// The share by which each block slows for a unit of that coordinate.
    direction: Vec<f64>,
}

/// The critical delay at one coordinate of a line.
struct Tangent {
    at: f64,
    delay: Arrival,
}

impl Tangent {
    fn crossing(&self, time: f64) -> f64 {
        let Arrival { time: own, slope } = self.delay;
        match own <= time {
            _ if slope > 0.0 => self.at + (time - own) / slope,
            true => f64::INFINITY,
            false => f64::NEG_INFINITY,
        }
    }
}

impl StatisticalTiming {
    /// `None` without `[variation]`, or wherever the plain analysis has no answer.
    pub fn of(problem: &Problem, floorplan: &Floorplan) -> Option<Self> {
        Self::new(problem, floorplan, &problem.settings.variation?)
    }

    pub(super) fn new(
        problem: &Problem,
        floorplan: &Floorplan,
        variation: &Variation,
    ) -> Option<Self> {
        let plain = TimingAnalysis::new(problem, floorplan)?;
        let paths = Paths::new(problem.power.as_ref()?, &plain)?;
        let field = Field::new(variation, floorplan, problem.dies());
        let (sigma, nominal_delay) = (variation.delay_sigma(), plain.arrivals.critical_delay);

        // A block weighs less the further its longest path falls short of the critical one.
        let scale = nominal_delay.max(f64::MIN_POSITIVE);
        let weight = |(delay, slack): (f64, &f64)| {
            let shortfall = (slack - (plain.cycle_time - nominal_delay)).max(0.0);
            delay / scale * libm::exp(-shortfall / scale / sigma.max(TOLERANCE))
        };
        let delays = paths.varying_delays().into_iter();
        let weights = Vec::from_iter(delays.zip(&plain.slacks).map(weight));
        let covariances = field.covariances(&weights);
        let variance = dot(&weights, &covariances);
        let unit = if variance > 0.0 {
            variance.sqrt().recip()
        } else {
            0.0
        };
        Some(Self {
            paths,
            cycle_time: plain.cycle_time,
            nominal_delay,
            field,
            sigma,
            weights: weights.iter().map(|weight| weight * unit).collect(),
            direction: covariances.iter().map(|own| sigma * own * unit).collect(),
        })
    }

    /// The share of chips that meet the cycle time.
    pub fn timing_yield(&self) -> f64 {
        self.yield_within(self.cycle_time)
    }

    /// The share of chips whose critical delay is at most `time`.
    pub fn yield_within(&self, time: f64) -> f64 {
        let time = time * (1.0 + TOLERANCE);
        share_within(&self.tangents(time), time)
    }

    /// The time within which this share of chips is done.
    pub fn delay_at_yield(&self, share: f64) -> f64 {
        let latest = self.nominal_delay * (1.0 + FAR * self.sigma);
        let guess = self.nominal_delay * (1.0 + quantile(share) * self.sigma);
        let estimate = |near: f64| {
            let tangents = self.tangents(near);
            let range = [self.nominal_delay, latest];
            bisect(range, |time| share_within(&tangents, time) >= share)
        };
        estimate(estimate(guess))
    }

    /// The factor on all delays that vary with which the critical delay is `time`; at least 1.
    pub fn derating_for(&self, time: f64) -> f64 {
        let delay = |share| self.paths.critical_delay(&vec![share; self.weights.len()]);
        1.0 + bisect([0.0, FAR * self.sigma], |share| delay(share) >= time)
    }

    /// For each line, the tangent next to where the critical delay is `time`.
    fn tangents(&self, time: f64) -> Vec<Tangent> {
        let points = Points::new(LINES);
        let tangent = |line: usize| {
            let variables = points.coordinates(line, self.field.dimensions());
            let mut slowing = self.field.values(|variable| variables[variable]);
            let mut at = dot(&self.weights, &slowing);
            slowing.iter_mut().for_each(|share| *share *= self.sigma);
            let mut delay = self.paths.longest(&slowing, &self.direction);
            for _ in 0..MOST_STEPS {
                let step = Tangent { at, delay }.crossing(time).clamp(-FAR, FAR) - at;
                if step.abs() < NEAR {
                    break;
                }
                for (share, rate) in slowing.iter_mut().zip(&self.direction) {
                    *share += step * rate;
                }
                (at, delay) = (at + step, self.paths.longest(&slowing, &self.direction));
            }
            Tangent { at, delay }
        };
        (0..LINES).into_par_iter().map(tangent).collect()
    }
}

fn share_within(tangents: &[Tangent], time: f64) -> f64 {
    let share = |tangent: &Tangent| probability_below(tangent.crossing(time));
    tangents.iter().map(share).sum::<f64>() / tangents.len() as f64
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
