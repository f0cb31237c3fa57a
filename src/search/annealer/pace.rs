//! How many moves each temperature step gets.

use std::time::Instant;

use crate::model::SearchSettings;

/// The share of a time limit that the schedule fills. The rest is for recovery and the last pass.
const SHARE_OF_LIMIT: f64 = 0.9;

/// The moves of the first step under a time limit, which measure the speed.
const PROBE: f64 = 200.0;

pub enum Pace {
    /// This many moves over the whole schedule.
    Moves(f64),
    /// As many as fill the time.
    Clock {
        began: Instant,
        seconds: f64,
        last_step: Option<(f64, f64)>,
    },
}

impl Pace {
    pub fn new(moves: f64, settings: &SearchSettings) -> Self {
        match settings.time_limit {
            Some(seconds) => Self::Clock {
                began: Instant::now(),
                seconds,
                last_step: None,
            },
            None => Self::Moves(moves * settings.effort),
        }
    }

    /// The moves of step `step` of `steps`, counted from 0.
    pub fn next(&mut self, step: usize, steps: usize) -> f64 {
        self.span(step, 1, steps)
    }

    /// The moves of `count` steps together, from `step` on.
    pub fn span(&mut self, step: usize, count: usize, steps: usize) -> f64 {
        match self {
            Self::Moves(moves) => *moves / steps as f64 * count as f64,
            Self::Clock {
                began,
                seconds,
                last_step,
            } => {
                let now = began.elapsed().as_secs_f64();
                let end = *seconds * SHARE_OF_LIMIT;
                let allowed = ((end - now) / steps.saturating_sub(step).max(1) as f64)
                    .max(*seconds * 0.1 / steps as f64);
                let each = last_step.map_or(PROBE, |(then, moves)| {
                    (moves * allowed / (now - then).max(1e-6)).max(1.0)
                });
                let moves = each * count as f64;
                *last_step = Some((now, moves));
                moves
            }
        }
    }

    pub fn is_overdue(&self) -> bool {
        matches!(self, Self::Clock { began, seconds, .. } if began.elapsed().as_secs_f64() > *seconds)
    }
}
