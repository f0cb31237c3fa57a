//! The charts of supply planning.

use super::chart::{Chart, Series, Trace, charts_svg};
use super::figures::{count, percent, quantity, volts};
use super::palette::{ACCENTS, CURVE, MUTED};
use crate::supplies::report::{BalanceReport, RailsReport, RegroupReport, SuppliesReport};

/// Beyond this, a curve's points would hide it.
const MOST_DOTS: usize = 40;

pub(crate) fn supplies_svg(report: &SuppliesReport) -> String {
    let points = (report.curve.iter()).map(|choice| (choice.count as f64 - 1.0, choice.power));
    let chosen = &report.chosen.choice;
    let voltages: Vec<_> = chosen.voltages.iter().copied().map(volts).collect();
    let longest = report.curve.last().map_or(1, |last| last.count);
    let chart = Chart {
        title: "Power".into(),
        note: format!("{} saved", percent(chosen.power_saving)),
        x_label: "supply voltages".into(),
        categories: (1..=longest).map(|count| count.to_string()).collect(),
        series: vec![
            Series::new(CURVE, Trace::LineAndDots, points),
            mark(voltages.join(", "), chosen.count as f64 - 1.0, chosen.power),
        ],
    };
    charts_svg(
        &report.name,
        "the least power for each number of supplies",
        &[chart],
    )
}

pub(crate) fn balance_svg(report: &BalanceReport) -> String {
    let rails = report
        .least_peak
        .rails
        .len()
        .max(report.least_total.rails.len());
    let bars = |name: &str, colour, offset: f64, partition: &RailsReport| {
        let tops =
            (partition.rails.iter().enumerate()).map(|(i, rail)| (i as f64 + offset, rail.power));
        let (peak, total) = (quantity(partition.peak), quantity(partition.total));
        Series {
            name: format!("{name}: peak {peak}, total {total}"),
            spreads: tops.clone().map(|(x, y)| (x, 0.0, y)).collect(),
            ..Series::new(colour, Trace::Dots, tops)
        }
    };
    let ends = [-0.4, rails as f64 - 0.6].map(|x| (x, report.peak_bound));
    let chart = Chart {
        title: "Power on each rail".into(),
        x_label: "rails, the most loaded first".into(),
        categories: (1..=rails).map(|rail| rail.to_string()).collect(),
        series: vec![
            bars("least peak", CURVE, -0.12, &report.least_peak),
            bars("least total", ACCENTS[1], 0.12, &report.least_total),
            Series {
                name: "no peak can be lower".into(),
                ..Series::new(MUTED, Trace::Line, ends)
            },
        ],
        ..Chart::default()
    };
    charts_svg(
        &report.name,
        &format!("balanced over {}", count(rails, "rail")),
        &[chart],
    )
}

pub(crate) fn regroup_svg(report: &RegroupReport) -> String {
    let points = (report.curve.iter()).map(|point| (point.islands as f64, point.power));
    let last = report.curve.last().map_or(0, |point| point.islands);
    let (trace, categories) = match last {
        ..=8 => (
            Trace::LineAndDots,
            (0..=last).map(|k| k.to_string()).collect(),
        ),
        9..=MOST_DOTS => (Trace::LineAndDots, Vec::new()),
        _ => (Trace::Line, Vec::new()),
    };
    let before = [0.0, last as f64].map(|x| (x, report.power_before));
    let chosen = format!(
        "{}: {}",
        count(report.islands, "island"),
        quantity(report.power)
    );
    let chart = Chart {
        title: "Power".into(),
        x_label: "islands".into(),
        categories,
        series: vec![
            Series {
                name: format!("before: {}", quantity(report.power_before)),
                ..Series::new(MUTED, Trace::Line, before)
            },
            Series::new(CURVE, trace, points),
            mark(chosen, report.islands as f64, report.power),
        ],
        ..Chart::default()
    };
    charts_svg(
        &report.name,
        "the least power found for each number of islands",
        &[chart],
    )
}

fn mark(name: String, x: f64, y: f64) -> Series {
    Series {
        name,
        ..Series::new(ACCENTS[1], Trace::Dots, [(x, y)])
    }
}
