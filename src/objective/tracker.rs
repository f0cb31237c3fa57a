//! How a term follows the annealer's moves without being measured from scratch.

use super::placement::Placement;
use super::sample::Sample;
use crate::floorplan::grid::{Grid, Xy};
use crate::model::Problem;

/// What a tracker is built from. Lengths are in steps of the grid.
pub struct GridProblem<'a> {
    pub problem: &'a Problem,
    pub grid: Grid,
    /// The outline, unless it is free.
    pub outline: Option<Xy>,
    pub block_area: f32,
    /// The side of a typical block.
    pub side: f32,
    /// With a power file, the voltages to which the placement's supplies refer.
    pub voltages: Option<&'a [f64]>,
}

pub(crate) trait Tracker: CloneTracker + Send + Sync {
    /// Follows the changes in the placement's journals. The first call sees every block change.
    fn update(&mut self, placement: &Placement);

    /// The term's share of the cost, as of the last update.
    fn cost(&self) -> f64;

    fn commit(&mut self);

    /// Returns to the last commit, whether or not there has been an update since.
    fn undo(&mut self);

    /// Adds the term's metric to the search's history.
    fn record(&self, _sample: &mut Sample) {}
}

/// Lets a boxed tracker be cloned with the chain that owns it.
pub(crate) trait CloneTracker {
    fn clone_tracker(&self) -> Box<dyn Tracker>;
}

impl<T: Tracker + Clone + 'static> CloneTracker for T {
    fn clone_tracker(&self) -> Box<dyn Tracker> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Tracker> {
    fn clone(&self) -> Self {
        self.as_ref().clone_tracker()
    }
}
