//! What the annealer asks of a representation.

use super::Climate;
use crate::result::Floorplan;
use crate::search::cost::Objective;
use crate::search::dice::Dice;

pub enum Verdict {
    /// The dice gave no valid move, and nothing has changed.
    NoMove,
    /// The move costs no more than the limit.
    Accept,
    Refuse,
}

/// A floorplan that can be changed a move at a time.
pub trait Landscape<'a>: Clone + Send + Sync {
    /// Prepares for a temperature step, and returns its temperature in units of cost.
    fn acclimatise(&mut self, climate: &Climate) -> f32;

    /// Makes a random move and evaluates it, but only as far as needed to refuse it. Unless there
    /// was no move, [`commit`](Self::commit) must follow an acceptance, and [`undo`](Self::undo) a refusal.
    fn try_move(&mut self, dice: &mut Dice, limit: f32) -> Verdict;

    fn commit(&mut self);

    fn undo(&mut self);

    fn objective(&self) -> &Objective<'a>;

    fn objective_mut(&mut self) -> &mut Objective<'a>;

    fn floorplan(&self) -> Floorplan;
}
