//! The annealers' penalty on islands that are longer than `voltage.max_aspect` allows.

use super::{GridProblem, Placement, Tracker};
use crate::anneal::Staged;
use crate::floorplan::grid::Xy;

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
        let excess = |([low, high], _): ([Xy; 2], usize)| {
            let [width, height] = [0, 1].map(|axis| f64::from((high[axis] - low[axis]).max(1)));
            libm::log((width.max(height) / width.min(height) / self.free_aspect).max(1.0))
        };
        self.cost.now = self.price
            * placement
                .island_boxes()
                .into_values()
                .map(excess)
                .sum::<f64>();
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
