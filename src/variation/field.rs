//! A process parameter at the blocks' centres, in its principal components.
//!
//! Within a die the correlation is exp(-|dx| / length - |dy| / length). That kernel separates, and
//! its eigenfunctions along one axis are cosines, so no matrix is decomposed.

use std::f64::consts::PI;

use super::matrix::Matrix;
use super::normal::bisect;
use crate::floorplan::Floorplan;
use crate::model::Variation;

/// For each die: the one that is common to it, and the strongest within it.
const COMPONENTS: usize = 64;

/// The parameter has a mean of 0 and a variance of 1 at every block.
pub struct Field {
    dies: usize,
    die_of: Vec<usize>,
    /// What each component of its die adds to a block.
    loadings: Matrix,
    /// The deviation that the components leave over, which is taken to be the block's own.
    remainders: Vec<f64>,
}

/// An eigenfunction of the kernel along a side of length 1.
#[derive(Clone, Copy)]
struct Mode {
    frequency: f64,
    phase: f64,
    variance: f64,
}

impl Mode {
    fn new(index: usize, correlation_length: f64) -> Self {
        let decay = correlation_length.recip();
        let phase = |frequency: f64| libm::atan2(decay, frequency);
        let least = index as f64 * PI;
        let frequency = bisect([least, least + PI], |own| own >= least + 2.0 * phase(own));
        Self {
            frequency,
            phase: phase(frequency),
            variance: 2.0 * decay / (frequency * frequency + decay * decay),
        }
    }

    fn loading(&self, at: f64) -> f64 {
        let amplitude = (2.0 * self.variance / (1.0 + self.variance)).sqrt();
        amplitude * libm::cos(self.frequency * at - self.phase)
    }
}

impl Field {
    pub fn new(variation: &Variation, floorplan: &Floorplan, dies: usize) -> Self {
        let mode = |index| Mode::new(index, variation.correlation_length);
        let modes = Vec::from_iter((0..COMPONENTS).map(mode));
        let mut pairs =
            Vec::from_iter(modes.iter().flat_map(|x| modes.iter().map(move |y| [x, y])));
        let variance = |[x, y]: &[&Mode; 2]| x.variance * y.variance;
        pairs.sort_by(|a, b| variance(b).total_cmp(&variance(a)));

        let (blocks, outline) = (&floorplan.blocks, floorplan.outline);
        let [common, within] = [variation.die_to_die, 1.0 - variation.die_to_die].map(f64::sqrt);
        let loadings = Matrix::new(blocks.len(), COMPONENTS, |block, component| {
            let Some([x, y]) = component.checked_sub(1).map(|pair| pairs[pair]) else {
                return common;
            };
            let centre = blocks[block].rect.centre();
            within
                * x.loading((centre.x / outline.width).clamp(0.0, 1.0))
                * y.loading((centre.y / outline.height).clamp(0.0, 1.0))
        });
        let remainder = |block| (1.0 - loadings.times(block, loadings.row(block))).max(0.0);
        Self {
            dies,
            die_of: blocks.iter().map(|own| own.die.min(dies - 1)).collect(),
            remainders: (0..blocks.len()).map(remainder).map(f64::sqrt).collect(),
            loadings,
        }
    }

    /// The number of independent variables.
    pub fn dimensions(&self) -> usize {
        COMPONENTS * self.dies + self.die_of.len()
    }

    /// The value at each block, given the variables. Those that matter most come first.
    pub fn values(&self, variable: impl Fn(usize) -> f32) -> Vec<f64> {
        let of_die = |die| (0..COMPONENTS).map(move |component| component * self.dies + die);
        let shared = Vec::from_iter((0..self.dies).flat_map(of_die).map(&variable));
        let value = |(block, die): (usize, &usize)| {
            let own = f64::from(variable(shared.len() + block));
            let components = &shared[die * COMPONENTS..][..COMPONENTS];
            self.loadings.times(block, components) + self.remainders[block] * own
        };
        self.die_of.iter().enumerate().map(value).collect()
    }

    /// Each block's covariance with the weighted sum of all.
    pub fn covariances(&self, weights: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.dimensions()];
        for (block, (weight, die)) in weights.iter().zip(&self.die_of).enumerate() {
            for (component, &loading) in self.loadings.row(block).iter().enumerate() {
                sum[component * self.dies + die] += weight * f64::from(loading);
            }
            sum[COMPONENTS * self.dies + block] = weight * self.remainders[block];
        }
        self.values(|variable| sum[variable] as f32)
    }
}
