//! What `report.html` shows of a sweep.

use std::fs;
use std::io;

use super::front::Fronts;
use super::measures::Measures;
use super::outcomes::Outcomes;
use crate::formats::sweep::Label;
use crate::render::{Cell, SweepColumn, SweepReport, SweepRow, labels, sweep_report_html};
use crate::run::folder::{FLOORPLAN, REPORT};
use crate::sweep::job::RUNS;
use crate::sweep::{Session, Status};

/// Of a larger sweep the page has an even sample, the front, and the first runs that are not ok.
const MOST_SAMPLED: usize = 1000;
const MOST_FAILURES: usize = 100;

pub fn html(
    session: &Session,
    outcomes: &Outcomes,
    fronts: &Fronts,
    measures: &Measures,
    charts: Vec<String>,
) -> io::Result<String> {
    let sweep = session.sweep;
    let (figures, front) = (outcomes.compared_figures(), fronts.runs());
    let has_reasons = outcomes.tally.not_ok() > 0;
    let column = |key: &str, heading| SweepColumn {
        key: key.to_owned(),
        heading,
    };
    let keys = (sweep.axes.iter()).map(|axis| column(&axis.key, labels::setting(&axis.key)));
    let columns = keys
        .chain((figures.iter()).map(|name| column(name, measures.of(name).heading())))
        .chain(has_reasons.then(|| column("reason", "Reason".to_owned())));
    let factors = Vec::from_iter(figures.iter().map(|name| measures.of(name).unit.factor));
    let (groups, front_names): (Vec<_>, Vec<_>) = fronts.groups().into_iter().unzip();

    let stride = sweep.runs().div_ceil(MOST_SAMPLED);
    let (mut rows, mut failures) = (Vec::new(), 0);
    outcomes.each(|run, outcome| {
        let (is_ok, on_front) = (outcome.status == Status::Ok, front.contains(&run));
        failures += usize::from(!is_ok);
        if run % stride == 0 || on_front || !is_ok && failures <= MOST_FAILURES {
            let mut cells = Vec::from_iter(sweep.labels(run).into_iter().map(cell));
            let values = (figures.iter().zip(&factors))
                .map(|(name, factor)| outcome.figure(name).map(|value| factor * value));
            cells.extend(values.map(Cell::from));
            cells.extend(has_reasons.then_some(Cell::Text(outcome.reason)));
            // What is in the folder of a run that has no result is of earlier inputs.
            let has_result = !matches!(outcome.status, Status::Failed | Status::Missing);
            let name = sweep.run_name(run);
            rows.push(SweepRow {
                report: has_result.then(|| format!("{RUNS}/{name}/{REPORT}")),
                name,
                group: groups.binary_search(&fronts.group(run)).ok(),
                status: outcome.status.name().replace('_', " "),
                is_ok,
                on_front,
                cells,
            });
        }
        Ok(())
    })?;

    let report = SweepReport {
        title: match measures.title(sweep) {
            design if design == sweep.name => sweep.name.clone(),
            design => format!("{design}: {}", sweep.name),
        },
        columns: columns.collect(),
        fronts: front_names,
        rows,
        runs: sweep.runs(),
        failures,
        charts,
    };
    Ok(sweep_report_html(&report, |row| {
        let page = session.folder.join(row.report.as_ref()?);
        fs::read_to_string(page.with_file_name(FLOORPLAN)).ok()
    }))
}

fn cell(Label { text, number }: Label) -> Cell {
    match number {
        Some(number) => Cell::Spelt(number, text),
        None => Cell::Text(text),
    }
}
