//! Island partitioning of a finished floorplan.

use std::path::{Path, PathBuf};

use super::input::{power_model, require_legal};
use super::supply_study::report_files;
use super::{Files, Observer, PlanInput};
use crate::error::Result;
use crate::floorplan::Violation;
use crate::model::Background;
use crate::render::supplies::regroup_svg;
use crate::result::Plan;
use crate::run::{Finished, folder};
use crate::supplies::regroup::Goal;
use crate::supplies::report::RegroupReport;
use crate::timing::place_shifters;

pub struct RegroupOptions {
    pub input: PlanInput,
    /// By default, the result's `voltage.islands`.
    pub target: Option<RegroupTarget>,
    /// Whether the blocks in no island may share a lower voltage, whatever the result says.
    pub free_background: bool,
    /// The folder for the new result; by default `regrouped`, in the result's folder.
    pub out: Option<PathBuf>,
}

/// What regrouping aims at.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum RegroupTarget {
    /// The least power with at most so many islands.
    Islands(usize),
    /// The fewest islands within this power.
    Power(f64),
    /// The fewest islands within this percentage above the result's power.
    PercentMore(f64),
}

pub struct RegroupOutcome {
    pub before: Plan,
    pub finished: Finished,
    pub report: RegroupReport,
    /// The target as a number of islands or a power.
    pub goal: Goal,
}

impl RegroupOutcome {
    pub fn meets_goal(&self) -> bool {
        self.goal.is_met(self.report.islands, self.report.power)
    }
}

/// Gathers the voltages into few rectangular islands. No block moves, and no voltage falls.
/// `None` means that no legal way was found.
pub fn regroup(
    options: &RegroupOptions,
    observer: &impl Observer,
) -> Result<Option<RegroupOutcome>> {
    let path = &options.input.path;
    let given = options.input.read(observer)?;
    let Some(found) = find_regrouping(given, path, options.target, options.free_background)? else {
        return Ok(None);
    };
    let out = (options.out.clone()).unwrap_or_else(|| folder::of(path).join("regrouped"));
    Ok(Some(RegroupOutcome {
        finished: folder::write(found.after, found.files, &out)?,
        before: found.before,
        report: found.report,
        goal: found.goal,
    }))
}

/// Islands that are found, but neither checked nor written.
pub struct Regrouping {
    before: Plan,
    pub after: Plan,
    pub report: RegroupReport,
    pub goal: Goal,
    pub files: Files,
}

/// Regroups the plan from `path`.
pub fn find_regrouping(
    given: Plan,
    path: &Path,
    target: Option<RegroupTarget>,
    free_background: bool,
) -> Result<Option<Regrouping>> {
    given.problem.require_flat("regrouping")?;
    let mut before = with_shifters(given.without_decaps());
    require_legal(&before, path)?;
    power_model(&before.problem)?;
    if free_background {
        before.problem.settings.voltage.background = Background::Free;
    }
    let power = before.metrics.power.unwrap_or(0.0);
    let goal = match target {
        Some(RegroupTarget::Islands(most)) => Goal::Islands(most),
        Some(RegroupTarget::Power(most)) => Goal::Power(most),
        Some(RegroupTarget::PercentMore(more)) => Goal::Power(power * (1.0 + more / 100.0)),
        None => Goal::Islands(before.problem.settings.voltage.islands),
    };
    let regrouped = crate::supplies::regroup::regroup(&before.problem, &before.floorplan, goal);
    let Some(regrouped) = regrouped else {
        return Ok(None);
    };
    let (problem, floorplan) = (regrouped.problem.clone(), regrouped.floorplan.clone());
    let after = Plan::new(problem, floorplan, before.run, before.history.clone())
        .with_origin(before.origin.clone());
    let report = RegroupReport::new(&before, &after, &regrouped);
    let files = report_files("regroup", &report, regroup_svg(&report));
    Ok(Some(Regrouping {
        before,
        after,
        report,
        goal,
        files,
    }))
}

/// Another tool's placement may give the voltages alone.
fn with_shifters(mut plan: Plan) -> Plan {
    let is_unplaced =
        |violation: &Violation| matches!(violation, Violation::WrongShifterCount { .. });
    let violations = plan.check();
    if violations.is_empty() || !violations.iter().all(is_unplaced) {
        return plan;
    }
    place_shifters(&plan.problem, &mut plan.floorplan);
    Plan::new(plan.problem, plan.floorplan, plan.run, plan.history).with_origin(plan.origin)
}
