//! How a caller steers and watches a search.

use std::sync::atomic::AtomicBool;

use crate::result::Sample;

/// What a search needs beyond the problem. Only `stop` can change the result.
#[derive(Clone, Copy, Default)]
pub struct Control<'a> {
    /// The most threads to use; 0 means one per core.
    pub threads: usize,
    /// Once this is set, the search returns its best floorplan so far.
    pub stop: Option<&'a AtomicBool>,
    pub on_progress: Option<&'a (dyn Fn(&Progress) + Sync)>,
}

/// A report from a running search.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The share of the schedule that is done, from 0 to 1.
    pub done: f64,
    /// The best floorplan so far, legal ones first.
    pub best: Sample,
}
