//! `voltplan run`

use std::path::{Path, PathBuf};

use super::options::{Input, Verbosity};
use super::{Status, interrupt, progress, summary, terminal};
use crate::error::Result;
use crate::render::figures::grouped;
use crate::run::{self, Finished};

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

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(mut args: Args) -> Result<Status> {
    let seed = args.seed.map(|seed| format!("search.seed={seed}"));
    args.input.set.extend(seed);
    let loaded = args.input.load()?;
    let out = (args.out).unwrap_or_else(|| Path::new("out").join(&loaded.name));
    let threads = args.threads.unwrap_or(0);
    let finished = progress::watch(threads, args.verbosity.quiet, |control| {
        run::execute(&loaded.problem, control, &out)
    })?;
    report(&finished, args.verbosity)
}

/// Tells how a run ended, and where its result is.
pub fn report(finished: &Finished, verbosity: Verbosity) -> Result<Status> {
    let Finished {
        plan,
        violations,
        folder,
    } = finished;
    if interrupt::happened() {
        terminal::note("interrupted: this is the best floorplan so far");
    }
    let mut table = summary::table(plan, violations.len());
    let (moves, seconds) = (grouped(plan.run.moves as f64, 0), plan.run.seconds);
    let search = format!("{moves} moves in {seconds:.1} s, seed {}", plan.run.seed);
    table.row("search", search);
    table.row("written to", folder.display());
    summary::print(&table, &plan.metrics, verbosity)?;
    if !violations.is_empty() {
        terminal::violations(&violations[..violations.len().min(MOST_VIOLATIONS)]);
        terminal::note(format_args!(
            "no legal floorplan was found; the nearest miss is in {}. \
             A roomier outline or a higher `search.effort` may help.",
            folder.display()
        ));
    }
    Ok(Status::of(violations.is_empty()))
}
