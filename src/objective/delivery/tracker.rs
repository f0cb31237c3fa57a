//! Follows each supply's map of current from move to move.

use std::sync::Arc;

use super::currents::{Currents, SupplyNoise};
use crate::anneal::Staged;
use crate::mesh::Demand;
use crate::objective::counted_blocks::{CountedBlocks, LoadMap};
use crate::objective::placement::Placement;
use crate::objective::tracker::{GridProblem, Tracker};

#[derive(Clone, Copy)]
struct SupplyState {
    demand: Demand,
    noise: SupplyNoise,
}

#[derive(Clone)]
struct CurrentMaps {
    currents: Arc<Currents>,
    supplies: Vec<Staged<SupplyState>>,
    /// The supplies that differ from their last commit.
    touched: u64,
}

impl CurrentMaps {
    fn touched(&self) -> impl Iterator<Item = usize> + use<> {
        let touched = self.touched;
        (0..self.supplies.len()).filter(move |supply| touched >> supply & 1 == 1)
    }
}

impl LoadMap for CurrentMaps {
    fn add(&mut self, block: usize, supply: usize, [low, high]: [[f32; 2]; 2], sign: f32) {
        let parts = self.currents.parts(block, supply);
        (self.supplies[supply].now.demand).add(low, high, sign * parts);
        self.touched |= 1 << supply;
    }

    fn clear(&mut self) {
        self.touched = u64::MAX;
        (self.supplies.iter_mut()).for_each(|supply| supply.now.demand = Demand::NONE);
    }
}

#[derive(Clone)]
pub struct Delivery {
    counted: CountedBlocks,
    maps: CurrentMaps,
}

impl Delivery {
    pub fn boxed(on_grid: &GridProblem) -> Option<Box<dyn Tracker>> {
        let currents = Currents::new(on_grid)?;
        let idle = SupplyState {
            demand: Demand::NONE,
            noise: SupplyNoise::default(),
        };
        Some(Box::new(Self {
            counted: CountedBlocks::none(on_grid),
            maps: CurrentMaps {
                supplies: vec![Staged::new(idle); currents.supplies()],
                touched: 0,
                currents: Arc::new(currents),
            },
        }))
    }
}

impl Tracker for Delivery {
    fn update(&mut self, placement: &Placement) {
        let maps = &mut self.maps;
        self.counted.update(placement, maps);
        for supply in maps.touched() {
            let state = &mut maps.supplies[supply].now;
            state.noise = maps.currents.noise(supply, &state.demand);
        }
    }

    fn cost(&self) -> f64 {
        let noises = self.maps.supplies.iter().map(|supply| supply.now.noise);
        self.maps.currents.cost(SupplyNoise::total(noises))
    }

    fn commit(&mut self) {
        let maps = &mut self.maps;
        (maps.touched()).for_each(|supply| maps.supplies[supply].commit());
        maps.touched = 0;
        self.counted.commit();
    }

    fn undo(&mut self) {
        let maps = &mut self.maps;
        (maps.touched()).for_each(|supply| maps.supplies[supply].undo());
        maps.touched = 0;
        self.counted.undo();
    }
}
