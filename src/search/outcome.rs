//! What a stage of the search hands back.

use crate::floorplan::Floorplan;
use crate::model::Problem;
use crate::objective::{Sample, evaluate};
use crate::result::Rank;

/// A floorplan, with the measures by which it is ranked.
#[derive(Clone)]
pub struct Candidate {
    pub floorplan: Floorplan,
    pub rating: Sample,
}

impl Candidate {
    /// A floorplan that overflows by so much, rated by the plain evaluator.
    pub fn evaluated(problem: &Problem, floorplan: Floorplan, overflow: f64) -> Self {
        let metrics = evaluate(problem, &floorplan);
        let rating = Sample {
            cost: metrics.cost,
            hpwl: metrics.hpwl,
            area: metrics.area,
            power: metrics.power,
            overflow,
            ..Sample::default()
        };
        Self { floorplan, rating }
    }

    pub fn rank(&self) -> Rank {
        self.rating.rank()
    }

    pub fn is_legal(&self) -> bool {
        self.rank().is_legal()
    }
}

/// What a search found, and how.
pub struct Outcome {
    /// The least illegal candidate, if none was legal.
    pub best: Candidate,
    /// How many moves were priced.
    pub moves: u64,
    pub history: Vec<Sample>,
    /// What the latest floorplan cost before it was legalised, if it had to be.
    pub cost_before_legalisation: Option<f64>,
}

impl Outcome {
    pub fn new(best: Candidate, moves: u64, history: Vec<Sample>) -> Self {
        Self {
            best,
            moves,
            history,
            cost_before_legalisation: None,
        }
    }

    /// A legal floorplan that was found without annealing.
    pub fn found(problem: &Problem, floorplan: Floorplan) -> Self {
        let best = Candidate::evaluated(problem, floorplan, 0.0);
        let history = vec![best.rating];
        Self::new(best, 0, history)
    }

    /// The better candidate of two searches, with the moves and the history of both.
    pub fn merge(mut self, later: Self) -> Self {
        let continued = |sample: Sample| Sample {
            moves: self.moves + sample.moves,
            ..sample
        };
        (self.history).extend(later.history.into_iter().map(continued));
        self.moves += later.moves;
        self.cost_before_legalisation = later.cost_before_legalisation;
        if later.best.rank() < self.best.rank() {
            self.best = later.best;
        }
        self
    }
}
