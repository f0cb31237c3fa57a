//! One run of a sweep, in its own folder.

use std::fs;
use std::io::ErrorKind;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

use super::record::{self, DONE, FAILURE, Record};
use super::{Event, Lock, Outcome, Session, Status, analyses, lock};
use crate::atomic;
use crate::error::{Error, Result};
use crate::formats::sweep::{Analysis, RunConfig};
use crate::model::Problem;
use crate::run::folder::{self, RESULT};
use crate::search::Control;

/// The folder within a sweep's that holds those of its runs.
pub const RUNS: &str = "runs";
const CONFIG: &str = "config.toml";

/// Whether a sweep has done or begun any run in `folder`.
pub fn has_runs(folder: &Path) -> bool {
    let mut runs = fs::read_dir(folder.join(RUNS))
        .into_iter()
        .flatten()
        .flatten();
    runs.any(|run| run.path().join(CONFIG).exists() && run.path().join(lock::FILE).exists())
}

pub struct Job<'a> {
    session: &'a Session<'a>,
    pub name: String,
    pub(super) folder: PathBuf,
    inputs: Result<Inputs>,
}

struct Inputs {
    config: RunConfig,
    problem: Problem,
    fingerprint: String,
}

impl<'a> Job<'a> {
    /// Reads the run's inputs. If they are bad, that is the run's outcome.
    pub fn new(session: &'a Session, run: usize) -> Self {
        let inputs = session.sweep.config(run).and_then(|config| {
            let loaded = config.load()?;
            for warning in &loaded.warnings {
                (session.on_event)(Event::Warning(warning));
            }
            Ok(Inputs {
                config,
                fingerprint: record::fingerprint(&loaded.problem),
                problem: loaded.problem,
            })
        });
        let name = session.sweep.run_name(run);
        Self {
            session,
            folder: session.folder.join(RUNS).join(&name),
            name,
            inputs,
        }
    }

    /// The outcome, if running could not change it.
    pub fn final_outcome(&self) -> Option<Outcome> {
        let record = match &self.inputs {
            Ok(inputs) => self.record_of_search(inputs)?,
            Err(error) => return Some(Outcome::failed(error)),
        };
        (self.next_analysis(&record).is_none()).then_some(record.outcome)
    }

    fn next_analysis(&self, record: &Record) -> Option<Analysis> {
        let mut wanted = self.session.sweep.analyses.iter().copied();
        let next = wanted.find(|analysis| !record.analyses.contains(analysis));
        next.filter(|_| record.outcome.status != Status::Illegal)
    }

    /// The record, if the folder holds the result of these inputs.
    fn record_of_search(&self, inputs: &Inputs) -> Option<Record> {
        let record = Record::read(&self.folder.join(DONE))?;
        let is_done = if record.has_inputs(&inputs.fingerprint) {
            // Another command may have added to the result since, which is no reason to redo it.
            self.result_bytes() == record.result_bytes || folder::read(&self.folder).is_ok()
        } else {
            record.is_from_version_0_1() && self.result_is_of(&inputs.problem, &record)
        };
        is_done.then_some(record)
    }

    /// A fingerprint changes whenever [`Problem`] gains or renames a field, but a result stays
    /// readable. One of version 0.1 stores every input except the floorplan of `start_from`.
    fn result_is_of(&self, problem: &Problem, record: &Record) -> bool {
        let config = fs::read_to_string(self.folder.join(CONFIG));
        // That version had no rules on where shifters and decaps lie.
        let mut problem = problem.clone();
        if let Some(power) = &mut problem.power {
            power.decap_anywhere = true;
            (power.level_shifter.iter_mut()).for_each(|cell| cell.anywhere = true);
        }
        config.is_ok_and(|config| !config.contains("start_from"))
            && folder::read(&self.folder)
                .is_ok_and(|plan| plan.problem == problem && record.describes(&plan))
    }

    /// What is known of the run now.
    pub(super) fn outcome(&self) -> Outcome {
        let failure = || {
            let inputs = self.inputs.as_ref().ok()?;
            let record = Record::read(&self.folder.join(FAILURE))?;
            (record.has_inputs(&inputs.fingerprint)).then_some(record.outcome)
        };
        (self.final_outcome().or_else(failure)).unwrap_or_else(Outcome::missing)
    }

