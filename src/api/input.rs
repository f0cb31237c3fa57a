//! What the commands read: a problem, or a finished floorplan.

use std::path::{Path, PathBuf};

use super::Observer;
use crate::error::{Error, Result};
use crate::floorplan::Violation;
use crate::formats::{self, Loaded, Location, placement};
use crate::model::{PowerModel, Problem};
use crate::result::Plan;
use crate::run::folder;

/// A problem, and changes to its config.
#[derive(Clone)]
pub struct ProblemInput {
    /// A config or a design file. Without one, the problem is the built-in SoC.
    pub path: Option<PathBuf>,
    /// Assignments such as `voltage.islands=3`.
    pub overrides: Vec<String>,
}

impl ProblemInput {
    pub(super) fn load(&self, observer: &impl Observer) -> Result<Loaded> {
        let overrides = as_strs(&self.overrides);
        let loaded = match &self.path {
            Some(path) => formats::load(path, &overrides)?,
            None => formats::load_demo(&overrides)?,
        };
        observer.warnings(&loaded.warnings);
        Ok(loaded)
    }
}

/// A result, or another tool's placement of a config's design.
pub struct PlanInput {
    /// A `result.json` or its folder; with `config`, a Bookshelf `.pl` or a DEF.
    pub path: PathBuf,
    /// The config or design that `path` is a placement of.
    pub config: Option<PathBuf>,
    /// Assignments to the keys of `config`.
    pub overrides: Vec<String>,
}

impl PlanInput {
    pub(super) fn read(&self, observer: &impl Observer) -> Result<Plan> {
        let Some(config) = &self.config else {
            let given = Location::on_disk(&self.path);
            if given.has_extension("pl") || given.has_extension("def") {
                let error = Error::new(format!("{} is only a placement", self.path.display()));
                return Err(error.help("name its config or design with `--config`"));
            }
            return folder::read(&self.path);
        };
        let mut loaded = formats::load(config, &as_strs(&self.overrides))?;
        let plan = placement::read(&self.path, loaded.problem, &mut loaded.warnings);
        observer.warnings(&loaded.warnings);
        plan
    }
}

pub fn as_strs(overrides: &[String]) -> Vec<&str> {
    overrides.iter().map(String::as_str).collect()
}

/// Refuses the plan from `path` if it fails its check.
pub fn require_legal(plan: &Plan, path: &Path) -> Result<()> {
    match plan.check().first() {
        Some(violation) => Err(not_legal(path, violation)),
        None => Ok(()),
    }
}

pub fn not_legal(path: &Path, violation: &Violation) -> Error {
    Error::new(format!("{} is not legal: {violation}", path.display()))
        .help("`voltplan check` lists every violation")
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
