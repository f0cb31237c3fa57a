//! What a search hands back.

use super::annealer::outranks;
use crate::model::Problem;
use crate::result::{Floorplan, Sample, evaluate};

/// What a search found. The floorplan is the least illegal one if none was legal.
pub struct Outcome {
    pub floorplan: Floorplan,
    /// How the search rated it.
    pub best: Sample,
    /// The moves that were evaluated.
    pub moves: u64,
    pub history: Vec<Sample>,
}

impl Outcome {
    /// A legal floorplan that was found in one go.
    pub(super) fn found(problem: &Problem, floorplan: Floorplan, moves: u64) -> Self {
        let metrics = evaluate(problem, &floorplan);
        let best = Sample {
            moves,
            cost: metrics.cost,
            hpwl: metrics.hpwl,
            area: metrics.area,
            power: metrics.power,
            ..Sample::default()
        };
        Self {
            floorplan,
            best,
            moves,
            history: vec![best],
        }
    }

    pub(super) fn is_legal(&self) -> bool {
        self.best.overflow == 0.0
    }

    /// Takes a legal variant of the floorplan if it is cheaper.
    pub(super) fn offer(&mut self, problem: &Problem, variant: Floorplan) {
        let [before, after] = [&self.floorplan, &variant].map(|plan| evaluate(problem, plan));
        if after.cost < before.cost {
            self.floorplan = variant;
            // The rating may hold forecasts that the floorplan does not show yet.
            self.best.cost += after.cost - before.cost;
            (self.best.hpwl, self.best.power) = (after.hpwl, after.power);
        }
    }

    /// The better floorplan of two searches, with the moves and the history of both.
    pub(super) fn merge(mut self, later: Self) -> Self {
        self.history
            .extend(later.history.into_iter().map(|sample| Sample {
                moves: self.moves + sample.moves,
                ..sample
            }));
        self.moves += later.moves;
        if outranks(&later.best, &self.best) {
            (self.floorplan, self.best) = (later.floorplan, later.best);
        }
        self
    }
}
