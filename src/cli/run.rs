//! `voltplan run`

use std::path::{Path, PathBuf};

use super::options::{Input, Verbosity};
use super::{Status, interrupt, progress, summary, terminal};
use crate::atomic;
use crate::error::{Error, Result};
use crate::render::Recording;
use crate::render::figures::grouped;
use crate::result::Violation;
use crate::run::{self, Finished};
use crate::search::Control;

const EXAMPLES: &str = "\
Examples:
  voltplan run
  voltplan run configs/n100-hard.toml --set voltage.islands=6 --seed 3
  voltplan run chip.blocks --set design.power=chip.csv --set outline.whitespace=0.15

Ctrl-C ends the search and writes the best floorplan so far.";

/// The violations of a failed run that are shown. `check` lists them all.
const MOST_VIOLATIONS: usize = 5;

/// Plan a design, check the result, and write it with its pictures
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The folder for the result [default: out/<name>]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    /// The seed of the search; short for --set search.seed=N
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// The most threads to use; the result does not depend on it [default: one per core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,

    /// Record the annealing as animation.svg, which plays in a browser, or as animation.gif
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "svg")]
    animate: Option<Film>,

    #[command(flatten)]
    verbosity: Verbosity,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Film {
    Svg,
    Gif,
}

impl Film {
    fn write(self, recording: Recording, finished: &Finished) -> Result<()> {
        let animation = recording.finish(&finished.plan);
        let (name, content) = match self {
            Self::Svg => ("animation.svg", animation.svg().into_bytes()),
            Self::Gif => ("animation.gif", animation.gif().map_err(Error::new)?),
        };
        atomic::write(&finished.folder.join(name), content)
    }
}

pub fn execute(mut args: Args) -> Result<Status> {
    let seed = args.seed.map(|seed| format!("search.seed={seed}"));
    args.input.set.extend(seed);
    let loaded = args.input.load()?;
    let out = (args.out).unwrap_or_else(|| Path::new("out").join(&loaded.name));
    let threads = args.threads.unwrap_or(0);
    let recording = Recording::default();
    let record = |sample: &_, floorplan: &_| recording.add(sample, floorplan);
    let finished = progress::watch(threads, args.verbosity.quiet, |control| {
        let on_step = args.animate.map(|_| &record as _);
        run::execute(&loaded.problem, Control { on_step, ..control }, &out)
    })?;
    if let Some(film) = args.animate {
        film.write(recording, &finished)?;
    }
    report(&finished, args.verbosity)
}

/// Tells how a run ended, and where its result is.
pub fn report(finished: &Finished, verbosity: Verbosity) -> Result<Status> {
    let Finished {
        plan,
        violations,
        folder,
        ..
    } = finished;
    if interrupt::happened() {
        terminal::note("interrupted: this is the best floorplan so far");
    }
    let mut table = summary::of_finished(finished);
    let (moves, seconds) = (grouped(plan.run.moves as f64, 0), plan.run.seconds);
    let search = format!("{moves} moves in {seconds:.1} s, seed {}", plan.run.seed);
    table.row("search", search);
    table.row("written to", folder.display());
    summary::print(&table, &plan.metrics, verbosity)?;
    if !violations.is_empty() {
        first_violations(violations);
        let is_late =
            |violation: &Violation| matches!(violation, Violation::MissedCycleTime { .. });
        let remedy = if interrupt::happened() {
            "With `search.time_limit`, a short run cools down in time."
        } else if violations.iter().all(is_late) {
            "A longer `timing.cycle_time` or a higher `search.effort` may help."
        } else {
            "A roomier outline or a higher `search.effort` may help."
        };
        terminal::note(format_args!(
            "no legal floorplan was found; the nearest miss is in {}. {remedy}",
            folder.display()
        ));
    } else if let Some(verdict) = plan.goal_verdict().filter(|_| !plan.meets_goal()) {
        terminal::note(format_args!(
            "the goal was {verdict}; this is the nearest floorplan. \
             More islands, a roomier outline or a higher `search.effort` may help."
        ));
    }
    Ok(Status::of(violations.is_empty() && plan.meets_goal()))
}

pub fn first_violations(violations: &[Violation]) {
    terminal::violations(&violations[..violations.len().min(MOST_VIOLATIONS)]);
}
