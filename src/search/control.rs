//! How a caller steers and watches a search.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::floorplan::Floorplan;
use crate::objective::Sample;

/// What a search needs beyond the problem. Only `stop` can change the result.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Control<'a> {
    /// The most threads to use; 0 means one per core.
    pub threads: usize,
    /// Once this is set, the search returns its best floorplan so far.
    pub stop: Option<&'a AtomicBool>,
    /// Called now and then, from any thread.
    pub on_progress: Option<&'a (dyn Fn(&Progress) + Sync)>,
    /// Is shown the leading floorplan after each temperature step. It need not be legal.
    pub on_step: Option<OnStep<'a>>,
}

pub(super) type OnStep<'a> = &'a (dyn Fn(&Sample, &Floorplan) + Sync);

impl Control<'_> {
    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
    }
}

/// A report from a running search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the schedule that is done, from 0 to 1.
    pub done: f64,
    /// The best floorplan so far, legal ones first.
    pub best: Sample,
}
