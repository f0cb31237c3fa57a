//! What `grid` and `decap` read: a legal result, under the technology that the caller asks for.

use std::path::{Path, PathBuf};

use super::Observer;
use super::input::require_legal;
use crate::error::Result;
use crate::objective::evaluate;
use crate::result::Plan;
use crate::run::folder;
use crate::{atomic, formats};

pub struct DeliveryInput {
    /// A `result.json` or its folder.
    pub result: PathBuf,
    /// The folder for the output; by default the result's.
    pub out: Option<PathBuf>,
    /// A config whose `[technology]` is laid over the result's own.
    pub config: Option<PathBuf>,
    /// Assignments to keys of `[technology]`.
    pub overrides: Vec<String>,
}

impl DeliveryInput {
    /// The plan without its decaps, and the folder to write to.
    pub(super) fn load(&self, observer: &impl Observer) -> Result<(Plan, PathBuf)> {
        let (plan, config) = (folder::read(&self.result)?, self.config.as_deref());
        let plan = under_technology(plan, &self.result, config, &self.overrides, observer)?;
        let out = self.out.clone().unwrap_or_else(|| folder::of(&self.result));
        atomic::prepare_folder(&out)?;
        Ok((plan, out))
    }
}

/// The legal plan from `path` without its decaps, and with `config` and `overrides` applied.
pub fn under_technology(
    plan: Plan,
    path: &Path,
    config: Option<&Path>,
    overrides: &[String],
    observer: &impl Observer,
) -> Result<Plan> {
    let mut plan = plan.without_decaps();
    require_legal(&plan, path)?;
    observer.warnings(&formats::amend_conditions(
        &mut plan.problem,
        &["technology"],
        config,
        overrides,
    )?);
    plan.metrics = evaluate(&plan.problem, &plan.floorplan);
    Ok(plan)
}
