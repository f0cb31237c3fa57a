//! What a cost term consists of.

use super::metrics::Metrics;
use super::tracker::{GridProblem, Tracker};
use crate::floorplan::Floorplan;
use crate::model::{Pin, Point, Problem};

pub struct Term {
    /// Its key in `[weights]`.
    pub key: &'static str,
    /// One sentence, for the schema and the reference.
    pub description: &'static str,
    /// The scale of a metric that can be zero. See [`Price`].
    pub scale: Option<fn(&Problem) -> f64>,
    /// Why the problem cannot have a weight on this term, if it cannot.
    pub refusal: fn(&Problem) -> Option<Refusal>,
    /// The plain value: fills in the term's metrics, from scratch.
    pub measure: fn(&Problem, &Floorplan, &mut Metrics),
    /// The metric that is priced, if the problem has it.
    pub metric: fn(&Problem, &Metrics) -> Option<f64>,
    pub tracking: Tracking,
    /// There is none if sliding a block a little leaves the metric as it is.
    pub gradient: Option<AddGradient>,
}

/// A cause, and what to do about it.
pub type Refusal = (&'static str, &'static str);

/// Adds the metric's gradient at a floorplan, times the given cost of one unit of the metric.
type AddGradient = fn(&Problem, &Floorplan, f64, &mut dyn Gradient);

type BuildTracker = fn(&GridProblem, Price) -> Option<Box<dyn Tracker>>;

/// How the annealer follows a term from move to move.
pub enum Tracking {
    /// The tree reports the metric, and the incremental cost prices it directly. The three main
    /// terms are tracked so, since most moves are refused on them alone.
    ByRepresentation,
    /// By a tracker that agrees with the plain value, up to the grid's rounding.
    Exact(BuildTracker),
    /// By a tracker of a cheaper metric that rises and falls with the plain one.
    Estimate(BuildTracker),
}

/// The cost near one floorplan, as nets whose half perimeters are priced. Refinement minimises it.
pub trait Gradient {
    /// Without `has_offsets` the pins lie at their blocks' centres.
    fn add_net(&mut self, pins: &[Pin], has_offsets: bool, price: f64);

    /// A net from a block's centre to a fixed point.
    fn add_anchor(&mut self, block: usize, point: Point, price: f64);
}

impl Term {
    pub fn weight(&self, problem: &Problem) -> f64 {
        problem.settings.weights.get(self.key)
    }

    pub fn price(&self, problem: &Problem) -> Price {
        Price {
            weight: self.weight(problem),
            scale: self.scale.map(|scale| scale(problem)),
        }
    }
}

/// What a metric costs: weight × ln(metric), or with a scale weight × ln(1 + metric / scale).
/// The terms with a scale make up `extra_cost`.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    pub weight: f64,
    scale: Option<f64>,
}

impl Price {
    pub fn scaled(weight: f64, scale: f64) -> Self {
        let scale = Some(scale);
        Self { weight, scale }
    }

    pub fn cost(self, metric: f64) -> f64 {
        match self.scale {
            Some(scale) => self.weight * libm::log1p(metric / scale),
            None if metric == 0.0 => 0.0,
            None => self.weight * libm::log(metric),
        }
    }

    /// The derivative of [`cost`](Self::cost).
    pub fn slope(self, metric: f64) -> f64 {
        match self.scale.unwrap_or(0.0) + metric {
            base if base > 0.0 => self.weight / base,
            _ => 0.0,
        }
    }
}

/// For a term whose model has only one die.
pub fn refuse_stacks(problem: &Problem) -> Option<Refusal> {
    let refusal = (
        "this term cannot yet be weighed on a stack",
        "leave it out, or plan one die",
    );
    problem.is_stacked().then_some(refusal)
}
