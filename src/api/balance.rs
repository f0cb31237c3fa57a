//! Balancing the power over rails.

use std::path::PathBuf;

use super::supply_study::{Study, StudyOutcome};
use super::{Observer, ProblemInput};
use crate::error::Result;
use crate::render::supplies::balance_svg;
use crate::supplies::report::BalanceReport;

/// The search ends once the peak is proven to be within this share of the least possible.
const TOLERANCE: f64 = 1e-3;

pub struct BalanceOptions {
    /// It may name a result: no block then goes below its voltage there.
    pub input: ProblemInput,
    /// At least 1. Several may have the same voltage.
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
    let balanced = crate::supplies::balance::balance(&study.table, options.rails, TOLERANCE);
    let Some(balanced) = balanced else {
        return Ok(None);
    };
    let report = BalanceReport::new(&study.design, &study.table, &balanced);
    let (chart, out) = (balance_svg(&report), options.out.as_deref());
    study.write("balance", report, chart, out).map(Some)
}
