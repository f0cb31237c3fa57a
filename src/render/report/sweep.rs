//! The report of a sweep.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::markup::{document, section};
use super::table::{Cell, Row, table};
use crate::render::figures::count;

/// The floorplans that a page embeds stop at about this many bytes. The front's come first.
const PICTURE_BUDGET: usize = 16 << 20;

pub(crate) struct SweepReport {
    pub title: String,
    /// The swept keys and the metrics.
    pub columns: Vec<String>,
    pub rows: Vec<SweepRow>,
    /// The runs of the sweep, which may be more than there are rows.
    pub runs: usize,
    /// The runs whose status is not `ok`.
    pub failures: usize,
    /// As SVG.
    pub charts: Vec<String>,
}

pub(crate) struct SweepRow {
    pub name: String,
    pub status: String,
    pub is_ok: bool,
    /// Whether it is on the Pareto front of power and wirelength.
    pub on_front: bool,
    /// One for each column.
    pub cells: Vec<Cell>,
}

/// One self-contained page. `floorplan` gives the SVG of a row, if it has one.
pub(crate) fn sweep_report_html(
    report: &SweepReport,
    floorplan: impl Fn(&SweepRow) -> Option<String>,
) -> String {
    let verdict = match report.failures {
        0 => count(report.runs, "run"),
        failures => format!("{}, {failures} not ok", count(report.runs, "run")),
    };
    let explorer = r#"<div class="tools"><label>Across <select id="x-column"></select></label><label>Up <select id="y-column"></select></label></div>
<div class="explorer">
<figure><svg id="pareto" viewBox="0 0 520 440" role="img" aria-label="The runs as points"></svg><figcaption>Point at a run to see its floorplan. The line joins the runs that no other beats in both power and wirelength.</figcaption></figure>
<figure><img id="shown" alt="The floorplan of the chosen run" hidden><figcaption id="shown-name"></figcaption></figure>
</div>
"#;
    let charts = (report.charts.iter()).map(|svg| {
        format!(
            "<figure><img alt=\"A chart of the sweep\" src=\"{}\"></figure>\n",
            address(svg)
        )
    });
    let mut body = section("Trade-off", explorer) + &section("Runs", &runs(report));
    if !report.charts.is_empty() {
        body += &section("Charts", &charts.collect::<String>());
    }
    body += &pictures(&report.rows, floorplan);
    document(&report.title, &verdict, report.failures == 0, &body)
}

fn runs(report: &SweepReport) -> String {
    let columns: Vec<&str> = ["run", "status"]
        .into_iter()
        .chain(report.columns.iter().map(String::as_str))
        .collect();
    let row = |row: &SweepRow| Row {
        class: match (row.is_ok, row.on_front) {
            (false, _) => "bad",
            (true, true) => "front",
            (true, false) => "",
        },
        cells: ([&row.name, &row.status]
            .map(|text| Cell::Text(text.clone()))
            .into_iter())
        .chain(row.cells.iter().cloned())
        .collect(),
    };
    let rows: Vec<Row> = report.rows.iter().map(row).collect();
    let mut html = table("run-table", &columns, &rows);
    if rows.len() < report.runs {
        html += &format!(
            "<p>These are {} of the sweep's. runs.csv has them all.</p>\n",
            count(rows.len(), "run")
        );
    }
    html
}

fn pictures(rows: &[SweepRow], floorplan: impl Fn(&SweepRow) -> Option<String>) -> String {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&index| !rows[index].on_front);
    let mut html = String::new();
    for index in order {
        if html.len() > PICTURE_BUDGET {
            break;
        }
        if let Some(svg) = floorplan(&rows[index]) {
            html += &format!(
                "<data id=\"picture-{index}\" value=\"{}\"></data>\n",
                address(&svg)
            );
        }
    }
    html
}

/// As an image, an SVG that was read from a file can run nothing.
fn address(svg: &str) -> String {
    format!("data:image/svg+xml;base64,{}", BASE64_STANDARD.encode(svg))
}
