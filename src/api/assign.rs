//! Voltage assignment and level shifter placement on a finished floorplan.

use std::path::{Path, PathBuf};

use super::input::{as_strs, not_legal};
use super::{Observer, PlanInput};
use crate::error::Result;
use crate::model::Problem;
use crate::result::Plan;
use crate::run::{Finished, folder, guard_band};
use crate::{atomic, formats, timing};

pub struct AssignOptions {
    /// A `result.json` or its folder; with `config`, a Bookshelf `.pl` or a DEF.
    pub result: PathBuf,
    /// The config or design that `result` is a placement of.
    pub config: Option<PathBuf>,
    /// The folder for the new result; by default `assigned`, in the result's folder.
    pub out: Option<PathBuf>,
    /// Assignments to the keys that leave the blocks where they are, or to any key of `config`.
    pub overrides: Vec<String>,
}

pub struct AssignOutcome {
    pub finished: Finished,
    /// The power of the given result, if it had one.
    pub power_before: Option<f64>,
    /// The number of blocks whose voltage changed.
    pub changed_blocks: usize,
}

/// Chooses the voltages and places the level shifters anew. No block moves.
pub fn assign(options: &AssignOptions, observer: &impl Observer) -> Result<AssignOutcome> {
    let path = &options.result;
    let (overrides, amendments) = match options.config {
        Some(_) => (options.overrides.clone(), Vec::new()),
        None => (Vec::new(), as_strs(&options.overrides)),
    };
    let input = PlanInput {
        path: path.clone(),
        config: options.config.clone(),
        overrides,
    };
    let before = input.read(observer)?.without_decaps();
    let problem = assignable(&before, path, &amendments, observer)?;
    let out = (options.out.clone()).unwrap_or_else(|| folder::of(path).join("assigned"));
    atomic::prepare_folder(&out)?;

    let after = reassigned(&before, problem)?;
    let blocks = before.floorplan.blocks.iter().zip(&after.floorplan.blocks);
    let changed_blocks = blocks
        .filter(|(old, new)| old.voltage != new.voltage)
        .count();
    Ok(AssignOutcome {
        finished: folder::write(after, Vec::new(), &out)?,
        power_before: before.metrics.power,
        changed_blocks,
    })
}

/// The amended problem of the plan from `path`, if other voltages could make that legal.
pub fn assignable(
    before: &Plan,
    path: &Path,
    amendments: &[&str],
    observer: &impl Observer,
) -> Result<Problem> {
    let violations = before.check();
    if let Some(violation) = violations.iter().find(|v| !timing::depends_on_voltages(v)) {
        return Err(not_legal(path, violation));
    }
    let mut warnings = Vec::new();
    let problem = formats::amend(before.problem.clone(), amendments, &mut warnings);
    observer.warnings(&warnings);
    problem
}

/// The plan's blocks with the best voltages for `problem`, with nothing written.
pub fn reassigned(before: &Plan, problem: Problem) -> Result<Plan> {
    let floorplan = guard_band::reassign(&problem, &before.floorplan)?;
    let after = Plan::new(problem, floorplan, before.run, before.history.clone());
    Ok(after.with_origin(before.origin.clone()))
}
