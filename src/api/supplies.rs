//! Supply voltage selection.

use std::path::PathBuf;

use super::supply_study::{Study, StudyOutcome};
use super::{Observer, ProblemInput};
use crate::error::Result;
use crate::model::limits::MAX_VOLTAGES;
use crate::render::supplies::supplies_svg;
use crate::supplies::report::SuppliesReport;
use crate::supplies::selection::selections;

pub struct SuppliesOptions {
    /// It may name a result: no block then goes below its voltage there.
    pub input: ProblemInput,
    /// The most voltages, from 1 to [`MAX_VOLTAGES`].
    pub count: usize,
    /// The folder for the report; by default `out/<name>`, or the result's.
    pub out: Option<PathBuf>,
}

/// Chooses the voltages with which the design draws least. `None` means that it needs more.
pub fn supplies(
    options: &SuppliesOptions,
    observer: &impl Observer,
) -> Result<Option<StudyOutcome<SuppliesReport>>> {
    let study = Study::load(&options.input, observer)?;
    let (design, table) = (&study.design, &study.table);
    let curve = selections(table, MAX_VOLTAGES);
    let Some(report) = SuppliesReport::new(design, table, study.unsaved, &curve, options.count)
    else {
        return Ok(None);
    };
    let (chart, out) = (supplies_svg(&report), options.out.as_deref());
    study.write("supplies", report, chart, out).map(Some)
}
