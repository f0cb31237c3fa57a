//! How a caller steers and watches a search.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::result::{Floorplan, Sample};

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
    /// Whether the work already runs in a pool that it is to share.
    pub(crate) is_pooled: bool,
}

type OnStep<'a> = &'a (dyn Fn(&Sample, &Floorplan) + Sync);

impl Control<'_> {
    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
    }

    /// Runs `work` with as many threads as it can use and the caller allows.
    pub(crate) fn in_pool<T: Send>(&self, useful: usize, work: impl FnOnce() -> T + Send) -> T {
        if self.is_pooled {
            return work();
        }
        let allowed =
            NonZero::new(self.threads).or_else(|| std::thread::available_parallelism().ok());
        let threads = allowed.map_or(1, NonZero::get).min(useful);
        match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
            Ok(pool) => pool.install(work),
            Err(_) => work(),
        }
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
