//! Balancing the power over rails.

use std::path::PathBuf;

use super::supply_study::{Study, StudyOutcome};
use super::{Observer, ProblemInput};
use crate::error::Result;
use crate::render::supplies::balance_svg;
use crate::supplies::report::BalanceReport;

/// The search ends once the peak is proven to be within this share of the least possible.
const TOLERANCE: f64 = 1e-3;
pub const MOST_RAILS: usize = 64;

pub struct BalanceOptions {
    /// It may name a result: no block then goes below its voltage there.
    pub input: ProblemInput,
    /// From 1 to [`MOST_RAILS`]. Several may have the same voltage.
    pub rails: usize,
    /// The folder for the report; by default `out/<name>`, or the result's.
    pub out: Option<PathBuf>,
}

/// Assigns the blocks to rails so that the most loaded rail draws least. `None` means that the
/// design needs more voltages than there are rails.
pub fn balance(
    options: &BalanceOptions,
    observer: &impl Observer,
) -> Result<Option<StudyOutcome<BalanceReport>>> {
    let study = Study::load(&options.input, observer)?;
    let Some((report, chart)) = balance_rails(&study, options.rails) else {
        return Ok(None);
    };
    study
        .write("balance", report, chart, options.out.as_deref())
        .map(Some)
}

/// The report and its chart, with nothing written.
pub fn balance_rails(study: &Study, rails: usize) -> Option<(BalanceReport, String)> {
    let balanced = crate::supplies::balance::balance(&study.table, rails, TOLERANCE)?;
    let report = BalanceReport::new(&study.design, &study.table, &balanced);
    let chart = balance_svg(&report);
    Some((report, chart))
}
