//! What a block's current costs at each place, under `weights.ir_drop` and `weights.decap`.
//!
//! The price is the gradient of those terms. The worst drop jumps from place to place as blocks
//! avoid it, so the gradient is averaged over many updates.

use std::sync::Arc;

use super::Position;
use crate::mesh::{Demand, Slopes};
use crate::objective::delivery::Currents;
use crate::search::instance::Instance;

/// The least weight that a new gradient has in the average.
const LEAST_WEIGHT: f64 = 0.05;

#[derive(Clone)]
pub struct IrDropGradient {
    currents: Arc<Currents>,
    /// The share of the outline in a grid step.
    scale: Position,
    /// Each block's supply.
    supplies: Vec<usize>,
    rates: Vec<Slopes>,
    updates: u32,
}

impl IrDropGradient {
    pub fn new(instance: &Instance, outline: Position) -> Option<Self> {
        let currents = Currents::new(&instance.on_grid())?;
        Some(Self {
            scale: outline.map(f32::recip),
            supplies: vec![0; instance.blocks()],
            rates: vec![Slopes::FLAT; currents.supplies()],
            updates: 0,
            currents: Arc::new(currents),
        })
    }

    pub fn set_supply(&mut self, block: usize, supply: usize) {
        self.supplies[block] = supply;
    }

    #[inline]
    pub fn charge(&self, block: usize, centre: Position) -> f32 {
        let supply = self.supplies[block];
        let shares = [0, 1].map(|axis| centre[axis] * self.scale[axis]);
        self.currents.parts(block, supply) * self.rates[supply].at(shares)
    }

    /// Each of `boxes` is a block's centre, and how far the block reaches from it.
    pub fn update(&mut self, boxes: impl Iterator<Item = (Position, Position)>) {
        self.updates += 1;
        let weight = LEAST_WEIGHT.max(1.0 / f64::from(self.updates));
        let gradients = self.currents.slopes(&self.demands(boxes));
        for (rates, gradient) in self.rates.iter_mut().zip(gradients) {
            let older = std::mem::replace(rates, Slopes::FLAT);
            rates.add(1.0 - weight, &older);
            rates.add(weight, &gradient);
        }
    }

    fn demands(&self, boxes: impl Iterator<Item = (Position, Position)>) -> Vec<Demand> {
        let mut demands = vec![Demand::NONE; self.rates.len()];
        for ((block, (centre, half)), &supply) in boxes.enumerate().zip(&self.supplies) {
            let corner = |side: f32| {
                [0, 1].map(|axis| (centre[axis] + side * half[axis]) * self.scale[axis])
            };
            demands[supply].add(
                corner(-1.0),
                corner(1.0),
                self.currents.parts(block, supply),
            );
        }
        demands
    }
}
