//! How many moves each temperature step gets.

use crate::search::context::Context;

/// The share of a time limit that the schedule fills. The rest is for reheating and refinement.
const SHARE_OF_LIMIT: f64 = 0.9;

/// The moves of the first step under a time limit, which measure the speed.
const FIRST_MOVES: f64 = 200.0;

/// Shares out the moves that the effort buys, or under a time limit as many as fill the time.
pub struct Pace<'c> {
    moves: f64,
    context: Context<'c>,
    /// When the last step began, and its moves.
    last_step: Option<(f64, f64)>,
}

impl<'c> Pace<'c> {
    /// `moves` are those of the whole schedule at effort 1.
    pub fn new(moves: f64, context: Context<'c>) -> Self {
        Self {
            moves: moves * context.budget.effort,
            context,
            last_step: None,
        }
    }

    /// The moves of the whole schedule, unless the clock decides them.
    pub fn total(&self) -> Option<f64> {
        self.context.budget.seconds.is_none().then_some(self.moves)
    }

    /// The moves of step `step` of `steps`, counted from 0.
    pub fn next(&mut self, step: usize, steps: usize) -> f64 {
        self.span(step, 1, steps)
    }

    /// The moves of `count` steps together, from `step` on.
    pub fn span(&mut self, step: usize, count: usize, steps: usize) -> f64 {
        let Some(seconds) = self.context.budget.seconds else {
            return self.moves / steps as f64 * count as f64;
        };
        let now = self.context.elapsed();
        let allowed = ((seconds * SHARE_OF_LIMIT - now) / steps.saturating_sub(step).max(1) as f64)
            .max(seconds * 0.1 / steps as f64);
        let each = self.last_step.map_or(FIRST_MOVES, |(then, moves)| {
            (moves * allowed / (now - then).max(1e-6)).max(1.0)
        });
        let moves = each * count as f64;
        self.last_step = Some((now, moves));
        moves
    }
}
