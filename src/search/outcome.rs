//! What a stage of the search hands back.

use crate::anneal::Tally;
use crate::floorplan::Floorplan;
use crate::model::Problem;
use crate::objective::{Sample, evaluate};
use crate::result::{Rank, Scope};

/// A floorplan, with the measures by which it is ranked.
#[derive(Clone)]
pub struct Candidate {
    pub floorplan: Floorplan,
    pub rating: Sample,
    /// The text of the tree that it came from, if any.
    pub tree: Option<String>,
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
            power_network_hpwl: (metrics.power_network_hpwl)
                .filter(|_| problem.settings.weights.power_network > 0.0),
            overflow,
            ..Sample::default()
        };
        Self::new(floorplan, rating)
    }

    /// The same, but the checker decides whether it is well placed. If not, it overflows at least a little.
    pub fn checked(problem: &Problem, floorplan: Floorplan, overflow: f64) -> Self {
        let overflow = match Scope::Placement.check(problem, &floorplan).is_empty() {
            true => 0.0,
            false => overflow.max(f64::MIN_POSITIVE),
        };
        Self::evaluated(problem, floorplan, overflow)
    }

    pub fn new(floorplan: Floorplan, rating: Sample) -> Self {
        Self {
            floorplan,
            rating,
            tree: None,
        }
    }

    pub fn with_tree(self, tree: Option<String>) -> Self {
        Self { tree, ..self }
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
    /// Whether the best floorplan has had its refinement.
    pub is_refined: bool,
    /// The name of the engine that found it.
    pub engine: &'static str,
}

/// The moves and the history of a stage that is still running.
#[derive(Default)]
pub struct Trace {
    pub moves: u64,
    pub history: Vec<Sample>,
}

impl Trace {
    /// Adds a temperature step, and returns its sample.
    pub fn record(&mut self, rating: Sample, temperature: f64, tally: Tally) -> Sample {
        self.moves += tally.priced;
        let sample = Sample {
            moves: self.moves,
            temperature,
            acceptance: tally.acceptance(),
            ..rating
        };
        self.history.push(sample);
        sample
    }
}

impl Outcome {
    pub fn new(best: Candidate, moves: u64, history: Vec<Sample>) -> Self {
        Self {
            best,
            moves,
            history,
            cost_before_legalisation: None,
            is_refined: false,
            engine: "",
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
            (self.best, self.is_refined, self.engine) =
                (later.best, later.is_refined, later.engine);
        }
        self
    }
}
