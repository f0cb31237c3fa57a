//! Temperatures: their heat map, and what they add to the report.

use super::figures::{kelvin, quantity};
use super::palette::ACCENTS;
use super::{Check, Extras, FigureStyle, Findings, Layer, Marks, Overlay, Panel, figure_svg};
use crate::result::{Plan, ThermalAnalysis};

const NAME: &str = "Temperature (K)";

/// The silicon of each die, cell by cell, with the hottest one marked.
fn cell_overlays(plan: &Plan, analysis: &ThermalAnalysis) -> Vec<Overlay> {
    let (network, report) = (&analysis.heating.network, &analysis.report);
    let rises = analysis.steady.iter().flat_map(|own| &own.rises);
    let cells = rises.enumerate().map(|(cell, rise)| {
        let (die, rect) = network.cell(plan.floorplan.outline, cell);
        (die, (rect, report.ambient + rise))
    });
    let peak = (report.hottest.as_ref().zip(report.peak_temperature))
        .map(|(cell, peak)| (cell.die, (cell.centre, kelvin(peak))));
    [
        Overlay::per_die("temperature", NAME, cells, Marks::Heat),
        Overlay::per_die("hottest", "hottest point", peak, |own| {
            Marks::Dots(ACCENTS[0], own)
        }),
    ]
    .concat()
}

/// Only a result has key figures to show.
pub(crate) fn thermal_svg(plan: &Plan, analysis: &ThermalAnalysis, shows_figures: bool) -> String {
    let report = &analysis.report;
    let peak = report.peak_temperature.map_or("runaway".into(), kelvin);
    let mut figures = vec![
        ("Peak temperature", peak),
        ("Ambient", kelvin(report.ambient)),
    ];
    figures.extend(report.limit.map(|limit| ("Limit", kelvin(limit))));
    figures.extend(
        report
            .watts
            .map(|watts| ("Heat", format!("{} W", quantity(watts)))),
    );
    let overlays = cell_overlays(plan, analysis);
    let panel = Panel {
        plan,
        caption: String::new(),
        extras: Extras { overlays, figures },
    };
    let style = FigureStyle {
        hides_figures: !shows_figures,
        ..FigureStyle::default()
    };
    figure_svg(&[panel], &style)
}

pub(crate) fn thermal_findings(plan: &Plan, analysis: &ThermalAnalysis) -> Findings {
    let report = &analysis.report;
    let (peak, limit) = (report.peak_temperature, report.limit);
    let mut checks = vec![Check::new(
        "Peak temperature",
        peak.map_or("runaway".into(), kelvin),
        limit.map_or("no runaway".into(), kelvin),
        peak.is_some_and(|peak| limit.is_none_or(|limit| peak <= limit)),
    )];
    let found = report.variation.as_ref().and_then(|own| own.timing_yield);
    let yields = found.zip(plan.problem.yield_target());
    checks.extend(
        yields.map(|(found, target)| Check::of_timing_yield(found, target, found >= target)),
    );

    let blocks = plan.floorplan.blocks.iter().zip(&report.blocks);
    let means = blocks.map(|(block, heat)| (block.die, (block.rect, heat.temperature)));
    let name = "Block temperature (K)";
    let mut layers = vec![
        Layer::new(
            "temperature".into(),
            NAME.into(),
            cell_overlays(plan, analysis),
        ),
        Layer::new(
            "block-temperature".into(),
            name.into(),
            Overlay::per_die("", name, means, Marks::Heat),
        ),
    ];
    layers.retain(|layer| !layer.overlays.is_empty());
    Findings {
        title: "Heat".to_owned(),
        checks,
        layers,
    }
}
