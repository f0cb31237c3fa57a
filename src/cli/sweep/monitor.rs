//! One bar for a whole sweep, with its failures and warnings above it.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::terminal;
use crate::sweep::{Event, Status, Tally};

const TEMPLATE: &str = "{bar:24} {human_pos}/{human_len} runs  {eta} left  {wide_msg}";
/// Of failures, and of warnings. `runs.csv` has every failure.
const MOST_SHOWN: usize = 10;

pub struct Monitor {
    bar: ProgressBar,
    quiet: bool,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    tally: Tally,
    reused: usize,
    warnings: BTreeSet<String>,
}

impl Monitor {
    pub fn new(runs: usize, quiet: bool) -> Self {
        let bar = match quiet {
            true => ProgressBar::hidden(),
            false => ProgressBar::new(runs as u64).with_finish(ProgressFinish::AndClear),
        };
        bar.set_style(ProgressStyle::with_template(TEMPLATE).expect("the template is well formed"));
        Self {
            bar,
            quiet,
            seen: Mutex::default(),
        }
    }

    /// Shows the bar before any run has ended.
    pub fn start(&self) {
        self.bar.tick();
    }

    pub fn show(&self, event: Event) {
        let mut seen = self.seen();
        match event {
            Event::Ended {
                name,
                outcome,
                was_done,
            } => {
                seen.tally.add(outcome.status);
                seen.reused += usize::from(was_done);
                if outcome.status != Status::Ok && seen.tally.not_ok() <= MOST_SHOWN {
                    let (status, reason) = (outcome.status.name(), &outcome.reason);
                    (self.bar)
                        .suspend(|| terminal::note(format_args!("{name}: {status}: {reason}")));
                }
                self.bar.set_message(seen.tally.to_string());
                self.bar.inc(1);
                if was_done {
                    self.bar.reset_eta();
                }
            }
            Event::Warning(warning) => {
                if seen.warnings.len() < MOST_SHOWN && seen.warnings.insert(warning.to_string()) {
                    (self.bar).suspend(|| terminal::warnings(std::slice::from_ref(warning)));
                }
            }
            Event::Note(_) if self.quiet => {}
            Event::Note(text) => self.bar.suspend(|| terminal::note(text)),
        }
    }

    /// Removes the bar. Returns how the runs ended, and how many of them were done before.
    pub fn finish(&self) -> (Tally, usize) {
        self.bar.finish_and_clear();
        let mut seen = self.seen();
        (std::mem::take(&mut seen.tally), seen.reused)
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
