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
    let Some((report, chart)) = choose_supplies(&study, options.count) else {
        return Ok(None);
    };
    study
        .write("supplies", report, chart, options.out.as_deref())
        .map(Some)
}

/// The report and its chart, with nothing written.
pub fn choose_supplies(study: &Study, count: usize) -> Option<(SuppliesReport, String)> {
    let curve = selections(&study.table, MAX_VOLTAGES);
    let report = SuppliesReport::new(&study.design, &study.table, study.unsaved, &curve, count)?;
    let chart = supplies_svg(&report);
    Some((report, chart))
}
