//! The timing report as text, and its slack histogram as a picture.

use svg::Node;
use svg::node::element::Group;

use super::figures::{count, percent, quantity, volts};
use super::page::{CONTENT_TOP, MARGIN, page, rectangle};
use super::palette::{ALARM, CURVE, MUTED};
use super::text::Label;
use super::units::{DesignUnits, Dimension, Unit};
use crate::error::printable;
use crate::model::Rect;
use crate::result::{Bin, Through, TimingReport};

/// The longest bar of the histogram, in characters and in pixels.
const TEXT_BAR: usize = 40;
const PICTURE_BAR: f64 = 380.0;
const LABEL_WIDTH: f64 = 170.0;
const ROW_HEIGHT: f64 = 22.0;

/// Such as "1,180 of 1,200, slack 20".
pub(crate) fn delay_in_cycle(critical_delay: f64, cycle_time: f64) -> String {
    let [delay, cycle, difference] = [
        critical_delay,
        cycle_time,
        (cycle_time - critical_delay).abs(),
    ]
    .map(quantity);
    match (cycle_time - critical_delay) / cycle_time {
        ..-1e-6 => format!("{delay} of {cycle}, MISSED by {difference}"),
        ..1e-6 => format!("{delay} of {cycle}, no slack"),
        _ => format!("{delay} of {cycle}, slack {difference}"),
    }
}

/// The bound, and how far above it `power` lies.
pub(crate) fn bound_and_gap(bound: f64, power: f64) -> String {
    match (power - bound) / power {
        gap @ 1e-9.. => format!("{}, a gap of {}", quantity(bound), percent(gap)),
        _ => format!(
            "{}: no voltages draw less on this floorplan",
            quantity(bound)
        ),
    }
}

/// What a stage passes through, and a remark on it.
pub(super) fn describe(through: &Through) -> [String; 2] {
    match through {
        Through::Block { name, voltage } => [name.clone(), volts(*voltage)],
        Through::Logic => ["logic".to_owned(), "the signal's own delay".to_owned()],
        Through::Wire {
            to,
            length,
            registered,
        } => {
            let end = if *registered { "a register of " } else { "" };
            [
                format!("wire to {end}{to}"),
                format!("length {}", quantity(*length)),
            ]
        }
        Through::Vias { dies } => ["vias".to_owned(), count(*dies, "die") + " crossed"],
        Through::Shifters { bits } => ["level shifters".to_owned(), count(*bits, "bit")],
    }
}

pub(crate) fn text(report: &TimingReport) -> String {
    let mut summary = vec![
        [
            "critical delay".to_owned(),
            delay_in_cycle(report.critical_delay, report.cycle_time),
        ],
        [
            "level shifters".to_owned(),
            quantity(report.level_shifters as f64),
        ],
    ];
    if let Some(power) = report.power {
        summary.push(["power".to_owned(), quantity(power)]);
        summary.extend(
            (report.power_bound)
                .map(|bound| ["power bound".to_owned(), bound_and_gap(bound, power)]),
        );
    }
    let path = report.critical_path.iter().map(|stage| {
        let [name, remark] = describe(&stage.through);
        [name, remark, quantity(stage.delay), quantity(stage.time)]
    });
    let bins = report.histogram.iter().map(|bin| {
        let bar = "#".repeat((TEXT_BAR * bin.blocks).div_ceil(fullest(report)));
        [range(bin, Unit::BARE), bar, bin.blocks.to_string()]
    });
    let blocks = report.blocks.iter().map(|block| {
        let [delay, arrival, slack] = [block.delay, block.arrival, block.slack].map(quantity);
        [
            block.name.clone(),
            volts(block.voltage),
            delay,
            arrival,
            slack,
        ]
    });
    [
        format!(
            "Timing of {}\n{}",
            printable(&report.design),
            aligned(summary)
        ),
        format!(
            "Critical path\n{}",
            headed(["through", "", "delay", "time"], path)
        ),
        format!("Slack histogram\n{}", headed(["slack", "", "blocks"], bins)),
        format!(
            "Blocks\n{}",
            headed(["block", "voltage", "delay", "arrival", "slack"], blocks)
        ),
    ]
    .join("\n")
}

fn headed<const N: usize>(heads: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    aligned(
        std::iter::once(heads.map(String::from))
            .chain(rows)
            .collect(),
    )
}

/// Two columns of text, and then numbers.
fn aligned<const N: usize>(rows: Vec<[String; N]>) -> String {
    let rows: Vec<[String; N]> = rows
        .into_iter()
        .map(|row| row.map(|cell| printable(&cell).to_string()))
        .collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells = row
            .iter()
            .zip(widths)
            .enumerate()
            .map(|(column, (cell, width))| {
                let padding = " ".repeat(width - cell.chars().count());
                if column < 2 {
                    format!("  {cell}{padding}")
                } else {
                    format!("  {padding}{cell}")
                }
            });
        format!("{}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

pub(crate) fn slack_svg(report: &TimingReport, units: DesignUnits) -> String {
    let unit = units.suiting(Dimension::Delay, report.cycle_time);
    let mut content = Group::new();
    let left = MARGIN + LABEL_WIDTH;
    for (row, bin) in report.histogram.iter().enumerate() {
        let bar = Rect {
            x: left,
            y: CONTENT_TOP + row as f64 * ROW_HEIGHT,
            width: PICTURE_BAR * bin.blocks as f64 / fullest(report) as f64,
            height: ROW_HEIGHT - 4.0,
        };
        let middle = bar.centre().y;
        let label = Label::new(&range(bin, unit), 12.0).within(LABEL_WIDTH - 10.0);
        content.append(label.at(left - 10.0, middle).set("text-anchor", "end"));
        content.append(rectangle(bar).set("fill", if bin.from < 0.0 { ALARM } else { CURVE }));
        content.append(
            Label::new(&bin.blocks.to_string(), 12.0)
                .at(bar.right() + 6.0, middle)
                .set("fill", MUTED),
        );
    }
    let [delay, cycle] = [report.critical_delay, report.cycle_time].map(|time| unit.text(time));
    let height = CONTENT_TOP + report.histogram.len() as f64 * ROW_HEIGHT + MARGIN;
    page(
        &report.design,
        &format!("Blocks by slack. The critical path takes {delay} of {cycle}"),
        left + PICTURE_BAR + 40.0 + MARGIN,
        height,
        content,
    )
}

fn range(bin: &Bin, unit: Unit) -> String {
    format!("{} to {}", unit.number(bin.from), unit.text(bin.to))
}

fn fullest(report: &TimingReport) -> usize {
    report
        .histogram
        .iter()
        .map(|bin| bin.blocks)
        .fold(1, usize::max)
}
