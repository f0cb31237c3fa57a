//! The progress bar of a search. It is silent unless standard error is a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::interrupt;
use crate::render::figures::quantity;
use crate::search::{Control, Progress};

const STEPS: u64 = 1000;
const TEMPLATE: &str = "{bar:24} {percent:>3}%  {eta} left  {wide_msg}";

/// Runs `search` with a progress bar, and with Ctrl-C as its signal to stop.
pub fn watch<T>(threads: usize, quiet: bool, search: impl FnOnce(Control) -> T) -> T {
    let bar = match quiet {
        true => ProgressBar::hidden(),
        false => ProgressBar::new(STEPS).with_finish(ProgressFinish::AndClear),
    };
    bar.set_style(ProgressStyle::with_template(TEMPLATE).expect("the template is well formed"));
    let show = |progress: &Progress| {
        bar.set_message(best_figures(progress));
        bar.set_position((progress.done * STEPS as f64) as u64);
    };
    search(Control {
        threads,
        stop: Some(interrupt::watch()),
        on_progress: Some(&show),
        ..Control::default()
    })
}

fn best_figures(Progress { best, .. }: &Progress) -> String {
    let mut text = format!("wire {}", quantity(best.hpwl));
    if let Some(power) = best.power {
        text += &format!("  power {}", quantity(power));
    }
    if best.overflow > 0.0 {
        text += "  (not yet legal)";
    }
    text
}