    /// Announces the outcome if it is final, and says whether it is.
    pub(super) fn skip_if_done(&self) -> bool {
        let Some(outcome) = self.final_outcome() else {
            return false;
        };
        if let Ok(inputs) = &self.inputs {
            // The inputs may have moved. The result stands even if this cannot be written.
            let _ = self.write_config(inputs);
        }
        self.announce(&outcome, self.inputs.is_ok());
        true
    }

    /// Does the run, unless whoever held the lock before has done it.
    pub(super) fn execute(&self, _lock: Lock, threads: usize) {
        let (false, Ok(inputs)) = (self.skip_if_done(), &self.inputs) else {
            return;
        };
        match panic::catch_unwind(AssertUnwindSafe(|| self.complete(inputs, threads))) {
            Ok(Ok(Some(outcome))) => self.announce(&outcome, false),
            Ok(Ok(None)) => {}
            Ok(Err(error)) => self.fail(&error.to_string()),
            Err(payload) => {
                let owned = payload.downcast_ref::<String>().map(String::as_str);
                let message = owned.or(payload.downcast_ref::<&str>().copied());
                self.fail(&format!("internal error: {}", message.unwrap_or("unknown")));
            }
        }
    }

    /// Notes a failure that the next sweep will try to make good.
    pub(super) fn fail(&self, reason: &str) {
        let outcome = Outcome::failed(reason);
        if let Ok(inputs) = &self.inputs {
            // On a full disk this fails too, and the run is left as missing.
            let _ = Record::new(&inputs.fingerprint, 0, outcome.clone())
                .write(&self.folder.join(FAILURE));
        }
        self.announce(&outcome, false);
    }

    pub(super) fn announce(&self, outcome: &Outcome, was_done: bool) {
        (self.session.on_event)(Event::Ended {
            name: &self.name,
            outcome,
            was_done,
        });
    }

    /// Does the search and the analyses that the folder lacks. `None` means that it was stopped.
    fn complete(&self, inputs: &Inputs, threads: usize) -> Result<Option<Outcome>> {
        let record = match self.record_of_search(inputs) {
            None => self.plan_and_save(inputs, threads)?,
            earlier => earlier,
        };
        let Some(mut record) = record else {
            return Ok(None);
        };
        while let Some(analysis) = self.next_analysis(&record) {
            if self.session.is_stopped() {
                return Ok(None);
            }
            let figures = analyses::figures(analysis, &folder::read(&self.folder)?)?;
            record.outcome.add_figures(figures);
            record.analyses.push(analysis);
            record.write(&self.folder.join(DONE))?;
        }
        self.remove(FAILURE)?;
        Ok(Some(record.outcome))
    }

    /// `None` means that the search was cut short, and so has not found what an unbroken one would.
    fn plan_and_save(&self, inputs: &Inputs, threads: usize) -> Result<Option<Record>> {
        atomic::remove_leftovers(&self.folder);
        // An earlier run keeps its config for as long as it keeps its record.
        if !self.folder.join(DONE).exists() {
            self.write_config(inputs)?;
        }
        let control = Control {
            threads,
            stop: Some(self.session.stop),
            ..Control::default()
        };
        let plan = crate::run::plan(&inputs.problem, control);
        if self.session.is_stopped() {
            return Ok(None);
        }
        // The record goes first, or a crash could leave it beside another run's result.
        self.remove(DONE)?;
        self.remove(FAILURE)?;
        folder::discard(&self.folder)?;
        self.write_config(inputs)?;
        let outcome = Outcome::of(&folder::write(plan, Vec::new(), &self.folder)?);
        let record = Record::new(&inputs.fingerprint, self.result_bytes(), outcome);
        record.write(&self.folder.join(DONE))?;
        Ok(Some(record))
    }

    fn write_config(&self, inputs: &Inputs) -> Result<()> {
        let (path, text) = (self.folder.join(CONFIG), inputs.config.to_document());
        match fs::read_to_string(&path) {
            Ok(old) if old == text => Ok(()),
            _ => atomic::write(&path, text),
        }
    }

    fn result_bytes(&self) -> u64 {
        fs::metadata(self.folder.join(RESULT)).map_or(0, |file| file.len())
    }

    fn remove(&self, name: &str) -> Result<()> {
        let path = self.folder.join(name);
        match fs::remove_file(&path) {
            Err(cause) if cause.kind() != ErrorKind::NotFound => {
                Err(Error::io("replace", &path, cause))
            }
            _ => Ok(()),
        }
    }
}
