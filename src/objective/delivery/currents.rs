//! The blocks' currents, and what `weights.ir_drop` and `weights.decap` make them cost.

use super::{DECAP, IR_DROP};
use crate::mesh::{Demand, Estimator, Slopes};
use crate::model::Problem;
use crate::objective::term::Price;
use crate::objective::tracker::GridProblem;

/// What one supply's demand leads to. A figure that has no weight stays 0.
#[derive(Clone, Copy, Default)]
pub struct SupplyNoise {
    /// In volts.
    drop: f64,
    /// As an area.
    decap: f64,
}

impl SupplyNoise {
    /// That of the whole chip.
    pub fn total(each: impl Iterator<Item = Self>) -> Self {
        each.fold(Self::default(), |total, own| Self {
            drop: total.drop.max(own.drop),
            decap: total.decap + own.decap,
        })
    }
}

pub struct Currents {
    estimator: Estimator,
    /// For each of the search's supplies, the estimator's, and each block's parts of current.
    supplies: Vec<(usize, Vec<f32>)>,
    drop: Price,
    decap: Price,
    farads_per_area: f64,
}

impl Currents {
    /// There are none if both weights are 0.
    pub fn new(on_grid: &GridProblem) -> Option<Self> {
        let chip = [on_grid.problem.nominal_voltage()];
        Self::at(on_grid.problem, on_grid.voltages.unwrap_or(&chip))
    }

    /// Likewise, with a supply for each of the `voltages`.
    pub fn at(problem: &Problem, voltages: &[f64]) -> Option<Self> {
        let (drop, decap) = (IR_DROP.price(problem), DECAP.price(problem));
        if drop.weight == 0.0 && decap.weight == 0.0 {
            return None;
        }
        let estimator = Estimator::new(problem)?;
        let blocks = 0..problem.design.blocks.len();
        let currents = |&voltage: &f64| {
            let supply = estimator.voltages().partition_point(|&own| own < voltage);
            let power = |block| problem.block_power(block, voltage).unwrap_or(0.0);
            let parts = blocks
                .clone()
                .map(|block| estimator.parts(supply, power(block)));
            (supply, parts.collect())
        };
        Some(Self {
            supplies: voltages.iter().map(currents).collect(),
            estimator,
            drop,
            decap,
            farads_per_area: problem.decap_per_area(),
        })
    }

    pub fn supplies(&self) -> usize {
        self.supplies.len()
    }

    #[inline]
    pub fn parts(&self, block: usize, supply: usize) -> f32 {
        self.supplies[supply].1[block]
    }

    pub fn noise(&self, supply: usize, demand: &Demand) -> SupplyNoise {
        let (supply, mut noise) = (self.supplies[supply].0, SupplyNoise::default());
        if self.drop.weight > 0.0 {
            noise.drop = self.estimator.drop(supply, demand);
        }
        if self.decap.weight > 0.0 {
            noise.decap = self.estimator.decap(supply, demand) / self.farads_per_area;
        }
        noise
    }

    pub fn cost(&self, total: SupplyNoise) -> f64 {
        self.drop.cost(total.drop) + self.decap.cost(total.decap)
    }

    /// For each supply, what a further part of current would cost in each bin.
    pub fn slopes(&self, demands: &[Demand]) -> Vec<Slopes> {
        let noises: Vec<SupplyNoise> = (demands.iter().enumerate())
            .map(|(supply, demand)| self.noise(supply, demand))
            .collect();
        let total = SupplyNoise::total(noises.iter().copied());
        let slopes_of = |((&(supply, _), demand), own): ((&(usize, _), &Demand), SupplyNoise)| {
            let mut slopes = Slopes::FLAT;
            if own.drop > 0.0 && own.drop == total.drop {
                let price = self.drop.slope(total.drop);
                slopes.add(price, &self.estimator.drop_slopes(supply, demand));
            }
            if own.decap > 0.0 {
                let price = self.decap.slope(total.decap) / self.farads_per_area;
                slopes.add(price, &self.estimator.decap_slopes(supply, demand));
            }
            slopes
        };
        let each = self.supplies.iter().zip(demands).zip(noises);
        each.map(slopes_of).collect()
    }
}
