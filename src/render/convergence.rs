//! The cost terms and the acceptance over a run, as a grid of charts.

use super::chart::{Chart, Series, Trace, chart_sheet};
use super::figures::count;
use super::palette::{CURVE, INK, series_colour};
use super::units::{DesignUnits, Dimension};
use super::{Sheet, labels};
use crate::objective::Sample;
use crate::result::Plan;

type Reading = fn(&Sample) -> Option<f64>;

/// Each chart's name on the command line, and what it plots.
pub(crate) const CONVERGENCE_CHARTS: [(&str, Reading); 8] = [
    ("cost", |sample| Some(sample.cost)),
    ("hpwl", |sample| Some(sample.hpwl)),
    ("power", |sample| sample.power),
    ("power_network_hpwl", |sample| sample.power_network_hpwl),
    ("area", |sample| Some(sample.area)),
    ("overflow", |sample| Some(sample.overflow)),
    ("acceptance", |sample| Some(sample.acceptance)),
    ("temperature", |sample| {
        Some(libm::log10(sample.temperature))
    }),
];

/// Charts the search's history: the cost and each of its terms, the acceptance and the temperature.
pub fn convergence_svg(plan: &Plan) -> String {
    convergence_figure(&[(plan, "")], &[], &Sheet::default())
}

/// The `chosen` charts, or all that tell something, with a curve for each captioned run.
pub(crate) fn convergence_figure(runs: &[(&Plan, &str)], chosen: &[&str], sheet: &Sheet) -> String {
    let tells = |key: &&str| {
        runs.iter().any(|(plan, _)| match *key {
            "area" => plan.problem.fixed_outline().is_none(),
            "overflow" => plan.history.iter().any(|sample| sample.overflow > 0.0),
            _ => true,
        })
    };
    let keys = match chosen {
        [] => Vec::from_iter(CONVERGENCE_CHARTS.iter().map(|own| own.0).filter(tells)),
        _ => chosen.to_vec(),
    };
    let charts = Vec::from_iter(keys.into_iter().filter_map(|key| chart(runs, key)));
    let first = runs[0].0;
    let subtitle = match runs.len() {
        _ if charts.is_empty() => "no search was recorded".to_owned(),
        1 => {
            let moves = count(first.run.moves as usize, "move");
            format!("{moves}, seed {}", first.run.seed)
        }
        many => count(many, "run"),
    };
    chart_sheet(&first.problem.design.name, &subtitle, &charts, sheet)
}

/// None if no run has recorded what it plots.
fn chart(runs: &[(&Plan, &str)], key: &str) -> Option<Chart> {
    let (_, read) = CONVERGENCE_CHARTS.iter().find(|own| own.0 == key)?;
    let (name, dimension) = match key {
        "acceptance" => ("Accepted moves".to_owned(), Dimension::Share),
        "temperature" => ("Temperature (log₁₀)".to_owned(), Dimension::Plain),
        _ => labels::figure(key),
    };
    let result = |plan: &Plan| plan.metrics.named().iter().find(|own| own.0 == key)?.1;
    let first = runs[0].0;
    let unit = DesignUnits::of(&first.problem).suiting(dimension, result(first).unwrap_or(0.0));
    let mut series = Vec::new();
    for (index, &(plan, caption)) in runs.iter().enumerate() {
        let (line, dot) = match runs.len() {
            1 => (CURVE, INK),
            many => (series_colour(index, many), series_colour(index, many)),
        };
        let curve = (plan.history.iter())
            .filter_map(|sample| Some((sample.moves as f64, unit.factor * read(sample)?)));
        let curve = Series {
            name: caption.to_owned(),
            ..Series::new(line, Trace::Line, curve)
        };
        let end = curve.drawable_points().last().map(|(moves, _)| moves);
        if let Some(moves) = end {
            let refined = result(plan).map(|result| (moves, unit.factor * result));
            series.extend([curve, Series::new(dot, Trace::Dots, refined)]);
        }
    }
    let note = result(first).filter(|_| runs.len() == 1);
    (!series.is_empty()).then(|| Chart {
        title: unit.heading(&name),
        note: note.map_or(String::new(), |own| format!("result {}", unit.number(own))),
        x_label: "Moves".to_owned(),
        series,
        ..Chart::default()
    })
}
