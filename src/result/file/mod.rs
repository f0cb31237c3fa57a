//! The `result.json` format, which `docs/result.md` describes.

mod constraints;
mod deserialise;
mod error;
mod layout;
mod lookup;
mod problem;
mod signals;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use self::error::Fault;
pub use self::error::ParseError;
pub(crate) use self::layout::to_string as record_per_line;
use self::problem::StoredProblem;
use super::{Plan, Pursuit, Run};
use crate::floorplan::{Decap, Floorplan, Island, LevelShifter, PlacedBlock};
use crate::model::{Design, Size};
use crate::objective::{Metrics, Sample, priced};
use crate::result::Origin;

const FORMAT_VERSION: u64 = 1;

/// What is read first, since the rest of a newer file may have any form.
#[derive(Deserialize)]
#[serde(expecting = "a voltplan result")]
struct Header {
    format_version: u64,
}

#[derive(Serialize, Deserialize)]
struct StoredPlan<B = PlacedBlock, I = Island, S = LevelShifter> {
    format_version: u64,
    metrics: Metrics,
    /// For scripts. It follows from the problem, so it is not read back.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    power_saving_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    goal: Option<Pursuit>,
    run: Run,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    search: Option<Origin>,
    outline: Size,
    background_voltage: Option<f64>,
    #[serde(default = "Vec::new")]
    islands: Vec<I>,
    blocks: Vec<B>,
    #[serde(default = "Vec::new")]
    level_shifters: Vec<S>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    decaps: Vec<Decap>,
    problem: StoredProblem,
    #[serde(default)]
    history: Vec<Sample>,
}

/// A part leaves out a `die` of 0, but in a stack scripts expect the field on every part.
#[derive(Serialize)]
struct OnDie<'a, T> {
    #[serde(flatten)]
    part: &'a T,
    #[serde(skip_serializing_if = "Option::is_none")]
    die: Option<usize>,
}

fn on_dies<'a, T>(plan: &Plan, parts: &'a [T], die_of: fn(&T) -> usize) -> Vec<OnDie<'a, T>> {
    let stated = |part| OnDie {
        part,
        die: (plan.problem.is_stacked() && die_of(part) == 0).then_some(0),
    };
    parts.iter().map(stated).collect()
}

pub(super) fn write(plan: &Plan) -> String {
    let Floorplan {
        outline,
        background_voltage,
        blocks,
        islands,
        level_shifters,
        decaps,
    } = &plan.floorplan;
    layout::to_string(&StoredPlan {
        format_version: FORMAT_VERSION,
        metrics: without_custom_terms(plan),
        power_saving_bound: plan.problem.saving_bound(),
        goal: plan.pursuit,
        run: plan.run,
        search: plan.origin.clone().map(|own| own.with_terms_of(plan)),
        outline: *outline,
        background_voltage: *background_voltage,
        islands: on_dies(plan, islands, |own| own.die),
        blocks: on_dies(plan, blocks, |own| own.die),
        level_shifters: on_dies(plan, level_shifters, |own| own.die),
        decaps: decaps.clone(),
        problem: StoredProblem::new(&plan.problem),
        history: plan.history.clone(),
    })
}

/// A file holds only the metrics that anyone can recompute from it.
fn without_custom_terms(plan: &Plan) -> Metrics {
    let mut metrics = plan.metrics;
    match metrics.custom_cost.take() {
        Some(_) => priced(&plan.problem, metrics),
        None => metrics,
    }
}

pub(super) fn read(text: &str) -> Result<Plan, ParseError> {
    let text = text.trim_start_matches('\u{feff}');
    let Header { format_version } = serde_json::from_str(text).map_err(ParseError::from_json)?;
    check_version(format_version).map_err(|fault| fault.locate(text))?;
    let stored: StoredPlan = serde_json::from_str(text).map_err(ParseError::from_json)?;
    stored.into_plan().map_err(|fault| fault.locate(text))
}

fn check_version(version: u64) -> Result<(), Fault> {
    let message = match version {
        FORMAT_VERSION => return Ok(()),
        0 => "there is no format version 0".to_owned(),
        _ => format!(
            "this result has format version {version}, and this voltplan reads up to \
             {FORMAT_VERSION}; a newer voltplan is needed"
        ),
    };
    Err(Fault::new(message).within("format_version"))
}

impl StoredPlan {
    fn into_plan(mut self) -> Result<Plan, Fault> {
        let problem = (self.problem.into_problem()).map_err(|fault| fault.within("problem"))?;
        sort_as_in(&problem.design, &mut self.blocks);
        Ok(Plan {
            problem,
            floorplan: Floorplan {
                outline: self.outline,
                background_voltage: self.background_voltage,
                blocks: self.blocks,
                islands: self.islands,
                level_shifters: self.level_shifters,
                decaps: self.decaps,
            },
            metrics: self.metrics,
            run: self.run,
            history: self.history,
            pursuit: self.goal,
            origin: self.search,
        })
    }
}

/// A file may list its blocks in any order. Unknown ones go last, for the check to name.
pub(crate) fn sort_as_in(design: &Design, blocks: &mut [PlacedBlock]) {
    let places: BTreeMap<_, _> = design.blocks.iter().map(|b| &b.name).zip(0..).collect();
    blocks.sort_by_cached_key(|block| places.get(&block.name).copied().unwrap_or(usize::MAX));
}
