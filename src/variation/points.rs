//! A quadrature rule for many independent normal variables: scrambled Sobol points of equal weight.

use sobol_burley::{NUM_DIMENSION_SETS_4D, sample_4d};

use super::normal::{density, quantile};

pub struct Points {
    /// Along each axis, every one of so many equally likely strata holds one point, at its mean.
    strata: Vec<f32>,
}

impl Points {
    /// `count` must be a power of two.
    pub fn new(count: usize) -> Self {
        let edge = |index| density(quantile(index as f64 / count as f64));
        let edges = Vec::from_iter((0..=count).map(edge));
        let means = Vec::from_iter(edges.windows(2).map(|pair| pair[0] - pair[1]));
        let deviation = (means.iter().map(|z| z * z).sum::<f64>() / count as f64).sqrt();
        Self {
            strata: means.iter().map(|z| (z / deviation) as f32).collect(),
        }
    }

    /// At least so many coordinates of one point. The first ones are the most evenly spread.
    pub fn coordinates(&self, point: usize, dimensions: usize) -> Vec<f32> {
        let count = self.strata.len();
        let mut coordinates = Vec::with_capacity(dimensions + 3);
        for set in 0..dimensions.div_ceil(4) as u32 {
            let (seed, set) = (set / NUM_DIMENSION_SETS_4D, set % NUM_DIMENSION_SETS_4D);
            for share in sample_4d(point as u32, set, seed) {
                coordinates.push(self.strata[((share * count as f32) as usize).min(count - 1)]);
            }
        }
        coordinates
    }
}
