//! The annealers' penalty on rectangles that cannot be joined into as few islands as are allowed.

use super::{GridProblem, Placement, Tracker};
use crate::anneal::Staged;
use crate::floorplan::grid::Xy;

/// The penalty for each island too many, as a share of the weight on power over the rectangles allowed.
const PRICE: f64 = 0.5;
/// Two rectangles count as joined up to this many typical sides apart. Beyond
/// that, the penalty rises from half of its price to all of it over that many more.
const NEAR: f64 = 0.35;
const FAR: f64 = 3.0;

pub fn tracker(on_grid: &GridProblem) -> Option<Box<dyn Tracker>> {
    let (problem, side) = (on_grid.problem, f64::from(on_grid.side));
    let voltage = &problem.settings.voltage;
    (voltage.rectangles > 1 && problem.seeks_islands()).then(|| {
        Box::new(IslandJoins {
            most_islands: voltage.islands,
            most_rectangles: voltage.rectangles,
            side,
            price: PRICE * problem.settings.weights.power / voltage.most_rectangles() as f64,
            cost: Staged::new(0.0),
        }) as _
    })
}

#[derive(Clone)]
struct IslandJoins {
    most_islands: usize,
    most_rectangles: usize,
    side: f64,
    price: f64,
    cost: Staged<f64>,
}

impl IslandJoins {
    /// The share of the price for two rectangles that are to be joined.
    fn miss(&self, [low_a, high_a]: [Xy; 2], [low_b, high_b]: [Xy; 2]) -> f64 {
        let [x, y] = [0, 1].map(|axis| {
            f64::from(low_a[axis].max(low_b[axis]) - high_a[axis].min(high_b[axis])) / self.side
        });
        // They must also face each other, and not only meet at their corners.
        let distance = (x.max(y) - NEAR).max(0.0) + (x.min(y) + NEAR).max(0.0);
        match distance > 0.0 {
            true => 0.5 + 0.5 * (distance / FAR).min(1.0),
            false => 0.0,
        }
    }
}

impl Tracker for IslandJoins {
    /// Joins the nearest rectangles of one supply first (Kruskal).
    fn update(&mut self, placement: &Placement) {
        let boxes = Vec::from_iter(placement.island_boxes().into_values());
        let mut pairs = Vec::new();
        for (a, &(own, block)) in boxes.iter().enumerate() {
            let is_alike = |&b: &usize| placement.supplies[boxes[b].1] == placement.supplies[block];
            pairs.extend(
                (0..a)
                    .filter(is_alike)
                    .map(|b| (self.miss(own, boxes[b].0), a, b)),
            );
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut islands = Vec::from_iter(0..boxes.len());
        let (mut excess, mut total) = (boxes.len().saturating_sub(self.most_islands), 0.0);
        for (miss, a, b) in pairs {
            let (kept, gone) = (islands[a], islands[b]);
            let rectangles = islands.iter().filter(|&&own| own == kept || own == gone);
            if excess > 0 && kept != gone && rectangles.count() <= self.most_rectangles {
                (islands.iter_mut().filter(|own| **own == gone)).for_each(|own| *own = kept);
                (excess, total) = (excess - 1, total + miss);
            }
        }
        self.cost.now = self.price * (total + excess as f64);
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
