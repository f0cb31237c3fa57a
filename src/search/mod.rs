//! From a problem to a floorplan.

mod anneal;
mod assemble;
mod control;
mod cost;
mod dice;
mod finish;
mod footprint;
mod grid;
mod instance;
mod islands;
mod journal;
mod slicing;

pub use control::{Control, Progress};

use crate::model::Problem;
use crate::result::{Floorplan, Sample};
use instance::Instance;

/// What a search found. The floorplan is the least illegal one if none was legal.
pub struct Outcome {
    pub floorplan: Floorplan,
    /// The moves that were evaluated.
    pub moves: u64,
    pub history: Vec<Sample>,
}

pub fn plan(problem: &Problem, control: Control) -> Outcome {
    let mut outcome = slicing::search(&Instance::new(problem), control);
    outcome.floorplan =
        crate::timing::close_search(problem, outcome.floorplan, control.is_stopped());
    outcome.floorplan = finish::refine(problem, outcome.floorplan, control);
    outcome
}
