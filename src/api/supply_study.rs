//! What `supplies` and `balance` share: each block's power at each voltage, and the report's files.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::input::{power_model, require_legal};
use super::{Files, Observer, ProblemInput};
use crate::atomic::Batch;
use crate::error::{Error, Result};
use crate::model::{Design, Problem};
use crate::objective::evaluate;
use crate::result::Plan;
use crate::run::folder;
use crate::supplies::{PowerTable, trial_floorplan};

/// Where each block's lowest voltage comes from.
#[derive(Clone, Copy)]
pub enum LowestVoltages {
    PowerFile,
    /// Its voltage in the given result.
    Result,
    /// Its voltage in a quick floorplan that meets the cycle time.
    QuickFloorplan,
}

pub struct StudyOutcome<Report> {
    pub report: Report,
    pub lowest_voltages: LowestVoltages,
    /// The path of the report and of its chart, without `.json` and `.svg`.
    pub stem: PathBuf,
}

/// A design, and what each of its blocks can draw.
pub struct Study {
    pub design: Design,
    pub table: PowerTable,
    /// The power with everything at the chip voltage.
    pub unsaved: f64,
    /// The default folder for the report.
    folder: PathBuf,
    lowest_voltages: LowestVoltages,
}

impl Study {
    /// Writes the report and its chart to `out`, or else to the study's own folder.
    pub fn write<Report: Serialize>(
        &self,
        stem: &str,
        report: Report,
        chart: String,
        out: Option<&Path>,
    ) -> Result<StudyOutcome<Report>> {
        let folder = out.unwrap_or(&self.folder);
        let mut batch = Batch::default();
        for (name, content) in report_files(stem, &report, chart) {
            batch.add(&folder.join(name), content)?;
        }
        batch.commit()?;
        Ok(StudyOutcome {
            report,
            lowest_voltages: self.lowest_voltages,
            stem: folder.join(stem),
        })
    }

    /// The input may also be a result, whose voltages are then each block's lowest.
    pub fn load(input: &ProblemInput, observer: &impl Observer) -> Result<Self> {
        let is_result = |path: &&Path| {
            path.extension()
                .is_some_and(|e| e.eq_ignore_ascii_case("json"))
                || path.join(folder::RESULT).is_file()
        };
        if let Some(path) = input.path.as_deref().filter(is_result) {
            if !input.overrides.is_empty() {
                return Err(Error::new(
                    "`--set` changes a config, but this input is a result",
                ));
            }
            let study = Self::of_plan(folder::read(path)?, path)?;
            let folder = folder::of(path);
            return Ok(Self { folder, ..study });
        }
        let loaded = input.load(observer)?;
        let study = Self::of_problem(loaded.problem, observer)?;
        let folder = folder::default_for(&loaded.name);
        Ok(Self { folder, ..study })
    }

    /// No block goes below its voltage in the plan from `path`.
    pub fn of_plan(plan: Plan, path: &Path) -> Result<Self> {
        require_legal(&plan, path)?;
        let table = PowerTable::as_in(power_model(&plan.problem)?, &plan.floorplan);
        Self::new(plan.problem, table, LowestVoltages::Result)
    }

    pub fn of_problem(problem: Problem, observer: &impl Observer) -> Result<Self> {
        let model = power_model(&problem)?;
        let Some(timing) = model.timing else {
            let table = PowerTable::new(model);
            return Self::new(problem, table, LowestVoltages::PowerFile);
        };
        let floorplan = observer.search(|control| trial_floorplan(&problem, control));
        let delay = evaluate(&problem, &floorplan).critical_delay;
        if delay.is_none_or(|delay| delay > timing.cycle_time * (1.0 + 1e-6)) {
            let error = Error::new(
                "a quick floorplan misses the cycle time, so the blocks' lowest voltages are not known",
            );
            return Err(
                error.help("plan the design with `voltplan run`, and give its result as the input")
            );
        }
        let table = PowerTable::as_in(model, &floorplan);
        Self::new(problem, table, LowestVoltages::QuickFloorplan)
    }

    fn new(problem: Problem, table: PowerTable, lowest_voltages: LowestVoltages) -> Result<Self> {
        let model = power_model(&problem)?;
        let unsaved = model.baseline();
        Ok(Self {
            design: problem.design,
            table,
            unsaved,
            folder: PathBuf::new(),
            lowest_voltages,
        })
    }
}

/// The names and contents of `stem`.svg and `stem`.json.
pub fn report_files(stem: &str, report: &impl Serialize, chart: String) -> Files {
    let json = serde_json::to_string_pretty(report).expect("reports have string keys");
    vec![
        (format!("{stem}.svg"), chart),
        (format!("{stem}.json"), json + "\n"),
    ]
}
