//! The report of a sweep.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::markup::{Heading, data, document, escaped, section};
use super::table::{Cell, Row, table};
use crate::render::figures::count;
use crate::render::labels::POWER_NOTE;
use crate::render::palette::series_colour;

const SCRIPT: &str = include_str!("sweep.js");

/// The floorplans that a page embeds stop at about this many bytes. The front's come first.
const PICTURE_BUDGET: usize = 16 << 20;

pub(crate) struct SweepReport {
    pub title: String,
    /// The swept keys and the metrics.
    pub columns: Vec<SweepColumn>,
    /// The name of each group of runs that has a front of its own.
    pub fronts: Vec<String>,
    pub rows: Vec<SweepRow>,
    /// The runs of the sweep, which may be more than there are rows.
    pub runs: usize,
    /// The runs whose status is not `ok`.
    pub failures: usize,
    /// As SVG.
    pub charts: Vec<String>,
}

pub(crate) struct SweepColumn {
    /// Its name in `runs.csv`.
    pub key: String,
    pub heading: String,
}

pub(crate) struct SweepRow {
    pub name: String,
    pub status: String,
    pub is_ok: bool,
    /// The path of its own report from the sweep's, if it has a result.
    pub report: Option<String>,
    /// An index into the report's `fronts`.
    pub group: Option<usize>,
    /// Whether it is on its group's Pareto front of power and wirelength.
    pub on_front: bool,
    /// One for each column.
    pub cells: Vec<Cell>,
}

/// One self-contained page. `floorplan` gives the SVG of a row, if it has one.
pub(crate) fn sweep_report_html(
    report: &SweepReport,
    floorplan: impl Fn(&SweepRow) -> Option<String>,
) -> String {
    let runs_count = count(report.runs, "run");
    let heading = Heading {
        title: report.title.clone(),
        verdict: match report.failures {
            0 => format!("{runs_count}, all ok"),
            failures => format!("{runs_count}, {failures} not ok"),
        },
        is_good: report.failures == 0,
    };
    let picked = r#"<p><strong id="shown-name"></strong> <a id="shown-report">Open its report</a></p>
<figure><img id="shown" alt="The floorplan of the picked run" hidden></figure>
"#;
    let charts = (report.charts.iter()).map(|svg| {
        format!(
            "<figure><img alt=\"A chart of the sweep\" src=\"{}\"></figure>\n",
            address(svg)
        )
    });
    let mut body = section("Trade-off", &trade_off(report))
        + &section("Picked run", picked)
        + &section("Runs", &runs(report));
    if !report.charts.is_empty() {
        body += &section("Charts", &charts.collect::<String>());
    }
    body += &pictures(&report.rows, floorplan);
    document(&heading, &body, SCRIPT)
}

fn trade_off(report: &SweepReport) -> String {
    let fronts = report.fronts.iter().enumerate().map(|(index, name)| {
        let (colour, name) = (series_colour(index, report.fronts.len()), escaped(name));
        format!(
            r#"<span id="front-{index}" data-colour="{colour}"><i style="color: {colour}">●</i> {name}</span>"#
        )
    });
    let fronts = String::from_iter(fronts);
    format!(
        r#"<div class="tools"><label>Across <select id="x-column"></select></label><label>Up <select id="y-column"></select></label></div>
<div class="beside">
<figure><svg id="pareto" viewBox="0 0 760 360" role="group" aria-label="The runs as points"></svg><div class="listing">{fronts}</div>
<figcaption>Click or tap a run to pick it. For each design and number of islands K, a line joins the runs that no other beats in both power and wirelength.</figcaption></figure>
<aside><div id="selection" aria-live="polite"></div></aside>
</div>
"#
    )
}

fn runs(report: &SweepReport) -> String {
    let columns: Vec<&str> = ["Run", "Status"]
        .into_iter()
        .chain(report.columns.iter().map(|own| own.heading.as_str()))
        .collect();
    let keys = report.columns.iter().map(|own| own.key.as_str());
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
    html += &data(
        "column-keys",
        &["run", "status"].into_iter().chain(keys.clone()).collect(),
    );
    for (index, row) in report.rows.iter().enumerate() {
        let front = row.group.map(|own| own.to_string()).unwrap_or_default();
        let path = escaped(row.report.as_deref().unwrap_or_default());
        html += &format!(
            "<data id=\"run-{index}\" data-front=\"{front}\" data-report=\"{path}\"></data>\n"
        );
    }
    if keys.into_iter().any(|key| key == "power") {
        html += &format!("<p>Bold runs are on a front. {POWER_NOTE}</p>\n");
    }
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
