//! The charts for one swept key: each figure's mean, with a bar from its least to its most.

use std::collections::BTreeMap;
use std::io;

use super::measures::Measures;
use super::names::ShortNames;
use super::outcomes::Outcomes;
use super::spread::Spread;
use crate::formats::sweep::Sweep;
use crate::render::chart::{Chart, Series, Trace, chart_sheet};
use crate::render::palette::{ACCENTS, MUTED, series_colour};
use crate::render::{Sheet, labels};

const BOUND: &str = "power_saving_bound";
/// Beyond this, neighbouring values share a point.
const MOST_POINTS: usize = 100;
/// Designs are told apart even when the colours get hard to tell.
const MOST_DESIGNS: usize = 24;

/// The charts of the `chosen` figures, or of all that differ, against the axis at `index`.
pub fn svg(
    sweep: &Sweep,
    outcomes: &Outcomes,
    index: usize,
    chosen: &[&'static str],
    measures: &Measures,
    sheet: &Sheet,
) -> io::Result<String> {
    let axis = &sweep.axes[index];
    let points = axis.count().min(MOST_POINTS);
    let position_of = |point: usize| (point * axis.count()).div_ceil(points);
    let second = second_axis(sweep, index);
    let mut figures = outcomes.compared_figures();
    figures.retain(|&name| name != "moves");
    if !chosen.is_empty() {
        figures = chosen.to_vec();
        figures.retain(|name| outcomes.figures().contains(name));
    }
    let factors = Vec::from_iter(figures.iter().map(|name| measures.of(name).unit.factor));

    let mut spreads = BTreeMap::<_, Spread>::new();
    outcomes.each(|run, outcome| {
        let point = sweep.position(run, index) * points / axis.count();
        let line = second.map_or(0, |second| sweep.position(run, second));
        for (&name, factor) in figures.iter().zip(&factors) {
            if let Some(value) = outcome.valid_figure(name) {
                spreads
                    .entry((name, line, point))
                    .or_default()
                    .add(factor * value);
            }
        }
        Ok(())
    })?;

    let numbers = (0..points).map(|point| axis.label(position_of(point)).number);
    let numbers = numbers
        .collect::<Option<Vec<f64>>>()
        .filter(|numbers| !is_skewed(numbers) && !axis.is_seed());
    let is_ordered = axis.label(0).number.is_some() && !axis.is_seed();
    let names = ShortNames::new(axis);
    let categories = match numbers {
        Some(_) => Vec::new(),
        None => (0..points)
            .map(|point| names.at(position_of(point)))
            .collect(),
    };
    let lines = second.map_or(1, |second| sweep.axes[second].count());
    let series = |name, line| {
        let found = spreads.range((name, line, 0)..(name, line, points));
        let x = |point: usize| {
            numbers
                .as_ref()
                .map_or(point as f64, |numbers| numbers[point])
        };
        let mut found = Vec::from_iter(found.map(|(&(.., point), spread)| (x(point), spread)));
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        Series {
            name: second.map_or_else(String::new, |second| {
                ShortNames::new(&sweep.axes[second]).caption(line)
            }),
            colour: series_colour(line, lines),
            trace: if is_ordered {
                Trace::LineAndDots
            } else {
                Trace::Dots
            },
            points: found.iter().map(|&(x, spread)| (x, spread.mean)).collect(),
            spreads: found
                .iter()
                .map(|&(x, spread)| (x, spread.least, spread.most))
                .collect(),
        }
    };
    // A bound that all the lines share is drawn over the saving, and needs no chart of its own.
    let shares_bound = figures.contains(&BOUND)
        && figures.contains(&"power_saving")
        && is_ordered
        && (1..lines).all(|line| series(BOUND, line).points == series(BOUND, 0).points);
    let setting = labels::axis(&axis.key);
    let chart = |name| {
        let mut all = Vec::from_iter((0..lines).map(|line| series(name, line)));
        if name == "power_saving" && shares_bound {
            all.push(Series {
                name: "Saving bound".to_owned(),
                ..Series::new(MUTED, Trace::Line, series(BOUND, 0).points)
            });
        }
        Chart {
            title: measures.of(name).heading(),
            x_label: setting.clone(),
            categories: categories.clone(),
            series: all,
            ..Chart::default()
        }
    };
    let charted = (figures.iter().copied()).filter(|&name| name != BOUND || !shares_bound);
    let charts = Vec::from_iter(charted.map(chart));
    let subtitle = "means, with bars from the least run to the greatest";
    Ok(chart_sheet(measures.title(sweep), subtitle, &charts, sheet))
}

/// The axis whose values get a line each: the designs if there are several, or else a short one.
fn second_axis(sweep: &Sweep, first: usize) -> Option<usize> {
    let others = (sweep.axes.iter().enumerate())
        .filter(|&(index, axis)| index != first && !axis.is_seed() && axis.count() > 1);
    let fitting = others.filter(|(_, axis)| match axis.is_design() {
        true => axis.count() <= MOST_DESIGNS,
        false => axis.count() <= ACCENTS.len(),
    });
    let chosen = fitting.min_by_key(|(_, axis)| !axis.is_design());
    chosen.map(|(index, _)| index)
}

/// Whether the values would crowd at one end of a scale, as powers of two do, and are few enough
/// to be named one by one instead.
fn is_skewed(numbers: &[f64]) -> bool {
    const MOST_NAMED: usize = 10;
    const WIDEST_GAP: f64 = 8.0;
    let mut gaps = Spread::default();
    gaps.extend(numbers.windows(2).map(|pair| pair[1] - pair[0]));
    numbers.len() <= MOST_NAMED && gaps.least > 0.0 && gaps.most >= WIDEST_GAP * gaps.least
}
