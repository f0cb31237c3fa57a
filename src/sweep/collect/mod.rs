//! From the runs' folders to the sweep's tables and charts.

mod csv;
mod front;
mod measures;
mod names;
mod outcomes;
mod page;
mod presentation;
mod spread;
mod summary;
mod trends;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use self::front::Fronts;
use self::measures::Measures;
use self::outcomes::Outcomes;
pub use self::presentation::{Layout, Presentation};
use self::summary::{Summary, latex, markdown};
use super::{Session, Tally};
use crate::atomic::{self, Batch};
use crate::error::{Error, Result};
use crate::render::{PictureFormat, Sheet};
use crate::run::folder::REPORT;

const CHARTS: &str = "charts";
const PARETO: &str = "pareto";
const TREND_PREFIX: &str = "by-";
/// A longer summary is not for a terminal.
const MOST_SHOWN_ROWS: usize = 40;

pub struct Collected {
    pub tally: Tally,
    /// The summary's header and rows, or nothing if it is long.
    pub summary: Vec<Vec<String>>,
}

/// Writes the tables and charts of whatever is done. The caller holds the folder's lock.
pub fn collect(session: &Session, layout: &Layout) -> Result<Collected> {
    let Session { sweep, folder, .. } = *session;
    let failed = |cause| Error::io("collect the runs in", folder, cause);
    atomic::remove_leftovers(folder);
    let outcomes = Outcomes::read(session).map_err(failed)?;
    let measures = Measures::new(sweep, &outcomes);
    let summary = Summary::new(sweep, &outcomes, layout);
    let fronts = Fronts::new(sweep, &outcomes).map_err(failed)?;
    // Each picture's name and content.
    let charts = |chosen: &[&'static str], sheet: &Sheet| -> io::Result<Vec<(String, String)>> {
        let pareto = fronts.svg(&measures, sheet);
        let mut charts = Vec::from_iter(pareto.map(|svg| (PARETO.to_owned(), svg)));
        for (index, axis) in sweep.axes.iter().enumerate() {
            let key = (axis.key).replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
            let svg = trends::svg(sweep, &outcomes, index, chosen, &measures, sheet)?;
            charts.push((format!("{TREND_PREFIX}{key:.200}"), svg));
        }
        Ok(charts)
    };

    let mut batch = Batch::default();
    batch.add_with(&folder.join("runs.csv"), |out| {
        csv::write(sweep, &outcomes, &fronts.runs(), out)
    })?;
    batch.add_with(&folder.join("summary.md"), |out| {
        markdown::write(&summary, out)
    })?;
    batch.add_with(&folder.join("summary.tex"), |out| {
        latex::write(&summary, &measures, out)
    })?;
    let (sheet, mut written) = (&layout.wishes.sheet, Vec::new());
    let further = layout
        .wishes
        .format
        .filter(|&own| own != PictureFormat::Svg);
    let mut on_page = charts(&layout.columns, sheet).map_err(failed)?;
    for (name, svg) in &on_page {
        for format in [PictureFormat::Svg].into_iter().chain(further) {
            let file = folder
                .join(CHARTS)
                .join(format!("{name}.{}", format.extension()));
            batch.add(&file, format.encode(svg, sheet)?)?;
            written.push(file);
        }
    }
    if *sheet != Sheet::default() || !layout.columns.is_empty() {
        // The report is for a screen, and tells all.
        on_page = charts(&[], &Sheet::default()).map_err(failed)?;
    }
    let pictures = on_page.into_iter().map(|(_, svg)| svg).collect();
    let page = page::html(session, &outcomes, &fronts, &measures, pictures).map_err(failed)?;
    batch.add(&folder.join(REPORT), page)?;
    batch.commit()?;
    remove_other_charts(&folder.join(CHARTS), &written);

    let mut rows = Vec::new();
    if summary.rows() <= MOST_SHOWN_ROWS {
        rows.push(summary.header());
        let keep = |row: summary::Row| {
            let cells = row.cells.into_iter().map(|cell| match cell.is_best {
                true => format!("*{}", cell.text),
                false => cell.text,
            });
            rows.push(row.stubs.into_iter().chain(cells).collect());
            Ok(())
        };
        summary.each_row(None, keep).map_err(failed)?;
    }
    Ok(Collected {
        tally: outcomes.tally,
        summary: rows,
    })
}

/// A chart of a key that is no longer swept, or in a format that is no longer asked for, would
/// pass for one of these runs.
fn remove_other_charts(folder: &Path, written: &[PathBuf]) {
    atomic::remove_leftovers(folder);
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_chart = name.rsplit_once('.').is_some_and(|(stem, extension)| {
            (stem == PARETO || stem.starts_with(TREND_PREFIX))
                && (PictureFormat::ALL.iter()).any(|format| format.extension() == extension)
        });
        if is_chart && !written.contains(&entry.path()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
