//! The estimates of IR drop and decap, which share one map of each supply's current.

use std::sync::Arc;

use super::currents::{Burden, Currents};
use super::placement::{BlockPlace, Placement};
use super::term::Term;
use crate::anneal::{Journal, Staged};
use crate::mesh::Demand;
use crate::search::grid::Xy;
use crate::search::instance::Instance;

#[derive(Clone, Copy)]
struct SupplyState {
    demand: Demand,
    burden: Burden,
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
    pub fn boxed<'a>(instance: &Instance) -> Option<Box<dyn Term<'a> + 'a>> {
        let currents = Currents::new(instance)?;
        let idle = SupplyState {
            demand: Demand::NONE,
            burden: Burden::default(),
        };
        Some(Box::new(Self {
            fixed_outline: instance.outline,
            outline: Staged::new(instance.outline.unwrap_or([1; 2])),
            counted: Journal::new(vec![None; instance.blocks()]),
            supplies: vec![Staged::new(idle); currents.supplies()],
            touched: 0,
            currents: Arc::new(currents),
        }))
    }

    /// Adds the block's current if `sign` is 1, and takes it away if that is -1.
    fn count(&mut self, block: usize, (place, supply): (BlockPlace, u8), sign: f32) {
        let corner = |side: f32| {
            [0, 1].map(|axis| {
                let along = place.centre[axis] as f32 + side * place.size[axis] as f32;
                along / self.outline.now[axis] as f32
            })
        };
        let (low, high) = (corner(-0.5), corner(0.5));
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

impl<'a> Term<'a> for Delivery {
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
            state.burden = self.currents.burden(supply, &state.demand);
        }
    }

    fn cost(&self) -> f64 {
        let burdens = self.supplies.iter().map(|supply| supply.now.burden);
        self.currents.cost(Burden::total(burdens))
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

fn extent(places: &[BlockPlace]) -> Xy {
    [0, 1].map(|axis| {
        let ends = places
            .iter()
            .map(|place| place.centre[axis] + place.size[axis] / 2);
        ends.fold(1, i32::max)
    })
}

#[cfg(test)]
mod tests {
    use crate::model::Problem;
    use crate::result::{Metrics, evaluate};
    use crate::search::pipeline::Engine;
    use crate::search::testing::{random_problem, searched};

    /// The plain evaluator's metrics of what the search finds, and the search's own cost of it.
    fn search(mut problem: Problem, ir_drop: f64, decap: f64) -> (Metrics, f64) {
        let settings = &mut problem.settings;
        (settings.weights.ir_drop, settings.weights.decap) = (ir_drop, decap);
        settings.search.effort = 0.002;
        let outcome = searched(Engine::SlicingTree, &problem);
        (evaluate(&problem, &outcome.floorplan), outcome.rating.cost)
    }

    #[test]
    fn the_search_and_the_evaluator_agree() {
        for seed in 0..4 {
            let (metrics, cost) = search(random_problem(seed, 8), 0.5, 0.2);
            assert!(metrics.extra_cost.unwrap() > 1.0);
            assert!(
                (cost - metrics.cost).abs() < 0.01,
                "{seed}: {cost} {metrics:?}"
            );
        }
    }

    #[test]
    fn a_weight_lowers_the_drop() {
        let drop = |weight| {
            let (metrics, _) = search(random_problem(2, 12), weight, 0.0);
            metrics.ir_drop_estimate.unwrap()
        };
        assert!(drop(10.0) < 0.9 * drop(1e-9));
    }
}
