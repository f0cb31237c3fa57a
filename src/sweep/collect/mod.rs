//! From the runs' folders to the sweep's tables and charts.

mod csv;
mod front;
mod names;
mod outcomes;
mod page;
mod spread;
mod summary;
mod trends;

use std::fs;
use std::io;
use std::path::Path;

use self::front::Fronts;
use self::outcomes::Outcomes;
use self::summary::Summary;
use super::{Session, Tally};
use crate::atomic::{self, Batch};
use crate::error::{Error, Result};
use crate::formats::sweep::Sweep;

const CHARTS: &str = "charts";
const PARETO: &str = "pareto.svg";
const TREND_PREFIX: &str = "by-";
/// A longer summary is not for a terminal.
const MOST_SHOWN_ROWS: usize = 40;

pub struct Collected {
    pub tally: Tally,
    /// The summary's header and rows, or nothing if it is long.
    pub summary: Vec<Vec<String>>,
}

/// Writes the tables and charts of whatever is done. The caller holds the folder's lock.
pub fn collect(session: &Session) -> Result<Collected> {
    let Session { sweep, folder, .. } = *session;
    let failed = |cause| Error::io("collect the runs in", folder, cause);
    atomic::remove_leftovers(folder);
    let outcomes = Outcomes::read(session).map_err(failed)?;
    let summary = Summary::new(sweep, &outcomes);
    let fronts = Fronts::new(sweep, &outcomes).map_err(failed)?;
    let charts = charts(sweep, &outcomes, &fronts).map_err(failed)?;

    let mut batch = Batch::default();
    batch.add_with(&folder.join("runs.csv"), |out| {
        csv::write(sweep, &outcomes, out)
    })?;
    batch.add_with(&folder.join("summary.md"), |out| {
        summary.write_markdown(out)
    })?;
    batch.add_with(&folder.join("summary.tex"), |out| summary.write_latex(out))?;
    for (name, svg) in &charts {
        batch.add(&folder.join(CHARTS).join(name), svg)?;
    }
    let pictures = charts.iter().map(|(_, svg)| svg.clone()).collect();
    let page = page::html(session, &outcomes, &fronts, pictures).map_err(failed)?;
    batch.add(&folder.join("report.html"), page)?;
    batch.commit()?;
    remove_other_charts(&folder.join(CHARTS), &charts);

    let mut rows = Vec::new();
    if summary.rows() <= MOST_SHOWN_ROWS {
        rows.push(summary.header());
        let keep = |row| {
            rows.push(row);
            Ok(())
        };
        summary.each_row(keep).map_err(failed)?;
    }
    Ok(Collected {
        tally: outcomes.tally,
        summary: rows,
    })
}

/// Each picture's name and content.
fn charts(
    sweep: &Sweep,
    outcomes: &Outcomes,
    fronts: &Fronts,
) -> io::Result<Vec<(String, String)>> {
    let mut charts = Vec::from_iter(fronts.svg().map(|svg| (PARETO.to_owned(), svg)));
    for (index, axis) in sweep.axes.iter().enumerate() {
        let key = (axis.key).replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
        let name = format!("{TREND_PREFIX}{key:.200}.svg");
        charts.push((name, trends::svg(sweep, outcomes, index)?));
    }
    Ok(charts)
}

/// A chart of a key that is no longer swept would pass for one of these runs.
fn remove_other_charts(folder: &Path, charts: &[(String, String)]) {
    atomic::remove_leftovers(folder);
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_chart = name == PARETO || name.starts_with(TREND_PREFIX) && name.ends_with(".svg");
        if is_chart && charts.iter().all(|(own, _)| *own != name) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
