//! The standard normal distribution.

use std::f64::consts::{SQRT_2, TAU};

/// No probability that matters lies beyond this many standard deviations.
pub const FAR: f64 = 8.0;

pub fn density(z: f64) -> f64 {
    libm::exp(-0.5 * z * z) / TAU.sqrt()
}

pub fn probability_below(z: f64) -> f64 {
    0.5 * libm::erfc(-z / SQRT_2)
}

pub fn quantile(probability: f64) -> f64 {
    bisect([-FAR, FAR], |z| probability_below(z) >= probability)
}

/// Where in the range `is_beyond` turns true.
pub fn bisect([mut low, mut high]: [f64; 2], is_beyond: impl Fn(f64) -> bool) -> f64 {
    const HALVINGS: usize = 40;
    for _ in 0..HALVINGS {
        let middle = 0.5 * (low + high);
        match is_beyond(middle) {
            true => high = middle,
            false => low = middle,
        }
    }
    high
}
