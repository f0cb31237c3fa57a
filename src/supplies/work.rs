//! A limit on the steps of a search, so that it ends in the same place on every machine.

/// The steps that are left.
pub struct Work(pub u64);

impl Work {
    /// Whether any are left afterwards.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.0 = self.0.saturating_sub(steps as u64);
        !self.is_spent()
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }
}
