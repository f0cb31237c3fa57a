//! The cost terms and the acceptance over a run, as a grid of charts.

use super::chart::{Chart, Series, Trace, charts_svg};
use super::figures::{count, quantity};
use super::palette::{CURVE, INK};
use crate::objective::Sample;
use crate::result::Plan;

/// Charts the search's history: the cost and each of its terms, the acceptance and the temperature.
pub fn convergence_svg(plan: &Plan) -> String {
    let charts = charts(plan);
    let subtitle = if charts.is_empty() {
        "no search was recorded".to_owned()
    } else {
        let moves = count(plan.run.moves as usize, "move");
        format!("{moves}, seed {}", plan.run.seed)
    };
    charts_svg(&plan.problem.design.name, &subtitle, &charts)
}

fn charts(plan: &Plan) -> Vec<Chart> {
    let Plan {
        problem,
        metrics,
        history,
        ..
    } = plan;
    let last_move = history.last().map_or(0.0, |sample| sample.moves as f64);
    let chart = |title: &str, value: fn(&Sample) -> Option<f64>, result: Option<f64>| {
        let curve =
            (history.iter()).filter_map(|sample| Some((sample.moves as f64, value(sample)?)));
        Chart {
            title: title.to_owned(),
            note: result.map_or(String::new(), |result| {
                format!("result {}", quantity(result))
            }),
            x_label: "moves".to_owned(),
            series: vec![
                Series::new(CURVE, Trace::Line, curve),
                Series::new(INK, Trace::Dots, result.map(|result| (last_move, result))),
            ],
            ..Chart::default()
        }
    };
    let mut charts = vec![
        chart("Cost", |s| Some(s.cost), Some(metrics.cost)),
        chart("Wirelength", |s| Some(s.hpwl), Some(metrics.hpwl)),
        chart("Power", |s| s.power, metrics.power),
        chart(
            "Power network",
            |s| s.power_network_hpwl,
            metrics.power_network_hpwl,
        ),
    ];
    if problem.fixed_outline().is_none() {
        charts.push(chart("Area", |s| Some(s.area), Some(metrics.area)));
    }
    if history.iter().any(|sample| sample.overflow > 0.0) {
        charts.push(chart("Overflow", |s| Some(s.overflow), None));
    }
    charts.push(chart(
        "Accepted moves, %",
        |s| Some(100.0 * s.acceptance),
        None,
    ));
    charts.push(chart(
        "Temperature, log₁₀",
        |s| Some(libm::log10(s.temperature)),
        None,
    ));
    charts.retain(|chart| chart.series[0].drawable_points().next().is_some());
    charts
}
