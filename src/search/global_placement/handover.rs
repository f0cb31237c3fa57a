//! First the drafts, then an annealer, on one clock and one progress bar.

use std::time::Instant;

use super::budget::share_of_time;
use super::evolution::place;
use super::state::GlobalPlacement;
use crate::search::annealer::{Encoding, Schedule, anneal};
use crate::search::instance::Instance;
use crate::search::mend::mend;
use crate::search::refinement::round_seconds;
use crate::search::{Control, Outcome, Progress};

/// Under a time limit, this many rounds of the last pass are set aside, which only a large design
/// notices. The search keeps at least that share.
const RESERVED_ROUNDS: f64 = 2.0;
const LEAST_SHARE: f64 = 0.5;

/// Anneals the floorplans that `start` makes of the best drafts.
pub fn anneal_drafts<'a, L: Encoding<'a>>(
    instance: &'a Instance<'a>,
    start: impl Fn(&GlobalPlacement) -> L + Sync,
    schedule: &Schedule,
    control: Control,
) -> Outcome {
    let began = Instant::now();
    let share = share_of_time(instance);
    let mut settings = instance.problem.settings.search;
    let reserve = RESERVED_ROUNDS * round_seconds(instance.problem);
    let limit = (settings.time_limit).map(|seconds| (seconds - reserve).max(seconds * LEAST_SHARE));
    settings.time_limit = limit.map(|seconds| seconds * share);
    let drafts = stage(control, 0.0, share, |control| {
        place(instance, &settings, control)
    });
    settings.time_limit = limit.map(|seconds| (seconds - began.elapsed().as_secs_f64()).max(0.0));
    let start = |chain: usize| start(&drafts[chain % drafts.len()]);
    let mend = |best, near_misses| mend(instance.problem, best, near_misses, control);
    stage(control, share, 1.0, |control| {
        anneal(start, mend, schedule, &settings, control)
    })
}

/// Runs `work`, whose progress counts as that from `from` to `to` of the whole.
fn stage<T>(control: Control, from: f64, to: f64, work: impl FnOnce(Control) -> T) -> T {
    let report = |progress: &Progress| {
        if let Some(report) = control.on_progress {
            report(&Progress {
                done: from + (to - from) * progress.done,
                ..*progress
            });
        }
    };
    work(Control {
        on_progress: Some(&report),
        ..control
    })
}
