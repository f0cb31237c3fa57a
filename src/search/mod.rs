//! From a problem to a floorplan.

mod annealer;
mod assemble;
mod b_star_tree;
mod control;
mod exhaustive;
mod footprint;
mod global_placement;
mod grid;
mod incremental_cost;
mod instance;
mod island_partitioning;
#[cfg(feature = "kernels")]
pub mod kernels;
mod legalisation;
mod mend;
mod outcome;
mod paper;
mod polish_expression;
mod refinement;
mod skyline;
mod slicing_tree;
mod strategy;
#[cfg(test)]
mod testing;
mod timing_closure;

#[cfg(test)]
mod tests;

pub use control::{Control, Progress};
pub use outcome::Outcome;

use crate::model::{Preset, Problem};
use crate::timing::{self, ClosureOptions};

pub fn plan(problem: &Problem, control: Control) -> Outcome {
    let is_paper = problem.settings.search.preset == Preset::Paper;
    let mut outcome = match is_paper {
        true => legalisation::search(problem, control, paper::search),
        false => legalisation::search(problem, control, strategy::search),
    };
    outcome.floorplan = match (timing::applies(problem), is_paper) {
        (_, false) => mend::last_pass(problem, outcome.floorplan, control),
        (false, true) => outcome.floorplan,
        (true, true) => timing::close(
            problem,
            outcome.floorplan,
            ClosureOptions::for_result(problem),
        ),
    };
    outcome
}
