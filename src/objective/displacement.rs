//! The mean distance that the blocks' centres lie from where an earlier result had them.

use std::sync::Arc;

use super::metrics::Metrics;
use super::placement::Placement;
use super::term::{Gradient, Price, Refusal, Term, Tracking};
use super::tracker::{GridProblem, Tracker};
use crate::anneal::{Journal, Staged};
use crate::floorplan::Floorplan;
use crate::model::{BlockId, Point, Problem};

pub const DISPLACEMENT: Term = Term {
    key: "displacement",
    description: "This weighs how far blocks move from `start_from`, on average (scale: 10% of √ block area).",
    scale: Some(|problem| 0.1 * problem.design.block_area().sqrt()),
    refusal,
    measure,
    metric: |_, metrics| metrics.displacement,
    tracking: Tracking::Exact(tracker),
    gradient: Some(gradient),
};

fn refusal(problem: &Problem) -> Option<Refusal> {
    problem.constraints.start.is_empty().then_some((
        "there is no earlier result to stay near",
        "name one in `constraints.start_from`",
    ))
}

/// The blocks that the earlier result had too, each with its earlier and its present centre.
fn moves(problem: &Problem, floorplan: &Floorplan) -> impl Iterator<Item = (usize, Point, Point)> {
    (problem.constraints.start.iter()).filter_map(|(block, earlier)| {
        let now = floorplan.blocks.get(block.index())?.rect.centre();
        Some((block.index(), earlier.pose.rect.centre(), now))
    })
}

fn distance(from: Point, to: Point) -> f64 {
    let (x, y) = (to.x - from.x, to.y - from.y);
    (x * x + y * y).sqrt()
}

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    let common = problem.constraints.start.len();
    let total = moves(problem, floorplan).fold(0.0, |sum, (_, from, to)| sum + distance(from, to));
    metrics.displacement = (common > 0).then(|| total / common as f64);
}

/// An anchor net holds each block to its earlier centre. A net measures along the axes, so its
/// price is set to make the whole way back gain what it does in a straight line.
fn gradient(problem: &Problem, floorplan: &Floorplan, slope: f64, gradient: &mut dyn Gradient) {
    let price = slope / problem.constraints.start.len() as f64;
    for (block, from, to) in moves(problem, floorplan) {
        let along_axes = (to.x - from.x).abs() + (to.y - from.y).abs();
        let share = if along_axes > 0.0 {
            distance(from, to) / along_axes
        } else {
            1.0
        };
        gradient.add_anchor(block, from, price * share);
    }
}

fn tracker(on_grid: &GridProblem, price: Price) -> Option<Box<dyn Tracker>> {
    let (start, blocks) = (
        &on_grid.problem.constraints.start,
        on_grid.problem.design.blocks.len(),
    );
    let earlier = |block: u32| Some(start.get(&BlockId(block))?.pose.rect.centre());
    let tracker = Displacement {
        price,
        unit: on_grid.grid.unit,
        common: start.len() as f64,
        earlier: (0..blocks as u32).map(earlier).collect(),
        distances: Journal::new(vec![0.0; blocks]),
        total: Staged::new(0.0),
    };
    (!start.is_empty()).then(|| Box::new(tracker) as _)
}

#[derive(Clone)]
struct Displacement {
    price: Price,
    unit: f64,
    common: f64,
    earlier: Arc<[Option<Point>]>,
    distances: Journal<f64>,
    total: Staged<f64>,
}

impl Tracker for Displacement {
    fn update(&mut self, placement: &Placement) {
        for (block, _) in placement.places.changes() {
            if let Some(from) = self.earlier[block] {
                let [x, y] = (placement.places[block].centre).map(|at| f64::from(at) * self.unit);
                let distance = distance(from, Point { x, y });
                self.total.now += distance - self.distances[block];
                self.distances.set(block, distance);
            }
        }
    }

    fn cost(&self) -> f64 {
        self.price.cost(self.total.now / self.common)
    }

    fn commit(&mut self) {
        self.distances.commit();
        self.total.commit();
    }

    fn undo(&mut self) {
        self.distances.undo();
        self.total.undo();
    }
}
