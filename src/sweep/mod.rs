//! Many runs from one file: doing those that are missing, and gathering the figures of all.
//!
//! The folder is the only state. A run is done when its own folder holds a record of the same
//! inputs, so any process on any machine can do any run, and any can collect them.

pub mod analyses;
mod collect;
mod job;
mod local;
mod lock;
mod outcome;
mod record;
mod slurm;

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

pub use collect::{Collected, Presentation, collect};
pub use job::{Job, has_runs};
pub use local::Shard;
pub use lock::Lock;
pub use outcome::{Outcome, Status, Tally};
pub use slurm::Slurm;

use crate::atomic;
use crate::error::{Result, Warning};
use crate::formats::sweep::Sweep;

/// A sweep at work in its folder.
#[derive(Clone, Copy)]
pub struct Session<'a> {
    pub sweep: &'a Sweep,
    pub folder: &'a Path,
    /// The most threads to use on this machine.
    pub threads: usize,
    /// Once this is set, unfinished runs are given up.
    pub stop: &'a AtomicBool,
    pub on_event: &'a (dyn Fn(Event) + Sync),
}

pub enum Event<'a> {
    /// So many runs are about to be done, or found to be done.
    Started {
        runs: usize,
    },
    /// A run has ended now, or was found to be done.
    Ended {
        name: &'a str,
        outcome: &'a Outcome,
        was_done: bool,
    },
    Warning(&'a Warning),
    Note(&'a str),
}

impl Session<'_> {
    /// Refuses a sweep none of whose runs can be read, with the error of the first.
    pub fn check_inputs(&self, shard: Shard) -> Result<()> {
        let load = |run| self.sweep.config(run)?.load().map(drop);
        // Starting with a run of its own spares a shard the reading of another design.
        let mut others = shard.runs(self.sweep).take(1).chain(0..self.sweep.runs());
        match others.any(|run| load(run).is_ok()) {
            true => Ok(()),
            false => load(0),
        }
    }

    /// Waits until no other sweep is at work in the folder. `None` means that this one was stopped.
    pub fn claim_folder(&self) -> Result<Option<Lock>> {
        atomic::prepare_folder(self.folder)?;
        if let Some(lock) = Lock::try_take(self.folder)? {
            return Ok(Some(lock));
        }
        let folder = self.folder.display();
        self.note(&format!("waiting for another sweep in {folder}"));
        Lock::wait(self.folder, self.stop)
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn note(&self, text: &str) {
        (self.on_event)(Event::Note(text));
    }
}
