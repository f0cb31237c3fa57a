//! Checking a finished floorplan.

use super::{Observer, PlanInput};
use crate::error::Result;
use crate::floorplan::Violation;
use crate::objective::evaluate;
use crate::result::Plan;

pub struct CheckOutcome {
    /// With its metrics recomputed.
    pub plan: Plan,
    /// The rules that are broken, and the stored metrics that are wrong.
    pub violations: Vec<Violation>,
}

/// Recomputes a floorplan's legality and metrics.
pub fn check(input: &PlanInput, observer: &impl Observer) -> Result<CheckOutcome> {
    let mut plan = input.read(observer)?;
    let violations = plan.check();
    plan.metrics = evaluate(&plan.problem, &plan.floorplan);
    Ok(CheckOutcome { plan, violations })
}
