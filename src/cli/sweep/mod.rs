//! `voltplan sweep`

mod monitor;

use std::ffi::OsString;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use self::monitor::Monitor;
use super::{Status, interrupt, terminal};
use crate::atomic;
use crate::error::{Error, Result, printable};
use crate::formats::sweep::Sweep;
use crate::render::figures::count;
use crate::sweep::{self, Collected, Job, Session, Shard, Slurm};

const EXAMPLES: &str = "\
Examples:
  voltplan sweep configs/sweeps/islands.toml --out out/islands
  voltplan sweep study.toml --set search.effort=0.1 --dry-run
  voltplan sweep study.toml --executor slurm -- --partition=short --time=30
  voltplan sweep study.toml --shard 2/8      and, after all eight, --collect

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
    let overrides: Vec<&str> = args.set.iter().map(String::as_str).collect();
    let mut warnings = Vec::new();
    let sweep = Sweep::read(&args.file, &overrides, &mut warnings)?;
    terminal::warnings(&warnings);
    let folder = (args.out.clone()).unwrap_or_else(|| Path::new("out").join(&sweep.name));
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let runs = shard.runs(&sweep).len();
    let threads = args.threads.and_then(NonZero::new);
    let cores = std::thread::available_parallelism().ok();
    let monitor = Monitor::new(runs, args.quiet);
    let session = Session {
        sweep: &sweep,
        folder: &folder,
        threads: threads.or(cores).map_or(1, NonZero::get),
        stop: interrupt::watch(),
        on_event: &|event| monitor.show(event),
    };
    session.check_inputs(shard)?;
    if args.dry_run {
        return list(&session, shard);
    }
    monitor.start();
    if args.shard.is_some() {
        atomic::prepare_folder(&folder)?;
        session.run_locally(shard);
        let (tally, _) = monitor.finish();
        if !args.quiet {
            terminal::print(format_args!("{}: {tally}", count(runs, "run")))?;
        }
        return Ok(Status::of(tally.not_ok() == 0 && !interrupt::happened()));
    }

    let Some(_lock) = session.claim_folder()? else {
        return Ok(Status::Failure);
    };
    match args.executor {
        _ if args.collect => {}
        Executor::Local => session.run_locally(shard),
        Executor::Slurm => {
            let cpus = threads.map(|threads| format!("--cpus-per-task={threads}").into());
            let slurm = Slurm {
                file: &args.file,
                overrides: &overrides,
                options: cpus.into_iter().chain(args.sbatch).collect(),
            };
            slurm.run(&session)?;
        }
    }
    let (_, reused) = monitor.finish();
    let advice = "the finished runs are kept, and the same command resumes the sweep";
    let collected = sweep::collect(&session).map_err(|error| error.help(advice))?;
    report(&session, &collected, reused, args.quiet)
}

fn list(session: &Session, shard: Shard) -> Result<Status> {
    let runs = shard.runs(session.sweep);
    let (total, mut due) = (runs.len(), 0);
    for run in runs.take_while(|_| !interrupt::happened()) {
        let job = Job::new(session, run);
        let settled = job.settled();
        due += usize::from(settled.is_none());
        let state = match settled {
            None => "to run".to_owned(),
            Some(outcome) if outcome.status == sweep::Status::Failed => {
                format!("cannot run: {}", outcome.reason)
            }
            Some(_) => "done".to_owned(),
        };
        terminal::print(format_args!("{}  {}", job.name, printable(&state)))?;
    }
    terminal::note(format_args!("{}, {due} to run", count(total, "run")));
    Ok(Status::of(!interrupt::happened()))
}

fn report(session: &Session, collected: &Collected, reused: usize, quiet: bool) -> Result<Status> {
    let Collected { tally, summary } = collected;
    let folder = session.folder.display();
    if !quiet {
        let runs = count(session.sweep.runs(), "run");
        let mut heading = format!("{}: {runs}, {tally}", session.sweep.name);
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
            session.folder.join("runs.csv"),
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
