//! The report of one run.

use serde_json::Value;

use super::floorplan::{blocks, floorplan};
use super::markup::{definitions, document, section};
use super::verdict::Verdict;
use crate::model::Settings;
use crate::render::labels::{self, POWER_NOTE};
use crate::render::units::DesignUnits;
use crate::render::{Findings, convergence_svg};
use crate::result::Plan;

const SCRIPT: &str = concat!(include_str!("viewport.js"), include_str!("floorplan.js"));

/// One self-contained page: the verdict, the floorplan with search, zoom and layers, the metrics,
/// a table of the blocks, the convergence and the settings.
pub fn report_html(plan: &Plan) -> String {
    report_html_with(plan, &[])
}

/// [`report_html`], with what `analyses` of the plan have found.
pub(crate) fn report_html_with(plan: &Plan, analyses: &[Findings]) -> String {
    let verdict = Verdict::new(plan, analyses);
    let body = [
        verdict.section(),
        section("Floorplan", &floorplan(plan, analyses)),
        section("Figures", &figures(plan)),
        super::timing::timing(plan),
        section("Blocks", &blocks(plan)),
        section(
            "Convergence",
            &format!("<figure>{}</figure>\n", convergence_svg(plan)),
        ),
        section("Settings", &definitions(&settings(&plan.problem.settings))),
    ];
    document(&verdict.heading(), &body.concat(), SCRIPT)
}

fn figures(plan: &Plan) -> String {
    let units = DesignUnits::of(&plan.problem);
    let figures = plan.figures().into_iter().filter_map(|(key, value)| {
        let (name, dimension) = labels::figure(key);
        Some((name, units.text(dimension, value?)))
    });
    let seed = ("Seed".to_owned(), plan.run.seed.to_string());
    let mut html = definitions(&Vec::from_iter(figures.chain([seed])));
    if plan.metrics.power.is_some() {
        html += &format!("<p>{POWER_NOTE}</p>\n");
    }
    html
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
