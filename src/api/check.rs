//! Checking a finished floorplan.

use super::route::check_routes;
use super::{Observer, PlanInput};
use crate::error::Result;
use crate::floorplan::Violation;
use crate::objective::evaluate;
use crate::result::Plan;
use crate::routing::Audit;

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
