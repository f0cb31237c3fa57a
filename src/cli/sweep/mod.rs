//! `voltplan sweep`

mod monitor;
mod presentation;

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;

use self::monitor::Monitor;
use self::presentation::PresentationArgs;
use super::{LAUNCHER, Status, interrupt, terminal};
use crate::api::{self, SweepControl, SweepInput, SweepOutcome};
use crate::error::{Error, Result, printable};
use crate::render::figures::count;
use crate::sweep::{self, Collected, Shard};

const EXAMPLES: &str = "\
Examples:
  voltplan sweep configs/sweeps/islands.toml --out out/islands
  voltplan sweep study.toml --set search.effort=0.1 --dry-run
  voltplan sweep study.toml --executor slurm -- --partition=short --time=30
  voltplan sweep study.toml --shard 2/8      and, after all eight, --collect
  voltplan sweep study.toml --width 3.3in --format pdf --columns hpwl,power --pivot voltage.islands --normalise

The same command resumes a sweep: it redoes only what is missing or has changed.";

/// Run every combination of a config's [sweep] table, and write tables and charts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A config with a [sweep] table
    file: PathBuf,

    /// The folder for the runs and their tables [default: out/<name>]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Override a config key in every run. May be repeated
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    set: Vec<String>,

    /// The most threads to use [default: one per core; with Slurm, one per task]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,

    /// Where the runs are done
    #[arg(long, value_enum, default_value = "local", conflicts_with_all = ["shard", "collect"])]
    executor: Executor,

    /// Do only the Ith of N shares of the runs, counting from 1, and write no tables
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// Run nothing, and write the tables and charts of the runs that are done
    #[arg(long, conflicts_with_all = ["shard", "dry_run"])]
    collect: bool,

    /// List the runs and what is left to do, and write nothing
    #[arg(long)]
    dry_run: bool,

    /// Show no progress and no summary
    #[arg(long, short)]
    quiet: bool,

    /// Options for sbatch
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    sbatch: Vec<OsString>,

    #[command(flatten)]
    presentation: PresentationArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Executor {
    /// This machine's threads
    Local,
    /// Job arrays on a Slurm cluster whose nodes share this file system
    Slurm,
}

pub fn execute(args: Args) -> Result<Status> {
    if !args.sbatch.is_empty() && args.executor != Executor::Slurm {
        return Err(
            Error::new("the options after `--` are for sbatch").help("add `--executor slurm`")
        );
    }
    let input = SweepInput {
        file: args.file,
        out: args.out,
        overrides: args.set,
        threads: args.threads.and_then(NonZero::new),
        presentation: args.presentation.into(),
    };
    let monitor = Monitor::new(args.quiet);
    let control = SweepControl {
        stop: interrupt::watch(),
        on_event: &|event| monitor.show(event),
    };
    if args.dry_run {
        return list(&input, args.shard.unwrap_or(Shard::WHOLE), control);
    }
    if let Some(shard) = args.shard {
        let tally = api::sweep_shard(&input, shard, control)?;
        monitor.finish();
        if !args.quiet {
            terminal::print(format_args!("{}: {tally}", count(tally.runs(), "run")))?;
        }
        return Ok(Status::of(tally.not_ok() == 0 && !interrupt::happened()));
    }
    let outcome = match args.executor {
        _ if args.collect => api::collect_sweep(&input, control),
        Executor::Local => api::sweep(&input, &api::Executor::Local, control),
        Executor::Slurm => {
            let (options, launcher) = (args.sbatch, LAUNCHER.get().cloned());
            api::sweep(&input, &api::Executor::Slurm { options, launcher }, control)
        }
    };
    let reused = monitor.finish();
    match outcome? {
        Some(outcome) => report(&outcome, reused, args.quiet),
        None => Ok(Status::Failure),
    }
}

fn list(input: &SweepInput, shard: Shard, control: SweepControl) -> Result<Status> {
    let mut due = 0;
    let total = api::list_sweep(input, shard, control, |name, outcome| {
        due += usize::from(outcome.is_none());
        let state = match outcome {
            None => "to run".to_owned(),
            Some(outcome) if outcome.status == sweep::Status::Failed => {
                format!("cannot run: {}", outcome.reason)
            }
            Some(_) => "done".to_owned(),
        };
        terminal::print(format_args!("{name}  {}", printable(&state)))
    })?;
    terminal::note(format_args!("{}, {due} to run", count(total, "run")));
    Ok(Status::of(!interrupt::happened()))
}

fn report(outcome: &SweepOutcome, reused: usize, quiet: bool) -> Result<Status> {
    let Collected { tally, summary } = &outcome.collected;
    let folder = outcome.folder.display();
    if !quiet {
        let runs = count(tally.runs(), "run");
        let mut heading = format!("{}: {runs}, {tally}", outcome.name);
        if reused > 0 {
            heading += &format!(" ({reused} done earlier)");
        }
        let footer = printable(&format!("written to {folder}"));
        let (heading, table) = (printable(&heading), aligned(summary));
        terminal::print(format_args!("{heading}\n{table}{footer}"))?;
    }
    if interrupt::happened() {
        terminal::note("interrupted: the same command resumes the sweep");
    } else if tally.not_ok() > 0 {
        let (runs, table) = (
            count(tally.not_ok(), "run"),
            outcome.folder.join("runs.csv"),
        );
        terminal::note(format_args!(
            "{runs} not ok: {} has the reasons",
            table.display()
        ));
    }
    Ok(Status::of(tally.not_ok() == 0))
}

fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| printable(&row[column]).chars().count())
            .max()
    };
    let mut text = String::new();
    for row in rows {
        for (column, cell) in row.iter().enumerate() {
            text += &format!("  {:>1$}", printable(cell), width(column).unwrap_or(0));
        }
        text.push('\n');
    }
    text
}
