//! Running a sweep whole or in shards, listing its runs, and collecting their tables.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use super::destination::Work;
use super::input::as_strs;
use crate::atomic;
use crate::error::Result;
use crate::formats::sweep::Sweep;
use crate::sweep::{
    Collected, Event, Job, Outcome, Presentation, Session, Shard, Slurm, Tally, collect,
};

pub struct SweepInput {
    /// A config with a `[sweep]` table.
    pub file: PathBuf,
    /// The folder for the runs and their tables; by default `out/<name>`.
    pub out: Option<PathBuf>,
    /// Assignments that hold in every run.
    pub overrides: Vec<String>,
    /// The most threads to use; by default one per core, or with Slurm one per task.
    pub threads: Option<NonZero<usize>>,
    pub presentation: Presentation,
}

/// How a caller follows and stops a sweep.
#[derive(Clone, Copy)]
pub struct SweepControl<'a> {
    /// Once this is set, unfinished runs are given up.
    pub stop: &'a AtomicBool,
    /// Called from any thread.
    pub on_event: &'a (dyn Fn(Event) + Sync),
}

/// Where the runs are done.
pub enum Executor {
    Local,
    /// Job arrays.
    Slurm {
        /// For `sbatch`.
        options: Vec<OsString>,
        /// The words that start the command on a node; by default this program's path.
        launcher: Option<Vec<OsString>>,
    },
}

pub struct SweepOutcome {
    pub name: String,
    pub folder: PathBuf,
    pub collected: Collected,
}

/// Does the runs that are not done, and writes the tables and charts. `None` means that the sweep
/// was stopped while it waited for another in the same folder.
pub fn sweep(
    input: &SweepInput,
    executor: &Executor,
    control: SweepControl,
) -> Result<Option<SweepOutcome>> {
    run_and_collect(input, control, |session| match executor {
        Executor::Local => {
            session.run_locally(Shard::WHOLE);
            Ok(())
        }
        Executor::Slurm { options, launcher } => {
            let cpus = (input.threads).map(|threads| format!("--cpus-per-task={threads}").into());
            let slurm = Slurm {
                launcher: launcher.as_deref(),
                file: &input.file,
                overrides: &as_strs(&input.overrides),
                options: cpus.into_iter().chain(options.iter().cloned()).collect(),
            };
            slurm.run(session)
        }
    })
}

/// As [`sweep`], but runs nothing.
pub fn collect_sweep(input: &SweepInput, control: SweepControl) -> Result<Option<SweepOutcome>> {
    run_and_collect(input, control, |_| Ok(()))
}

/// Does the runs of `shard` that are not done, and writes no tables.
pub fn sweep_shard(input: &SweepInput, shard: Shard, control: SweepControl) -> Result<Tally> {
    with_session(input, shard, control, |session| {
        atomic::prepare_folder(session.folder)?;
        Ok(session.run_locally(shard))
    })
}

/// Gives `visit` the name of each run of `shard`, with its outcome unless it is still to be run.
/// Writes nothing, and returns the number of runs.
pub fn list_sweep(
    input: &SweepInput,
    shard: Shard,
    control: SweepControl,
    mut visit: impl FnMut(&str, Option<Outcome>) -> Result<()>,
) -> Result<usize> {
    with_session(input, shard, control, |session| {
        let runs = shard.runs(session.sweep);
        let total = runs.len();
        for run in runs.take_while(|_| !session.is_stopped()) {
            let job = Job::new(session, run);
            visit(&job.name, job.final_outcome())?;
        }
        Ok(total)
    })
}

fn run_and_collect(
    input: &SweepInput,
    control: SweepControl,
    run: impl FnOnce(&Session) -> Result<()>,
) -> Result<Option<SweepOutcome>> {
    with_session(input, Shard::WHOLE, control, |session| {
        let layout = input.presentation.layout(session.sweep)?;
        let Some(_lock) = session.claim_folder()? else {
            return Ok(None);
        };
        run(session)?;
        let advice = "the finished runs are kept, and the same command resumes the sweep";
        Ok(Some(SweepOutcome {
            name: session.sweep.name.clone(),
            folder: session.folder.to_owned(),
            collected: collect(session, &layout).map_err(|error| error.help(advice))?,
        }))
    })
}

fn with_session<T>(
    input: &SweepInput,
    shard: Shard,
    SweepControl { stop, on_event }: SweepControl,
    work: impl FnOnce(&Session) -> Result<T>,
) -> Result<T> {
    let mut warnings = Vec::new();
    let sweep = Sweep::read(&input.file, &as_strs(&input.overrides), &mut warnings)?;
    warnings.iter().map(Event::Warning).for_each(on_event);
    let cores = std::thread::available_parallelism().ok();
    let session = Session {
        sweep: &sweep,
        folder: &Work::Sweep.folder(input.out.as_deref(), &sweep.name)?,
        threads: input.threads.or(cores).map_or(1, NonZero::get),
        stop,
        on_event,
    };
    session.check_inputs(shard)?;
    work(&session)
}
