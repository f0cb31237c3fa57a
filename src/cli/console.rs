//! Shows a command's warnings, and the progress bar of its search if standard error is a terminal.

use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use super::{interrupt, terminal};
use crate::api::Observer;
use crate::error::Warning;
use crate::render::figures::quantity;
use crate::search::{Control, Progress};

const STEPS: u64 = 1000;
const TEMPLATE: &str = "{bar:16} {percent:>3}%  {wide_msg}";
const REDRAW: Duration = Duration::from_millis(200);
/// Before this share of the work is done, the time left cannot be estimated.
const LEAST_DONE: f64 = 0.02;

#[derive(Default)]
pub struct Console {
    /// Whether the progress bar is hidden.
    pub quiet: bool,
}

impl Observer for Console {
    fn warnings(&self, warnings: &[Warning]) {
        terminal::warnings(warnings);
    }

    /// Ctrl-C stops the search.
    fn search<T>(&self, search: impl FnOnce(Control) -> T) -> T {
        let bar = match self.quiet {
            true => ProgressBar::hidden(),
            false => ProgressBar::new(STEPS).with_finish(ProgressFinish::AndClear),
        };
        bar.set_style(ProgressStyle::with_template(TEMPLATE).expect("the template is well formed"));
        if !bar.is_hidden() {
            bar.enable_steady_tick(REDRAW);
        }
        let show = |progress: &Progress| {
            bar.set_message(time_left(bar.elapsed(), progress.done) + &best_figures(progress));
            bar.set_position((progress.done * STEPS as f64) as u64);
        };
        search(Control {
            stop: Some(interrupt::watch()),
            on_progress: Some(&show),
            ..Control::default()
        })
    }
}

fn time_left(elapsed: Duration, done: f64) -> String {
    match (LEAST_DONE..=1.0).contains(&done) {
        true => format!(
            "{:#} left  ",
            HumanDuration(elapsed.mul_f64(1.0 / done - 1.0))
        ),
        false => String::new(),
    }
}

fn best_figures(Progress { best, .. }: &Progress) -> String {
    let mut text = format!("wire {}", quantity(best.hpwl));
    if let Some(power) = best.power {
        text += &format!("  power {}", quantity(power));
    }
    if best.overflow > 0.0 {
        text += "  not legal yet";
    }
    text
}
