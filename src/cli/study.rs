//! What `supplies` and `balance` share: their input, and how their findings are kept and told.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::options::{Input, Verbosity};
use super::summary::Table;
use super::{progress, terminal};
use crate::atomic::Batch;
use crate::error::{Error, Result};
use crate::model::{Design, PowerModel, Problem};
use crate::result::{Plan, evaluate};
use crate::run::folder;
use crate::supplies::{PowerTable, sketch};

/// A design, and what each of its blocks can draw.
pub struct Study {
    pub design: Design,
    pub table: PowerTable,
    /// The power with everything at the chip voltage.
    pub unsaved: f64,
    /// Where the findings go unless `--out` says otherwise.
    pub folder: PathBuf,
    /// Where each block's lowest voltage comes from, unless from its table.
    pub floors: Option<&'static str>,
}

impl Study {
    /// [`publish`]es the findings in `out`, or else in the study's own folder.
    pub fn publish(
        &self,
        out: Option<PathBuf>,
        stem: &str,
        findings: (&impl Serialize, String),
        mut summary: Table,
        verbosity: Verbosity,
    ) -> Result<()> {
        let folder = out.as_ref().unwrap_or(&self.folder);
        if let Some(floors) = self.floors {
            summary.row("lowest voltages", floors);
        }
        let files = folder.join(format!("{stem}.{{json,svg}}"));
        summary.row("written to", files.display());
        publish(folder, stem, findings, summary, verbosity)
    }

    /// The input may also be a result, whose voltages are then each block's lowest.
    pub fn load(input: &Input, verbosity: Verbosity) -> Result<Self> {
        let is_result = |path: &&Path| {
            path.extension()
                .is_some_and(|e| e.eq_ignore_ascii_case("json"))
                || path.join(folder::RESULT).is_file()
        };
        if let Some(path) = input.path.as_deref().filter(is_result) {
            if !input.set.is_empty() {
                return Err(Error::new(
                    "`--set` changes a config, but this input is a result",
                ));
            }
            let plan = folder::read(path)?;
            require_legal(&plan, path)?;
            let table = PowerTable::as_in(power_model(&plan.problem)?, &plan.floorplan);
            return Self::new(
                plan.problem,
                table,
                folder::of(path),
                Some("as in the result"),
            );
        }
        let loaded = input.load()?;
        let (problem, folder) = (loaded.problem, Path::new("out").join(&loaded.name));
        let model = power_model(&problem)?;
        let Some(timing) = model.timing else {
            let table = PowerTable::new(model);
            return Self::new(problem, table, folder, None);
        };
        let floorplan = progress::watch(0, verbosity.quiet, |control| sketch(&problem, control));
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
        Self::new(
            problem,
            table,
            folder,
            Some("those that meet the cycle time on a quick floorplan"),
        )
    }

    fn new(
        problem: Problem,
        table: PowerTable,
        folder: PathBuf,
        floors: Option<&'static str>,
    ) -> Result<Self> {
        let model = power_model(&problem)?;
        let unsaved = PowerTable::new(model).power_with(&[table.supply(model.chip_voltage)]);
        Ok(Self {
            design: problem.design,
            table,
            unsaved,
            folder,
            floors,
        })
    }
}

/// Refuses the plan from `path` if it fails its check.
pub fn require_legal(plan: &Plan, path: &Path) -> Result<()> {
    match plan.check().first() {
        None => Ok(()),
        Some(violation) => Err(
            Error::new(format!("{} is not legal: {violation}", path.display()))
                .help("`voltplan check` lists all that is wrong with it"),
        ),
    }
}

pub fn power_model(problem: &Problem) -> Result<&PowerModel> {
    problem.power.as_ref().ok_or_else(|| {
        Error::new(format!(
            "`{}` has no voltages to choose from",
            problem.design.name
        ))
        .help("name a power file in `design.power`")
    })
}

/// Writes `stem`.json and `stem`.svg, and prints the report or the summary.
pub fn publish(
    folder: &Path,
    stem: &str,
    (report, picture): (&impl Serialize, String),
    summary: impl Display,
    verbosity: Verbosity,
) -> Result<()> {
    let json = serde_json::to_string_pretty(report).expect("reports have string keys");
    let mut batch = Batch::default();
    batch.add(&folder.join(format!("{stem}.svg")), picture)?;
    batch.add(&folder.join(format!("{stem}.json")), format!("{json}\n"))?;
    batch.commit()?;
    match verbosity {
        Verbosity { json: true, .. } => terminal::print(json),
        Verbosity { quiet: true, .. } => Ok(()),
        _ => terminal::print(summary),
    }
}
