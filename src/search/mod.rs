//! From a problem to a floorplan.

mod control;

pub use control::{Control, Progress};

use crate::model::Problem;
use crate::result::{Floorplan, Sample};

/// What a search found. The floorplan is the least illegal one if none was legal.
pub struct Outcome {
    pub floorplan: Floorplan,
    /// The moves that were evaluated.
    pub moves: u64,
    pub history: Vec<Sample>,
}
