//! Doing runs as the tasks of Slurm job arrays.
//!
//! The jobs are named after the sweep's folder. A sweep that was killed therefore finds its jobs
//! again in the queue, and waits for them instead of submitting them twice.

mod client;
mod script;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use self::client::Task;
use super::{Event, Job, Session};
use crate::atomic;
use crate::digest::digest;
use crate::error::{Error, Result};
use crate::render::figures::count;

const LOGS: &str = "slurm";
/// The queue is asked ever less often while a sweep lasts, to spare the controller.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
const STOP_CHECK_INTERVAL: Duration = Duration::from_millis(50);
/// A busy controller drops a query now and then.
const MOST_FAILED_QUERIES: usize = 8;

/// How the tasks are to be started.
pub struct Slurm<'a> {
    /// The sweep's file and overrides, which each task reads for itself.
    pub file: &'a Path,
    pub overrides: &'a [&'a str],
    /// Passed on to `sbatch`.
    pub options: Vec<OsString>,
}

impl Slurm<'_> {
    /// Submits the runs that are not done and follows them to their end. Stopping cancels them.
    pub fn run(&self, session: &Session) -> Result<()> {
        let runs = session.sweep.runs();
        (session.on_event)(Event::Started { runs });
        let limit = client::array_limit()?;
        let mut queue = Queue::new(session)?;
        queue.await_earlier_jobs()?;
        let is_due = |&run: &usize| !Job::new(session, run).skip_if_done();
        let runs = (0..runs).take_while(|_| !session.is_stopped());
        let due: Vec<usize> = runs.filter(is_due).collect();
        let mut arrays = due.chunks(limit).peekable();
        while !session.is_stopped() {
            while let Some(runs) = arrays.peek() {
                match queue.submit(self, runs) {
                    Ok(()) => drop(arrays.next()),
                    Err(error) if queue.waiting.is_empty() => return Err(error),
                    // The same options worked before, so this is a limit on the jobs in the queue.
                    Err(_) => break,
                }
            }
            if queue.waiting.is_empty() {
                return Ok(());
            }
            queue.pause();
            queue.report_ended_tasks()?;
        }
        queue.cancel()
    }
}

/// This sweep's part of the cluster's queue.
struct Queue<'a> {
    session: &'a Session<'a>,
    name: String,
    logs: PathBuf,
    /// The run of each task that has not ended, by array and index.
    waiting: BTreeMap<(u64, usize), usize>,
    next_pause: Duration,
}

impl<'a> Queue<'a> {
    fn new(session: &'a Session) -> Result<Self> {
        let logs = session.folder.join(LOGS);
        atomic::prepare_folder(&logs)?;
        let logs = (logs.canonicalize()).map_err(|cause| Error::io("find", &logs, cause))?;
        Ok(Self {
            session,
            name: format!(
                "voltplan-{}",
                &digest(logs.as_os_str().as_encoded_bytes())[..12]
            ),
            logs,
            waiting: BTreeMap::new(),
            next_pause: FIRST_PAUSE,
        })
    }

    fn await_earlier_jobs(&mut self) -> Result<()> {
        let mut live = self.live_tasks()?.len();
        if live > 0 {
            let tasks = count(live, "task");
            (self.session).note(&format!("waiting for {tasks} submitted earlier"));
        }
        while live > 0 && !self.session.is_stopped() {
            self.pause();
            live = self.live_tasks()?.len();
        }
        self.next_pause = FIRST_PAUSE;
        Ok(())
    }

    fn submit(&mut self, slurm: &Slurm, runs: &[usize]) -> Result<()> {
        let logs = self.logs.to_string_lossy().replace('%', "%%");
        // Of two like options the later holds: users may move the logs, but not rename the job.
        let mut options = vec![format!("--output={logs}/%A_%a.log").into()];
        options.extend_from_slice(&slurm.options);
        options.push(format!("--job-name={}", self.name).into());
        options.push(format!("--array=0-{}", runs.len() - 1).into());
        let array = client::submit(&options, &script::script(slurm, self.session, runs)?)?;
        let tasks = runs.iter().enumerate();
        (self.waiting).extend(tasks.map(|(index, &run)| ((array, index), run)));
        let runs = count(runs.len(), "run");
        (self.session).note(&format!("submitted {runs} as job {array}"));
        Ok(())
    }

    /// Announces each task that has ended, and notes the failure of one that left no result.
    fn report_ended_tasks(&mut self) -> Result<()> {
        let tasks = self.tasks()?.into_iter();
        let listed = BTreeMap::from_iter(tasks.map(|task| ((task.array, task.index), task)));
        let has_ended = |id: &_, _: &mut _| listed.get(id).is_none_or(Task::has_ended);
        for ((array, index), run) in self.waiting.extract_if(.., has_ended) {
            let job = Job::new(self.session, run);
            let log = self.logs.join(format!("{array}_{index}.log"));
            let how = match listed.get(&(array, index)) {
                Some(task) => format!("ended as {}", task.state),
                None => "was cancelled or lost".to_owned(),
            };
            let mut reason = format!("Slurm task {array}_{index} {how}");
            if log.exists() {
                reason += &format!("; see {}", log.display());
            }
            match job.final_outcome() {
                Some(outcome) => job.announce(&outcome, false),
                None => job.fail(&reason),
            }
        }
        Ok(())
    }

    fn cancel(&mut self) -> Result<()> {
        let arrays = BTreeSet::from_iter(self.live_tasks()?.iter().map(|task| task.array));
        if !arrays.is_empty() {
            client::cancel(arrays)?;
            self.session.note("cancelled the remaining tasks");
        }
        Ok(())
    }

    fn live_tasks(&mut self) -> Result<Vec<Task>> {
        let tasks = self.tasks()?.into_iter();
        Ok(tasks.filter(|task| !task.has_ended()).collect())
    }

    fn tasks(&mut self) -> Result<Vec<Task>> {
        for _ in 1..MOST_FAILED_QUERIES {
            match client::tasks(&self.name) {
                Ok(tasks) => return Ok(tasks),
                Err(_) => self.pause(),
            }
        }
        let advice = "submitted jobs go on, and the same command finds them again";
        client::tasks(&self.name).map_err(|error| error.help(advice))
    }

    fn pause(&mut self) {
        let end = Instant::now() + self.next_pause;
        self.next_pause = self.next_pause.mul_f64(1.2).min(LONGEST_PAUSE);
        while Instant::now() < end && !self.session.is_stopped() {
            std::thread::sleep(STOP_CHECK_INTERVAL);
        }
    }
}
