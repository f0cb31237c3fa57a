//! From a problem to a floorplan.

mod anneal;
mod assemble;
mod bstar;
mod closure;
mod constrained;
mod control;
mod cost;
mod dice;
mod draft;
mod exhaustive;
mod finish;
mod footprint;
mod grid;
mod instance;
mod islands;
mod journal;
#[cfg(feature = "kernels")]
pub mod kernels;
mod mend;
mod outcome;
mod paper;
mod polish;
mod skyline;
mod slicing;
mod strategy;
#[cfg(test)]
mod testing;

#[cfg(test)]
mod tests;

pub use control::{Control, Progress};
pub use outcome::Outcome;

use crate::model::{Preset, Problem};
use crate::timing::{self, Latitude};

pub fn plan(problem: &Problem, control: Control) -> Outcome {
    let is_paper = problem.settings.search.preset == Preset::Paper;
    let mut outcome = match is_paper {
        true => constrained::search(problem, control, paper::search),
        false => constrained::search(problem, control, strategy::search),
    };
    outcome.floorplan = match (timing::applies(problem), is_paper) {
        (_, false) => mend::last_pass(problem, outcome.floorplan, control),
        (false, true) => outcome.floorplan,
        (true, true) => timing::close(problem, outcome.floorplan, Latitude::last_word(problem)),
    };
    outcome
}
