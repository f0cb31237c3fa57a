//! The annealers' penalty on islands that are longer than `voltage.max_aspect` allows.

use std::collections::BTreeMap;

use super::{GridProblem, Placement, Tracker};
use crate::anneal::Staged;

/// The penalty begins at this share of the limit, which leaves refinement room to reshape an island.
const MARGIN: f64 = 0.9;
/// The penalty for each factor of e beyond that, at a weight of 1 on power.
const PRICE: f64 = 0.3;

pub fn tracker(on_grid: &GridProblem) -> Option<Box<dyn Tracker>> {
    let settings = &on_grid.problem.settings;
    let limit = settings
        .aspects
        .island
        .filter(|_| on_grid.problem.seeks_islands())?;
    Some(Box::new(IslandAspect {
        free_aspect: (MARGIN * limit).max(1.0),
        price: PRICE * settings.weights.power.max(settings.weights.wirelength),
        cost: Staged::new(0.0),
    }))
}

#[derive(Clone)]
struct IslandAspect {
    free_aspect: f64,
    price: f64,
    cost: Staged<f64>,
}

impl Tracker for IslandAspect {
    fn update(&mut self, placement: &Placement) {
        // How far each island reaches to the left, down, right and up.
        let mut boxes = BTreeMap::<u32, [i32; 4]>::new();
        for (place, island) in placement.places.iter().zip(placement.islands.iter()) {
            let Some(island) = *island else { continue };
            let [[left, bottom], [right, top]] = place.corners();
            let reach = boxes.entry(island).or_insert([i32::MIN; 4]);
            for (side, own) in reach.iter_mut().zip([-left, -bottom, right, top]) {
                *side = own.max(*side);
            }
        }
        let excess = |[left, bottom, right, top]: [i32; 4]| {
            let [width, height] = [left + right, bottom + top].map(|side| f64::from(side.max(1)));
            libm::log((width.max(height) / width.min(height) / self.free_aspect).max(1.0))
        };
        self.cost.now = self.price * boxes.into_values().map(excess).sum::<f64>();
    }

    fn cost(&self) -> f64 {
        self.cost.now
    }

    fn commit(&mut self) {
        self.cost.commit();
    }

    fn undo(&mut self) {
        self.cost.undo();
    }
}
