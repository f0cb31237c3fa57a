//! What the annealer asks of a representation.

use super::Parameters;
use crate::anneal::Random;
use crate::result::Floorplan;
use crate::search::incremental_cost::IncrementalCost;

pub enum Verdict {
    /// The random gave no valid move, and nothing has changed.
    NoMove,
    /// The move costs no more than the limit.
    Accept,
    Refuse,
}

/// A floorplan that can be changed a move at a time.
pub trait Encoding<'a>: Clone + Send + Sync {
    /// Prepares for a temperature step, and returns its temperature in units of cost.
    fn begin_step(&mut self, parameters: &Parameters) -> f32;

    /// Makes a random move and evaluates it, but only as far as needed to refuse it. Unless there
    /// was no move, [`commit`](Self::commit) must follow an acceptance, and [`undo`](Self::undo) a refusal.
    fn try_move(&mut self, random: &mut Random, limit: f32) -> Verdict;

    fn commit(&mut self);

    fn undo(&mut self);

    fn cost(&self) -> &IncrementalCost<'a>;

    fn cost_mut(&mut self) -> &mut IncrementalCost<'a>;

    fn floorplan(&self) -> Floorplan;
}
