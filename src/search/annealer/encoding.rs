//! What the annealer asks of a floorplan's representation, besides its moves.

use crate::anneal::Moves;
use crate::floorplan::Floorplan;
use crate::search::incremental_cost::IncrementalCost;
use crate::search::schedule::Parameters;

/// A floorplan as a tree, with a cost that follows each of its moves.
pub trait Encoding<'a>: Moves + Clone + Send + Sync {
    /// Prepares for a temperature step, and returns its temperature in units of cost.
    fn begin_step(&mut self, parameters: &Parameters) -> f32;

    fn cost(&self) -> &IncrementalCost<'a>;

    fn cost_mut(&mut self) -> &mut IncrementalCost<'a>;

    fn floorplan(&self) -> Floorplan;

    /// The tree as a result records it.
    fn text(&self) -> String;
}
