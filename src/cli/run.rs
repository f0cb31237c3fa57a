//! `voltplan run`

use std::path::PathBuf;

use super::options::{Input, Verbosity, choices};
use super::{Status, interrupt, summary, terminal};
use crate::api::{self, AnimationFormat, RunOptions};
use crate::error::{Error, Result};
use crate::floorplan::Violation;
use crate::render::figures::grouped;
use crate::result::Scope;
use crate::run::Finished;

const EXAMPLES: &str = "\
Examples:
  voltplan run
  voltplan run configs/n100-hard.toml --set voltage.islands=6 --seed 3
  voltplan run chip.blocks --set design.power=chip.csv --set outline.whitespace=0.15

Ctrl-C ends the search and writes the best floorplan so far.";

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
    animate: Option<AnimationFormat>,

    #[command(flatten)]
    verbosity: Verbosity,
}

choices!(AnimationFormat {
    Svg => "svg",
    Gif => "gif",
});

pub fn execute(mut args: Args) -> Result<Status> {
    let seed = args.seed.map(|seed| format!("search.seed={seed}"));
    args.input.set.extend(seed);
    let options = RunOptions {
        input: args.input.into(),
        out: args.out,
        threads: args.threads.unwrap_or(0),
        animation: args.animate,
    };
    let finished = api::run(&options, &args.verbosity.console())?;
    report(&finished, args.verbosity)
}

/// Tells how a run ended, and where its result is.
fn report(finished: &Finished, verbosity: Verbosity) -> Result<Status> {
    let Finished {
        plan,
        violations,
        folder,
        ..
    } = finished;
    if interrupt::happened() {
        terminal::note("interrupted: this is the best floorplan so far");
    }
    let losses = plan.floorplan.lost_by_frozen_blocks(&plan.problem);
    let warnings = losses
        .into_iter()
        .map(|loss| Error::new(loss).into_warning());
    terminal::warnings(&Vec::from_iter(warnings));
    terminal::outdated(&finished.outdated);
    let mut table = summary::of_finished(finished);
    let (moves, seconds) = (grouped(plan.run.moves as f64, 0), plan.run.seconds);
    let search = format!("{moves} moves in {seconds:.1} s, seed {}", plan.run.seed);
    table.row("search", search);
    table.row("written to", folder.display());
    summary::print(&table, &plan.metrics, verbosity)?;
    if !violations.is_empty() {
        terminal::first_violations(violations);
        let remedy = if interrupt::happened() {
            "With `search.time_limit`, a short run cools down in time."
        } else if violations.iter().all(Violation::is_late)
            && plan.problem.settings.stack.via_delay > 0.0
        {
            "A longer `timing.cycle_time` or a shorter `stack.via_delay` may help."
        } else if violations
            .iter()
            .any(|own| matches!(own, Violation::NoRoomForVias { .. }))
        {
            "A finer `stack.via_pitch` or a roomier outline may help."
        } else if violations.iter().all(Violation::is_late) {
            "A longer `timing.cycle_time` or a higher `search.effort` may help."
        } else if violations.iter().all(|own| Scope::of(own) == Scope::Heat) {
            "A better package, a higher `weights.power` or a roomier outline may help."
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
