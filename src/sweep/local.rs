//! Doing runs on this machine's threads.

use std::str::FromStr;
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::{Event, Job, Lock, Session, Tally};
use crate::formats::sweep::Sweep;

/// Every `count`th run. Taking them in turn gives each shard a like mix of long and short ones.
#[derive(Clone, Copy)]
pub struct Shard {
    /// From 1.
    number: usize,
    count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };

    pub fn runs(self, sweep: &Sweep) -> impl ExactSizeIterator<Item = usize> + use<> {
        (self.number - 1..sweep.runs()).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(number, count): (&str, &str)| number.parse().ok().zip(count.parse().ok());
        match text.split_once('/').and_then(parse) {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/8"),
        }
    }
}

impl Session<'_> {
    /// Does the runs of `shard` that are not done, one to a thread, and counts how all have ended.
    pub fn run_locally(&self, shard: Shard) -> Tally {
        let runs = shard.runs(self.sweep);
        (self.on_event)(Event::Started { runs: runs.len() });
        let tally = Mutex::new(Tally::default());
        let on_event = &|event: Event| {
            if let Event::Ended { outcome, .. } = event {
                let mut tally = tally.lock().unwrap_or_else(PoisonError::into_inner);
                tally.add(outcome.status);
            }
            (self.on_event)(event);
        };
        let session = Session { on_event, ..*self };
        let workers = self.threads.min(runs.len());
        let queue = Mutex::new(runs);
        let next = || queue.lock().ok()?.next().filter(|_| !self.is_stopped());
        thread::scope(|scope| {
            for _ in 0..workers {
                scope.spawn(|| session.work(std::iter::from_fn(next), self.threads / workers));
            }
        });
        tally.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, runs: impl Iterator<Item = usize>, threads: usize) {
        // Runs that another process is doing wait until there is nothing else to do.
        let mut elsewhere = Vec::new();
        for run in runs {
            let job = Job::new(self, run);
            if job.skip_if_done() {
                continue;
            }
            match Lock::try_take(&job.folder) {
                Ok(Some(lock)) => job.execute(lock, threads),
                Ok(None) => elsewhere.push(run),
                Err(error) => job.fail(&error.to_string()),
            }
        }
        for job in elsewhere.into_iter().map(|run| Job::new(self, run)) {
            match Lock::wait(&job.folder, self.stop) {
                Ok(Some(lock)) => job.execute(lock, threads),
                Ok(None) => return,
                Err(error) => job.fail(&error.to_string()),
            }
        }
    }
}
