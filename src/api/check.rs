//! Checking a finished floorplan.

use std::path::Path;

use super::route::check_routes;
use super::{Observer, PlanInput};
use crate::atomic;
use crate::error::{Error, Result};
use crate::floorplan::Violation;
use crate::objective::evaluate;
use crate::result::Plan;
use crate::routing::Audit;
use crate::run::{Finished, folder};

pub struct CheckOutcome {
    /// With its metrics recomputed.
    pub plan: Plan,
    /// The rules that are broken, and the stored metrics that are wrong.
    pub violations: Vec<Violation>,
    /// What is found in the routes beside a legal result.
    pub routes: Option<Audit>,
}

/// Recomputes a floorplan's legality and metrics.
pub fn check(input: &PlanInput, observer: &impl Observer) -> Result<CheckOutcome> {
    let mut plan = input.read(observer)?;
    let violations = plan.check();
    plan.metrics = evaluate(&plan.problem, &plan.floorplan);
    let routes = match violations.is_empty() && input.config.is_none() {
        true => check_routes(&input.path, &plan, observer)?,
        false => None,
    };
    Ok(CheckOutcome {
        plan,
        violations,
        routes,
    })
}

impl CheckOutcome {
    /// Writes the floorplan to `out` as a result, with its new metrics and pictures.
    pub fn save(self, out: &Path) -> Result<Finished> {
        let Self {
            mut plan,
            violations,
            ..
        } = self;
        if !violations.is_empty() {
            // The search's tree no longer describes a floorplan that was edited.
            plan = plan.with_origin(None);
        }
        let advice = "`voltplan check` without `--out` lists what to mend";
        require_metrics(&plan).map_err(|error| error.help(advice))?;
        atomic::prepare_folder(out)?;
        folder::write(plan, Vec::new(), out)
    }
}

/// Refuses a plan that could be written, but not read back.
pub fn require_metrics(plan: &Plan) -> Result<()> {
    match Plan::from_json(&plan.to_json()) {
        Ok(_) => Ok(()),
        Err(_) => Err(Error::new(
            "this floorplan has no metrics, so it cannot be saved",
        )),
    }
}
