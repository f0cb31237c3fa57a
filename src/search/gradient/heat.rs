//! What the blocks' places add to the peak temperature, on a coarse map.
//!
//! Blocks that change places are alike in size. So a swap only exchanges the watts of two footprints,
//! whose responses are known.

use std::sync::Arc;

use crate::floorplan::Floorplan;
use crate::model::{Problem, Rect, Size};
use crate::thermal::{Footprints, Responses, SmoothPeak, block_watts};

const BINS: usize = Responses::BINS;
/// A cell with less than this share of the peak's slope is left out of the forces.
const LEAST_SHARE: f32 = 1e-4;

#[derive(Clone)]
pub struct Heat {
    responses: Arc<Responses>,
    dies: usize,
    weight: f32,
    /// Each block's share of all power, and the kelvin that a rise of 1 in these units stands for.
    shares: Vec<f32>,
    kelvin: f32,
    /// These are empty until [`Heat::spread`] is called.
    footprint_of: Vec<usize>,
    footprints: Vec<Footprint>,
    rises: Vec<f32>,
    cost: f32,
}

#[derive(Clone, Default)]
struct Footprint {
    /// The rise of every cell for all power in it.
    response: Vec<f32>,
    /// What that would cost, to first order.
    potential: f32,
}

impl Heat {
    /// `weight` is that of ln(1 + rise).
    pub fn new(problem: &Problem, floorplan: &Floorplan, weight: f64) -> Self {
        let watts = block_watts(problem, floorplan);
        let total = watts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        Self {
            responses: Responses::of(problem),
            dies: problem.dies(),
            weight: weight as f32,
            shares: watts.iter().map(|own| (own / total) as f32).collect(),
            kelvin: total.min(1e20) as f32,
            footprint_of: Vec::new(),
            footprints: Vec::new(),
            rises: Vec::new(),
            cost: 0.0,
        }
    }

    /// Takes the blocks to their rectangles and dies. Returns what the cost rises by if each moves
    /// right, and up, by a whole side of the outline.
    pub fn spread(&mut self, outline: Size, places: Vec<(Rect, usize)>) -> Vec<[f32; 2]> {
        let (blocks, cells) = (places.len(), self.dies * BINS * BINS);
        let covers = Footprints::new(outline, [BINS; 2], self.dies, places);
        self.footprint_of = Vec::from_iter(0..blocks);
        self.footprints.resize(blocks, Footprint::default());
        self.rises = vec![0.0; cells];
        for (block, Footprint { response, .. }) in self.footprints.iter_mut().enumerate() {
            response.clear();
            response.resize(cells, 0.0);
            for &(cell, share) in covers.of(block) {
                add(response, share as f32, self.responses.row(cell));
            }
            add(&mut self.rises, self.shares[block], response);
        }
        let peak = SmoothPeak::of(&self.rises);
        self.cost = self.cost_of(peak);

        let price = self.weight * self.kelvin / (1.0 + self.kelvin * peak.value);
        let mut potentials = vec![0.0; cells];
        for (cell, &rise) in self.rises.iter().enumerate() {
            if let slope @ LEAST_SHARE.. = peak.slope(rise) {
                add(&mut potentials, price * slope, self.responses.row(cell));
            }
        }
        let of_block = |block: usize| {
            let mut sums = [0.0; 3];
            for &(cell, share) in covers.of(block) {
                // The die's edge is a mirror to heat.
                let [across, up] = [1, BINS].map(|stride| {
                    let bin = cell / stride % BINS;
                    let [back, forth] =
                        [bin > 0, bin + 1 < BINS].map(|has| usize::from(has) * stride);
                    (potentials[cell + forth] - potentials[cell - back]) * BINS as f32 / 2.0
                });
                add(&mut sums, share as f32, &[potentials[cell], across, up]);
            }
            self.footprints[block].potential = sums[0];
            [sums[1], sums[2]].map(|slope| self.shares[block] * slope)
        };
        (0..blocks).map(of_block).collect()
    }

    /// The least that it would add to the cost if two blocks changed places.
    #[inline]
    pub fn estimate(&self, [a, b]: [usize; 2]) -> f32 {
        let potential = |block: usize| self.footprints[self.footprint_of[block]].potential;
        (self.shares[a] - self.shares[b]) * (potential(b) - potential(a))
    }

    /// Lets two blocks change places, and returns what that adds to the cost.
    pub fn exchange(&mut self, [a, b]: [usize; 2]) -> f32 {
        let [from, to] = [a, b].map(|block| &self.footprints[self.footprint_of[block]].response);
        let moved = self.shares[a] - self.shares[b];
        for ((rise, from), to) in self.rises.iter_mut().zip(from).zip(to) {
            *rise += moved * (to - from);
        }
        self.footprint_of.swap(a, b);
        let before = self.cost;
        self.cost = self.cost_of(SmoothPeak::of(&self.rises));
        self.cost - before
    }

    pub fn cost(&self) -> f64 {
        self.cost.into()
    }

    fn cost_of(&self, peak: SmoothPeak) -> f32 {
        self.weight * libm::log1pf(self.kelvin * peak.value)
    }
}

#[inline]
fn add(sums: &mut [f32], factor: f32, values: &[f32]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::result::testing::{hard_blocks, rect};

    #[test]
    fn an_exchange_costs_what_a_new_map_says_and_no_less_than_its_estimate() {
        let rects = [
            rect(0.0, 0.0, 1.0, 1.0),
            rect(1.0, 0.0, 2.0, 2.0),
            rect(3.0, 1.0, 1.0, 3.0),
        ];
        let (problem, floorplan) = hard_blocks(&rects);
        let spread = |order: [usize; 3]| {
            let mut heat = Heat::new(&problem, &floorplan, 1.0);
            heat.spread(floorplan.outline, order.map(|at| (rects[at], 0)).into());
            heat
        };
        let mut heat = spread([0, 1, 2]);
        let (before, estimate) = (heat.cost(), heat.estimate([0, 1]));
        let rise = f64::from(heat.exchange([0, 1]));
        assert!((before + rise - spread([1, 0, 2]).cost()).abs() < 1e-5);
        assert!(
            rise > 0.01 && f64::from(estimate) < rise,
            "{estimate} {rise}"
        );
    }
}
