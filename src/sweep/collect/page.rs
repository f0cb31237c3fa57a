//! What `report.html` shows of a sweep.

use std::fs;
use std::io;

use super::front::Fronts;
use super::outcomes::Outcomes;
use crate::formats::sweep::Label;
use crate::render::{Cell, SweepReport, SweepRow, sweep_report_html};
use crate::run::folder::FLOORPLAN;
use crate::sweep::job::RUNS;
use crate::sweep::{Session, Status};

/// Of a larger sweep the page has an even sample, the front, and the first runs that are not ok.
const MOST_SAMPLED: usize = 1000;
const MOST_FAILURES: usize = 100;

pub fn html(
    session: &Session,
    outcomes: &Outcomes,
    fronts: &Fronts,
    charts: Vec<String>,
) -> io::Result<String> {
    let sweep = session.sweep;
    let (figures, front) = (outcomes.compared_figures(), fronts.runs());
    let has_reasons = outcomes.tally.not_ok() > 0;
    let keys = sweep.axes.iter().map(|axis| axis.key.as_str());
    let columns = (keys.chain(figures.iter().copied())).chain(has_reasons.then_some("reason"));

    let stride = sweep.runs().div_ceil(MOST_SAMPLED);
    let (mut rows, mut failures) = (Vec::new(), 0);
    outcomes.each(|run, outcome| {
        let (is_ok, on_front) = (outcome.status == Status::Ok, front.contains(&run));
        failures += usize::from(!is_ok);
        if run % stride == 0 || on_front || !is_ok && failures <= MOST_FAILURES {
            let mut cells = Vec::from_iter(sweep.labels(run).into_iter().map(cell));
            cells.extend(figures.iter().map(|name| Cell::from(outcome.figure(name))));
            cells.extend(has_reasons.then_some(Cell::Text(outcome.reason)));
            rows.push(SweepRow {
                name: sweep.run_name(run),
                status: outcome.status.name().to_owned(),
                is_ok,
                on_front,
                cells,
            });
        }
        Ok(())
    })?;

    let report = SweepReport {
        title: sweep.name.clone(),
        columns: columns.map(str::to_owned).collect(),
        rows,
        runs: sweep.runs(),
        failures,
        charts,
    };
    // The picture in the folder of a run that has no result is of earlier inputs.
    let stale = [Status::Failed, Status::Missing].map(Status::name);
    Ok(sweep_report_html(&report, |row| {
        let path = session.folder.join(RUNS).join(&row.name).join(FLOORPLAN);
        let is_current = !stale.contains(&row.status.as_str());
        is_current.then(|| fs::read_to_string(path).ok())?
    }))
}

fn cell(label: Label) -> Cell {
    label.number.map_or(Cell::Text(label.text), Cell::Number)
}
