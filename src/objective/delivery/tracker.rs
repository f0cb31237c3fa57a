//! Follows each supply's map of current from move to move.

use std::sync::Arc;

use super::currents::{Currents, SupplyNoise};
use crate::anneal::{Journal, Staged};
use crate::floorplan::grid::Xy;
use crate::mesh::Demand;
use crate::objective::placement::{BlockPlace, Placement, extent};
use crate::objective::tracker::{GridProblem, Tracker};

#[derive(Clone, Copy)]
struct SupplyState {
    demand: Demand,
    noise: SupplyNoise,
}

#[derive(Clone)]
pub struct Delivery {
    currents: Arc<Currents>,
    fixed_outline: Option<Xy>,
    outline: Staged<Xy>,
    /// Where, and on which supply, each block is counted.
    counted: Journal<Option<(BlockPlace, u8)>>,
    supplies: Vec<Staged<SupplyState>>,
    /// The supplies that differ from their last commit.
    touched: u64,
}

impl Delivery {
    pub fn boxed(on_grid: &GridProblem) -> Option<Box<dyn Tracker>> {
        let currents = Currents::new(on_grid)?;
        let idle = SupplyState {
            demand: Demand::NONE,
            noise: SupplyNoise::default(),
        };
        Some(Box::new(Self {
            fixed_outline: on_grid.outline,
            outline: Staged::new(on_grid.outline.unwrap_or([1; 2])),
            counted: Journal::new(vec![None; on_grid.problem.design.blocks.len()]),
            supplies: vec![Staged::new(idle); currents.supplies()],
            touched: 0,
            currents: Arc::new(currents),
        }))
    }

    /// Adds the block's current if `sign` is 1, and takes it away if that is -1.
    fn count(&mut self, block: usize, (place, supply): (BlockPlace, u8), sign: f32) {
        let [low, high] = place.shares_of(self.outline.now);
        let parts = self.currents.parts(block, supply.into());
        (self.supplies[usize::from(supply)].now.demand).add(low, high, sign * parts);
        self.touched |= 1 << supply;
    }

    fn follow(&mut self, placement: &Placement, block: usize) {
        let new = (placement.places[block], placement.supplies[block]);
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

impl Tracker for Delivery {
    fn update(&mut self, placement: &Placement) {
        let outline = self
            .fixed_outline
            .unwrap_or_else(|| extent(&placement.places));
        if outline == self.outline.now {
            let moved = placement.places.changes().map(|(block, _)| block);
            for block in moved.chain(placement.supplies.changes().map(|(block, _)| block)) {
                self.follow(placement, block);
            }
        } else {
            // The bins stretch with the outline, so every block is counted anew.
            self.outline.now = outline;
            self.touched = u64::MAX;
            (self.supplies.iter_mut()).for_each(|supply| supply.now.demand = Demand::NONE);
            for block in 0..placement.places.len() {
                self.counted.set(block, None);
                self.follow(placement, block);
            }
        }
        for supply in self.touched() {
            let state = &mut self.supplies[supply].now;
            state.noise = self.currents.noise(supply, &state.demand);
        }
    }

    fn cost(&self) -> f64 {
        let noises = self.supplies.iter().map(|supply| supply.now.noise);
        self.currents.cost(SupplyNoise::total(noises))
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
}
