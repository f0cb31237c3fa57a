//! How `supplies` and `balance` print their outcome.

use serde::Serialize;

use super::options::Verbosity;
use super::summary::{self, Table};
use super::{Status, terminal};
use crate::api::{LowestVoltages, StudyOutcome};
use crate::error::Result;
use crate::render::figures::count;

/// Without an outcome, the blocks need more than `voltages`.
pub fn print<Report: Serialize>(
    outcome: Option<StudyOutcome<Report>>,
    voltages: usize,
    table: impl Fn(&Report) -> Table,
    verbosity: Verbosity,
) -> Result<Status> {
    let Some(outcome) = outcome else {
        let voltages = count(voltages, "voltage");
        terminal::note(format_args!("the blocks need more than {voltages}"));
        return Ok(Status::Failure);
    };
    let mut table = table(&outcome.report);
    let source = match outcome.lowest_voltages {
        LowestVoltages::PowerFile => None,
        LowestVoltages::Result => Some("as in the result"),
        LowestVoltages::QuickFloorplan => {
            Some("those that meet the cycle time on a quick floorplan")
        }
    };
    if let Some(source) = source {
        table.row("lowest voltages", source);
    }
    table.row(
        "written to",
        format!("{}.{{json,svg}}", outcome.stem.display()),
    );
    summary::print(&table, &outcome.report, verbosity)?;
    Ok(Status::Success)
}
