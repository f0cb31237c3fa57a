//! The lines and markers of a chart's series. Each colour has a shape, so that grey keeps them apart.

use svg::Node;
use svg::node::element::{Circle, Element, Group, Polygon, Polyline};

use super::{Chart, Series, Trace};
use crate::model::Point;
use crate::render::legend::{Entry, SYMBOL};
use crate::render::palette::{Colour, PAPER};
use crate::render::pixels::px;

/// The corners of each marker after the circle, for a radius of 1.
const POLYGONS: [&[(f64, f64)]; 5] = [
    &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    &[(0.0, -1.35), (1.25, 0.85), (-1.25, 0.85)],
    &[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0)],
    &[(0.0, 1.35), (1.25, -0.85), (-1.25, -0.85)],
    &[(1.35, 0.0), (-0.85, 1.25), (-0.85, -1.25)],
];
const DASHES: [&str; 5] = ["none", "6 3", "1.5 2.5", "7 2.5 1.5 2.5", "3 3"];
/// A longer key would take more room than the charts.
const MOST_NAMED: usize = 24;

/// How the series of one sheet are drawn.
pub(super) struct Pens {
    /// In the order in which they first come.
    colours: Vec<Colour>,
    is_print: bool,
}

impl Pens {
    pub fn new(charts: &[Chart], is_print: bool) -> Self {
        let mut colours = Vec::new();
        for series in charts.iter().flat_map(|chart| &chart.series) {
            colours.extend((!colours.contains(&series.colour)).then_some(series.colour));
        }
        Self { colours, is_print }
    }

    /// `place` maps a point to the page.
    pub fn draw(&self, series: &Series, place: &dyn Fn((f64, f64)) -> Point) -> Group {
        let mut group = Group::new();
        for ends in series.drawable_spreads() {
            let bar = polyline(ends.map(place), self.ink(series));
            group.append(bar.set("stroke-width", 4).set("stroke-opacity", 0.35));
        }
        let points = Vec::from_iter(series.drawable_points().map(place));
        group.add(self.trace(series, &points, &points))
    }

    /// An entry for each name.
    pub fn key(&self, charts: &[Chart]) -> Vec<Entry> {
        let ends = [SYMBOL.x, SYMBOL.right()].map(|x| Point { x, y: 0.0 });
        let mut entries: Vec<Entry> = Vec::new();
        for series in charts.iter().flat_map(|chart| &chart.series) {
            if !series.name.is_empty() && entries.iter().all(|own| own.name != series.name) {
                let symbol = self.trace(series, &ends, &[SYMBOL.centre()]);
                entries.push(Entry::new(symbol, &series.name));
            }
        }
        if entries.len() > MOST_NAMED {
            let more = format!("and {} more", entries.drain(MOST_NAMED..).count());
            entries.push(Entry::figure(&more, String::new()));
        }
        entries
    }

    fn ink(&self, series: &Series) -> Colour {
        match self.is_print {
            true => series.colour.dark_enough_for_lines(),
            false => series.colour,
        }
    }

    fn trace(&self, series: &Series, line: &[Point], dots: &[Point]) -> Group {
        let pen = self.colours.iter().position(|&own| own == series.colour);
        let (pen, ink) = (pen.unwrap_or(0), self.ink(series));
        let mut group = Group::new();
        if matches!(series.trace, Trace::Line | Trace::LineAndDots) && line.len() > 1 {
            let dashes = DASHES[if self.is_print { pen % DASHES.len() } else { 0 }];
            let line = polyline(line.iter().copied(), ink).set("stroke-width", 1.5);
            group.append(line.set("stroke-dasharray", dashes));
        }
        let (radius, fill, edge) = match series.trace {
            Trace::Line => return group,
            Trace::FaintDots => (2.25, PAPER, ink),
            Trace::Dots | Trace::LineAndDots => (3.75, ink, PAPER),
        };
        let markers = Group::new().set("fill", fill).set("stroke", edge);
        let markers = markers.set("stroke-width", 0.8);
        group.add((dots.iter()).fold(markers, |all, &at| all.add(marker(pen, at, radius))))
    }
}

fn marker(pen: usize, Point { x, y }: Point, radius: f64) -> Element {
    let Some(shape) = (pen % (POLYGONS.len() + 1)).checked_sub(1) else {
        let circle = Circle::new().set("cx", px(x)).set("cy", px(y));
        return circle.set("r", radius).into();
    };
    let corners = POLYGONS[shape].iter().map(|(dx, dy)| Point {
        x: x + radius * dx,
        y: y + radius * dy,
    });
    Polygon::new().set("points", listed(corners)).into()
}

fn polyline(points: impl IntoIterator<Item = Point>, colour: Colour) -> Polyline {
    Polyline::new()
        .set("points", listed(points))
        .set("fill", "none")
        .set("stroke", colour)
        .set("stroke-linejoin", "round")
}

fn listed(points: impl IntoIterator<Item = Point>) -> String {
    let pairs = points
        .into_iter()
        .map(|at| format!("{},{}", px(at.x), px(at.y)));
    Vec::from_iter(pairs).join(" ")
}
