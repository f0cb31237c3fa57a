//! Doing runs as the tasks of Slurm job arrays.
//!
//! The jobs are named after the sweep's folder. A sweep that was killed therefore finds its jobs
//! again in the queue, and waits for them instead of submitting them twice.

mod client;
mod clusters;
mod script;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use self::client::{Array, Cluster, Task};
use self::clusters::Clusters;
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
    /// The words that start the command; by default this program's path.
    pub launcher: Option<&'a [OsString]>,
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
        let (mut due, mut size) = (&due[..], limit);
        while !session.is_stopped() {
            // Slurm does not tell how many tasks a user may queue, so refusals have to.
            while !due.is_empty() && !session.is_stopped() {
                let (runs, rest) = due.split_at(size.min(due.len()));
                match queue.submit(self, runs) {
                    Ok(array) => {
                        queue.follow(&array, runs)?;
                        (due, size) = (rest, limit.min(2 * size));
                    }
                    Err(refusal) if client::is_too_many(&refusal) && runs.len() > 1 => {
                        size = runs.len() / 2;
                    }
                    Err(refusal) => {
                        queue.expect_room(refusal)?;
                        break;
                    }
                }
            }
            if due.is_empty() && queue.waiting.is_empty() && !session.is_stopped() {
                queue.clusters.forget();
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
    waiting: BTreeMap<(Array, usize), usize>,
    clusters: Clusters,
    has_met_other_jobs: bool,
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
            clusters: Clusters::read(&logs),
            has_met_other_jobs: false,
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

    fn submit(&self, slurm: &Slurm, runs: &[usize]) -> Result<Array> {
        let logs = self.logs.to_string_lossy().replace('%', "%%");
        // Of two like options the later holds: users may move the logs, but not rename the job.
        let mut options = vec![format!("--output={logs}/%A_%a.log").into()];
        options.extend_from_slice(&slurm.options);
        options.push(format!("--job-name={}", self.name).into());
        options.push(format!("--array=0-{}", runs.len() - 1).into());
        client::submit(&options, &script::script(slurm, self.session, runs)?)
    }

    fn follow(&mut self, array: &Array, runs: &[usize]) -> Result<()> {
        let tasks = runs.iter().enumerate();
        (self.waiting).extend(tasks.map(|(index, &run)| ((array.clone(), index), run)));
        let runs = count(runs.len(), "run");
        let place = String::from_iter(array.cluster.iter().map(|name| format!(" on {name}")));
        (self.session).note(&format!("submitted {runs} as job {}{place}", array.id));
        self.clusters.add(&array.cluster)
    }

    /// Gives `refusal` back, unless it may end when jobs do.
    fn expect_room(&mut self, refusal: Error) -> Result<()> {
        // The same options have worked before.
        if !self.waiting.is_empty() {
            return Ok(());
        }
        if (self.clusters.all().iter()).any(|cluster| client::room_will_come(&refusal, cluster)) {
            if !std::mem::replace(&mut self.has_met_other_jobs, true) {
                (self.session).note("waiting for room in the queue, which your other jobs fill");
            }
            return Ok(());
        }
        Err(match client::is_too_many(&refusal) {
            true => refusal.help(
                "even one task is refused: check the options after `--` against your account's \
                 limits, or repeat the command when the queue is shorter",
            ),
            false => refusal,
        })
    }

    /// Announces each task that has ended, and notes the failure of one that left no result.
    fn report_ended_tasks(&mut self) -> Result<()> {
        let clusters = self.waiting.keys().map(|(array, _)| array.cluster.clone());
        let tasks = self.tasks(BTreeSet::from_iter(clusters))?.into_iter();
        let listed = BTreeMap::from_iter(tasks.map(|t| ((t.array.clone(), t.index), t)));
        let has_ended = |id: &_, _: &mut _| listed.get(id).is_none_or(Task::has_ended);
        for ((array, index), run) in self.waiting.extract_if(.., has_ended) {
            let job = Job::new(self.session, run);
            let id = format!("{}_{index}", array.id);
            let log = self.logs.join(format!("{id}.log"));
            let how = match listed.get(&(array, index)) {
                Some(task) => format!("ended as {}", task.state),
                None => "was cancelled or lost".to_owned(),
            };
            let mut reason = format!("Slurm task {id} {how}");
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
        let arrays = BTreeSet::from_iter(self.live_tasks()?.into_iter().map(|task| task.array));
        if !arrays.is_empty() {
            arrays.iter().try_for_each(client::cancel)?;
            self.session.note("cancelled the remaining tasks");
        }
        Ok(())
    }

    fn live_tasks(&mut self) -> Result<Vec<Task>> {
        let tasks = self.tasks(self.clusters.all())?.into_iter();
        Ok(tasks.filter(|task| !task.has_ended()).collect())
    }

    fn tasks(&mut self, clusters: impl IntoIterator<Item = Cluster>) -> Result<Vec<Task>> {
        let mut tasks = Vec::new();
        for cluster in clusters {
            tasks.extend(self.tasks_on(&cluster)?);
        }
        Ok(tasks)
    }

    fn tasks_on(&mut self, cluster: &Cluster) -> Result<Vec<Task>> {
        for _ in 1..MOST_FAILED_QUERIES {
            match client::tasks(&self.name, cluster) {
                Ok(tasks) => return Ok(tasks),
                Err(_) => self.pause(),
            }
        }
        let advice = "submitted jobs go on, and the same command finds them again";
        client::tasks(&self.name, cluster).map_err(|error| error.help(advice))
    }

    fn pause(&mut self) {
        let end = Instant::now() + self.next_pause;
        self.next_pause = self.next_pause.mul_f64(1.2).min(LONGEST_PAUSE);
        while Instant::now() < end && !self.session.is_stopped() {
            std::thread::sleep(STOP_CHECK_INTERVAL);
        }
    }
}
