//! The report of one run.

use serde_json::Value;

use super::markup::{definitions, document, escaped, section};
use super::table::{Cell, Row, table};
use crate::floorplan::TimingAnalysis;
use crate::floorplan::Violation;
use crate::model::{BlockId, Settings};
use crate::render::figures::{count, quantity};
use crate::render::floorplan::island_name;
use crate::render::{PictureOptions, convergence_svg, floorplan_svg};
use crate::result::Plan;

/// With more pins than this, the nets would make the page large and slow, and show nothing.
const MOST_PINS: usize = 30_000;

/// One self-contained page: the floorplan with zoom, hover and layers, a table of the blocks, the
/// convergence, the metrics and the settings.
pub fn report_html(plan: &Plan) -> String {
    let violations = plan.check();
    let verdict = match violations.len() {
        0 => "legal".to_owned(),
        number => format!("not legal: {}", count(number, "violation")),
    };
    let body = [
        section("Floorplan", &floorplan(plan)),
        faults(&violations),
        super::timing::timing(plan),
        section("Blocks", &blocks(plan)),
        section(
            "Convergence",
            &format!("<figure>{}</figure>\n", convergence_svg(plan)),
        ),
        section("Metrics", &definitions(&metrics(plan))),
        section("Settings", &definitions(&settings(&plan.problem.settings))),
    ];
    document(
        &plan.problem.design.name,
        &verdict,
        violations.is_empty(),
        &body.concat(),
    )
}

fn floorplan(plan: &Plan) -> String {
    let pins: usize = plan
        .problem
        .design
        .nets
        .iter()
        .map(|net| net.pins.len())
        .sum();
    let svg = floorplan_svg(
        plan,
        &PictureOptions {
            nets: (1..=MOST_PINS).contains(&pins),
        },
    );
    format!(
        r#"<div class="tools"><span id="layers"></span><span class="zoom">
<button id="zoom-in" aria-label="Zoom in">+</button><button id="zoom-out" aria-label="Zoom out">−</button><button id="zoom-fit">Fit</button>
</span></div>
<figure id="floorplan">{svg}<figcaption>Point at a block for its figures. Zoom with a double click, or with Ctrl and the wheel; drag to move.</figcaption></figure>
"#
    )
}

fn faults(violations: &[Violation]) -> String {
    if violations.is_empty() {
        return String::new();
    }
    let items = violations
        .iter()
        .map(|violation| format!("<li>{}\n", escaped(&violation.to_string())));
    section(
        "Violations",
        &format!(
            "<ul class=\"scroll\">\n{}</ul>\n",
            items.collect::<String>()
        ),
    )
}

/// The rows are in the order of the picture's blocks, and also fill the card under the pointer.
fn blocks(plan: &Plan) -> String {
    const COLUMNS: [&str; 11] = [
        "block",
        "voltage",
        "power",
        "slack",
        "island",
        "sleeps with",
        "x",
        "y",
        "width",
        "height",
        "orientation",
    ];
    let Plan {
        problem, floorplan, ..
    } = plan;
    let analysis = (problem.power.as_ref()).and_then(|power| TimingAnalysis::new(power, floorplan));
    let slacks = analysis.map_or(Vec::new(), |analysis| analysis.slacks);
    let firsts = floorplan.first_rectangles(problem);
    let rows: Vec<Row> = (floorplan.blocks.iter().enumerate())
        .map(|(index, block)| {
            let model = problem
                .power
                .as_ref()
                .filter(|model| index < model.levels.len());
            let island = block
                .island
                .and_then(|island| floorplan.islands.get(island));
            let group = model
                .zip(island)
                .and_then(|(model, island)| island.sleeps_with(model));
            let level = model
                .zip(block.voltage)
                .and_then(|(model, voltage)| model.level(BlockId(index as u32), voltage));
            let awake = group.map_or(1.0, |group| 1.0 - group.idle);
            let cells = vec![
                Cell::Text(block.name.clone()),
                block.voltage.into(),
                level.map(|level| level.power * awake).into(),
                slacks.get(index).copied().into(),
                (block.island.and_then(|own| firsts.get(own)))
                    .map(|&first| island_name(first))
                    .into(),
                group.map(|group| group.name.clone()).into(),
                Cell::Number(block.rect.x),
                Cell::Number(block.rect.y),
                Cell::Number(block.rect.width),
                Cell::Number(block.rect.height),
                Cell::Text(format!("{:?}", block.orientation)),
            ];
            Row { class: "", cells }
        })
        .collect();
    table("block-table", &COLUMNS, &rows)
}

fn metrics(plan: &Plan) -> Vec<(String, String)> {
    (plan.figures().into_iter())
        .filter_map(|(name, value)| Some((name.to_owned(), quantity(value?))))
        .collect()
}

/// The settings under their keys in a config.
fn settings(settings: &Settings) -> Vec<(String, String)> {
    let mut pairs = Vec::new();
    if let Ok(Value::Object(fields)) = serde_json::to_value(settings) {
        for (key, value) in fields {
            match (key.as_str(), &value) {
                ("outline", Value::Object(kinds)) => kinds
                    .values()
                    .for_each(|kind| flatten(&key, kind, &mut pairs)),
                ("outline", _) | (_, Value::Object(_)) => flatten(&key, &value, &mut pairs),
                _ => flatten(&format!("design.{key}"), &value, &mut pairs),
            }
        }
    }
    pairs.sort();
    pairs
}

fn flatten(key: &str, value: &Value, pairs: &mut Vec<(String, String)>) {
    match value {
        Value::Null => {}
        Value::Array(items) if items.is_empty() => {}
        Value::Object(fields) => {
            for (name, field) in fields {
                flatten(&format!("{key}.{name}"), field, pairs);
            }
        }
        Value::String(text) => pairs.push((key.to_owned(), text.clone())),
        _ => pairs.push((key.to_owned(), value.to_string())),
    }
}
