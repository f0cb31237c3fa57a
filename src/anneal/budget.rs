//! The work that a search may do.

use crate::model::Problem;

/// The seed of a search and the work that it may do. A stage gets a share of its caller's.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub seed: u64,
    /// The factor on the usual number of moves.
    pub effort: f64,
    /// The time limit, which overrules the effort.
    pub seconds: Option<f64>,
}

impl Budget {
    /// What the problem's settings allow for the whole run.
    pub fn of(problem: &Problem) -> Self {
        let search = &problem.settings.search;
        Self {
            seed: search.seed,
            effort: search.effort,
            seconds: search.time_limit,
        }
    }

    /// The budget with its effort and its time each multiplied by a factor.
    pub fn scaled(self, effort: f64, time: f64) -> Self {
        Self {
            effort: self.effort * effort,
            seconds: self.seconds.map(|seconds| seconds * time),
            ..self
        }
    }

    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}
