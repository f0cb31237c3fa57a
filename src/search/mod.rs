//! From a problem to a floorplan.

mod anneal;
mod assemble;
mod bstar;
mod control;
mod cost;
mod dice;
mod finish;
mod footprint;
mod grid;
mod instance;
mod islands;
mod journal;
mod paper;
mod slicing;
mod strategy;
#[cfg(test)]
mod testing;

pub use control::{Control, Progress};

use crate::model::{Preset, Problem};
use crate::result::{Floorplan, Sample};
use instance::Instance;

/// What a search found. The floorplan is the least illegal one if none was legal.
pub struct Outcome {
    pub floorplan: Floorplan,
    /// How the search rated it.
    pub best: Sample,
    /// The moves that were evaluated.
    pub moves: u64,
    pub history: Vec<Sample>,
}

pub fn plan(problem: &Problem, control: Control) -> Outcome {
    let instance = Instance::new(problem);
    if problem.settings.search.preset == Preset::Paper {
        return paper::search(&instance, control);
    }
    let mut outcome = strategy::search(&instance, control);
    outcome.floorplan =
        crate::timing::close_search(problem, outcome.floorplan, control.is_stopped());
    outcome.floorplan = finish::refine(problem, outcome.floorplan, control);
    outcome
}
