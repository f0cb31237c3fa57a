//! One bar for a whole sweep, with its failures and warnings above it.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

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
    /// The bar appears once the runs start.
    pub fn new(quiet: bool) -> Self {
        let bar = ProgressBar::hidden().with_finish(ProgressFinish::AndClear);
        bar.set_style(ProgressStyle::with_template(TEMPLATE).expect("the template is well formed"));
        Self {
            bar,
            quiet,
            seen: Mutex::default(),
        }
    }

    pub fn show(&self, event: Event) {
        let mut seen = self.seen();
        match event {
            Event::Started { .. } if self.quiet => {}
            Event::Started { runs } => {
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
                self.bar.set_length(runs as u64);
                self.bar.reset();
            }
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

    /// Removes the bar, and returns how many runs were done before.
    pub fn finish(self) -> usize {
        self.bar.finish_and_clear();
        self.seen().reused
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
