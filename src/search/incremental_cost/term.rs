//! What a cost term beyond wirelength, power and area must do.

use super::placement::Placement;
use crate::result::Sample;

/// A term may borrow from the instance, which lives for `'a`.
pub trait Term<'a>: Send + Sync {
    /// Follows the changes in the placement's journals. The first call sees every block change.
    fn update(&mut self, placement: &Placement);

    /// The term's share of the contract's `cost`, as of the last update.
    fn cost(&self) -> f64;

    fn commit(&mut self);

    /// Returns to the last commit, whether or not there has been an update since.
    fn undo(&mut self);

    /// Adds the term's metric to the search's history.
    fn record(&self, _sample: &mut Sample) {}

    fn duplicate(&self) -> Box<dyn Term<'a> + 'a>;
}

impl<'a> Clone for Box<dyn Term<'a> + 'a> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
