//! The estimates of IR drop and decap, which share one map of each supply's current.

use std::sync::Arc;

use super::placement::{Placement, Spot};
use super::term::Term;
use crate::mesh::{Demand, Estimator};
use crate::result::ExtraTerm;
use crate::search::grid::Xy;
use crate::search::instance::Instance;
use crate::search::journal::{Journal, Staged};

/// What never changes.
struct Setup {
    estimator: Estimator,
    /// For each of the search's supplies, the estimator's, and each block's parts of current.
    supplies: Vec<(usize, Vec<f32>)>,
    fixed_outline: Option<Xy>,
    drop: ExtraTerm,
    decap: ExtraTerm,
    farads_per_area: f64,
}

#[derive(Clone, Copy)]
struct SupplyState {
    demand: Demand,
    drop: f64,
    decap: f64,
}

#[derive(Clone)]
pub struct Delivery {
    setup: Arc<Setup>,
    outline: Staged<Xy>,
    /// Where, and on which supply, each block is counted.
    counted: Journal<Option<(Spot, u8)>>,
    supplies: Vec<Staged<SupplyState>>,
    /// The supplies that differ from their last commit.
    touched: u64,
}

impl Delivery {
    pub fn boxed<'a>(instance: &Instance) -> Option<Box<dyn Term<'a> + 'a>> {
        let problem = instance.problem;
        let (drop, decap) = (ExtraTerm::ir_drop(problem), ExtraTerm::decap(problem));
        if drop.weight == 0.0 && decap.weight == 0.0 {
            return None;
        }
        let estimator = Estimator::new(problem)?;
        let voltages = match &instance.supplies {
            Some(supplies) => supplies.voltages.clone(),
            None => vec![problem.chip_voltage()],
        };
        let currents = |&voltage: &f64| {
            let supply = estimator.voltages().partition_point(|&own| own < voltage);
            let power = |block| problem.block_power(block, voltage).unwrap_or(0.0);
            let parts = (0..instance.blocks()).map(|block| estimator.parts(supply, power(block)));
            (supply, parts.collect())
        };
        let idle = SupplyState {
            demand: Demand::NONE,
            drop: 0.0,
            decap: 0.0,
        };
        Some(Box::new(Self {
            outline: Staged::new(instance.outline.unwrap_or([1; 2])),
            counted: Journal::new(vec![None; instance.blocks()]),
            supplies: vec![Staged::new(idle); voltages.len()],
            touched: 0,
            setup: Arc::new(Setup {
                supplies: voltages.iter().map(currents).collect(),
                estimator,
                fixed_outline: instance.outline,
                drop,
                decap,
                farads_per_area: problem.decap_per_area(),
            }),
        }))
    }

    /// Adds the block's current if `sign` is 1, and takes it away if that is -1.
    fn count(&mut self, block: usize, (spot, supply): (Spot, u8), sign: f32) {
        let corner = |side: f32| {
            [0, 1].map(|axis| {
                let along = spot.centre[axis] as f32 + side * spot.size[axis] as f32;
                along / self.outline.now[axis] as f32
            })
        };
        let (low, high) = (corner(-0.5), corner(0.5));
        let parts = self.setup.supplies[usize::from(supply)].1[block];
        (self.supplies[usize::from(supply)].now.demand).add(low, high, sign * parts);
        self.touched |= 1 << supply;
    }

    fn follow(&mut self, placement: &Placement, block: usize) {
        let new = (placement.spots[block], placement.supplies[block]);
        if self.counted[block] != Some(new) {
            if let Some(old) = self.counted[block] {
                self.count(block, old, -1.0);
            }
            self.count(block, new, 1.0);
            self.counted.set(block, Some(new));
        }
    }

    fn touched(&self) -> impl Iterator<Item = usize> + use<> {
        let touched = self.touched;
        (0..self.supplies.len()).filter(move |supply| touched >> supply & 1 == 1)
    }
}

impl<'a> Term<'a> for Delivery {
    fn update(&mut self, placement: &Placement) {
        let outline = (self.setup.fixed_outline).unwrap_or_else(|| extent(&placement.spots));
        if outline == self.outline.now {
            let moved = placement.spots.changes().map(|(block, _)| block);
            for block in moved.chain(placement.supplies.changes().map(|(block, _)| block)) {
                self.follow(placement, block);
            }
        } else {
            // The bins stretch with the outline, so every block is counted anew.
            self.outline.now = outline;
            self.touched = u64::MAX;
            (self.supplies.iter_mut()).for_each(|supply| supply.now.demand = Demand::NONE);
            for block in 0..placement.spots.len() {
                self.counted.set(block, None);
                self.follow(placement, block);
            }
        }
        for supply in self.touched() {
            let (setup, state) = (&self.setup, &mut self.supplies[supply].now);
            let own = setup.supplies[supply].0;
            if setup.drop.weight > 0.0 {
                state.drop = setup.estimator.drop(own, &state.demand);
            }
            if setup.decap.weight > 0.0 {
                state.decap = setup.estimator.decap(own, &state.demand);
            }
        }
    }

    fn cost(&self) -> f64 {
        let states = || self.supplies.iter().map(|supply| &supply.now);
        let drop = states().map(|state| state.drop).fold(0.0, f64::max);
        let farads: f64 = states().map(|state| state.decap).sum();
        self.setup.drop.cost(drop) + self.setup.decap.cost(farads / self.setup.farads_per_area)
    }

    fn commit(&mut self) {
        self.touched()
            .for_each(|supply| self.supplies[supply].commit());
        self.touched = 0;
        self.outline.commit();
        self.counted.commit();
    }

    fn undo(&mut self) {
        self.touched()
            .for_each(|supply| self.supplies[supply].undo());
        self.touched = 0;
        self.outline.undo();
        self.counted.undo();
    }

    fn duplicate(&self) -> Box<dyn Term<'a> + 'a> {
        Box::new(self.clone())
    }
}

fn extent(spots: &[Spot]) -> Xy {
    [0, 1].map(|axis| {
        let ends = spots
            .iter()
            .map(|spot| spot.centre[axis] + spot.size[axis] / 2);
        ends.fold(1, i32::max)
    })
}
