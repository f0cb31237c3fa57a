//! Charts of lines, points and spreads, and sheets of them.

use std::error::Error;
use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use plotters::prelude::*;
use svg::Node;
use svg::node::Blob;
use svg::node::element::Group;

use super::figures::grouped;
use super::page::{CONTENT_TOP, MARGIN, page, rectangle};
use super::palette::{Colour, MUTED, PAPER, RULE};
use super::pixels::px;
use super::text::{FONT_FAMILY, Label};
use crate::model::{Rect, Size};

const CAPTION_HEIGHT: f64 = 26.0;
const AXIS_WIDTH: f64 = 56.0;
const RIGHT_MARGIN: f64 = 16.0;
const KEY_HEIGHT: f64 = 20.0;
/// The axis with its ticks, its numbers and its name.
const X_AXIS_HEIGHT: f64 = 38.0;
/// The longest that a slanted name may be, and the least distance between two.
const SLANTED_LENGTH: f64 = 96.0;
const SLANTED_PITCH: f64 = 15.0;
/// Plotters rounds to whole pixels, so charts are drawn this much larger and scaled back.
const ZOOM: f64 = 8.0;

/// One pair of axes. Points that are not finite are left out.
#[derive(Default)]
pub(crate) struct Chart {
    /// Names the vertical axis.
    pub title: String,
    /// Stands opposite the title.
    pub note: String,
    pub x_label: String,
    /// If there are any, x counts these names from 0.
    pub categories: Vec<String>,
    pub series: Vec<Series>,
}

pub(crate) struct Series {
    /// Shown in the key, unless it is empty.
    pub name: String,
    pub colour: Colour,
    pub trace: Trace,
    pub points: Vec<(f64, f64)>,
    /// Upright bars: x, and the least and the greatest y.
    pub spreads: Vec<(f64, f64, f64)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trace {
    Line,
    Dots,
    LineAndDots,
}

impl Series {
    pub fn new(colour: Colour, trace: Trace, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            name: String::new(),
            colour,
            trace,
            points: points.into_iter().collect(),
            spreads: Vec::new(),
        }
    }

    pub fn drawable_points(&self) -> impl Iterator<Item = (f64, f64)> {
        (self.points.iter().copied()).filter(|&(x, y)| is_drawable(x) && is_drawable(y))
    }

    fn drawable_spreads(&self) -> impl Iterator<Item = [(f64, f64); 2]> {
        (self.spreads.iter())
            .filter(|&&(x, low, high)| [x, low, high].into_iter().all(is_drawable))
            .map(|&(x, low, high)| [(x, low), (x, high)])
    }
}

/// Keeps axis arithmetic far from overflow and underflow.
fn is_drawable(value: f64) -> bool {
    value == 0.0 || (1e-100..1e100).contains(&value.abs())
}

/// A picture of `charts` in a grid. A single chart is drawn larger.
pub(crate) fn charts_svg(title: &str, subtitle: &str, charts: &[Chart]) -> String {
    let (columns, width, height) = match charts.len() {
        0 | 1 => (1, 640.0, 400.0),
        2 | 4 => (2, 400.0, 250.0),
        _ => (3, 320.0, 200.0),
    };
    let mut content = Group::new();
    let mut y = CONTENT_TOP;
    for row in charts.chunks(columns) {
        let mut row_height = 0.0_f64;
        for (column, chart) in row.iter().enumerate() {
            let (group, height) = chart.draw(Size { width, height });
            let x = MARGIN + column as f64 * width;
            content.append(group.set("transform", format!("translate({} {})", px(x), px(y))));
            row_height = row_height.max(height);
        }
        y += row_height + 8.0;
    }
    let width = 2.0 * MARGIN + columns as f64 * width;
    page(title, subtitle, width, y, content)
}

impl Chart {
    /// The chart, and its height with caption and key.
    fn draw(&self, size: Size) -> (Group, f64) {
        let plot = self.plot(size).expect("drawing into a string cannot fail");
        let placement = format!("translate(0 {CAPTION_HEIGHT}) scale({})", 1.0 / ZOOM);
        let right = size.width - RIGHT_MARGIN;
        let title = Label::new(&self.title, 14.0)
            .bold()
            .within(right - AXIS_WIDTH);
        let mut group = Group::new().add(title.at(AXIS_WIDTH, 14.0)).add(
            Group::new()
                .set("transform", placement)
                .add(Blob::new(plot)),
        );
        if !self.note.is_empty() {
            let note =
                Label::new(&self.note, 12.0).within(right - AXIS_WIDTH - title.width() - 8.0);
            group.append(
                note.at(right, 15.0)
                    .set("text-anchor", "end")
                    .set("fill", MUTED),
            );
        }
        let (names, depth) =
            self.category_names(CAPTION_HEIGHT + size.height - X_AXIS_HEIGHT, right);
        group.append(names);
        let bottom = CAPTION_HEIGHT + size.height + depth;
        let x_label = Label::new(&self.x_label, 12.0).within(right - AXIS_WIDTH);
        group.append(
            x_label
                .at((AXIS_WIDTH + right) / 2.0, bottom - 8.0)
                .set("text-anchor", "middle")
                .set("fill", MUTED),
        );
        let (key, bottom) = self.key(bottom, right);
        (group.add(key), bottom)
    }

    /// The names under the axis at `top`, slanted if they are crowded, and the room that adds.
    fn category_names(&self, top: f64, right: f64) -> (Group, f64) {
        let pitch = (right - AXIS_WIDTH) / self.categories.len() as f64;
        let names = self.categories.iter();
        let names = Vec::from_iter(names.map(|name| Label::new(name, 11.0).within(SLANTED_LENGTH)));
        let longest = names.iter().map(Label::width).fold(0.0, f64::max);
        let middle = |index: usize| AXIS_WIDTH + (index as f64 + 0.5) * pitch;
        let mut group = Group::new().set("fill", MUTED);
        if longest + 4.0 <= pitch {
            for (index, name) in names.iter().enumerate() {
                group.append(name.at(middle(index), top + 12.0));
            }
            return (group.set("text-anchor", "middle"), 0.0);
        }
        let stride = (SLANTED_PITCH / pitch).ceil() as usize;
        for (index, name) in names.iter().enumerate().step_by(stride) {
            let place = format!(
                "translate({} {}) rotate(-45)",
                px(middle(index)),
                px(top + 8.0)
            );
            group.append(name.at(0.0, 0.0).set("transform", place));
        }
        (
            group.set("text-anchor", "end"),
            (longest * FRAC_1_SQRT_2 - 4.0).max(0.0),
        )
    }

    /// The named series in rows from `top` down, and the y at which they end.
    fn key(&self, top: f64, right: f64) -> (Group, f64) {
        let mut group = Group::new();
        let (mut x, mut bottom) = (right, top);
        for series in self.series.iter().filter(|series| !series.name.is_empty()) {
            let name = Label::new(&series.name, 12.0).within(right - AXIS_WIDTH - 16.0);
            if x + 16.0 + name.width() > right {
                (x, bottom) = (AXIS_WIDTH, bottom + KEY_HEIGHT);
            }
            let middle = bottom - KEY_HEIGHT / 2.0;
            let swatch = Rect {
                x,
                y: middle - 5.0,
                width: 10.0,
                height: 10.0,
            };
            group.append(rectangle(swatch).set("rx", 5).set("fill", series.colour));
            group.append(name.at(x + 16.0, middle));
            x += name.width() + 32.0;
        }
        (group, bottom)
    }

    fn plot(&self, size: Size) -> Result<String, Box<dyn Error>> {
        let zoomed = |length: f64| (length * ZOOM) as u32;
        let (xs, ys) = self.ranges();
        let font = (FONT_FAMILY, zoomed(14.0))
            .into_font()
            .color(&RGBColor::from(MUTED));
        let x_tick = |&x: &f64| match self.categories.is_empty() {
            true => tick(x, &xs),
            false => String::new(),
        };

        let mut text = String::new();
        let pixels = (zoomed(size.width), zoomed(size.height));
        let area = SVGBackend::with_string(&mut text, pixels).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin_top(zoomed(6.0))
            .margin_right(zoomed(RIGHT_MARGIN))
            .x_label_area_size(zoomed(X_AXIS_HEIGHT))
            .y_label_area_size(zoomed(AXIS_WIDTH))
            .build_cartesian_2d(xs.clone(), ys.clone())?;
        chart
            .configure_mesh()
            .x_labels(if self.categories.is_empty() {
                6
            } else {
                self.categories.len() + 1
            })
            .y_labels(6)
            .x_label_formatter(&x_tick)
            .y_label_formatter(&|&y| tick(y, &ys))
            .label_style(font)
            .set_all_tick_mark_size(zoomed(3.0))
            .max_light_lines(0)
            .bold_line_style(RGBColor::from(RULE).stroke_width(zoomed(0.75)))
            .axis_style(RGBColor::from(MUTED).stroke_width(zoomed(0.75)))
            .draw()?;
        for series in &self.series {
            let colour = RGBColor::from(series.colour);
            let bar = colour.mix(0.35).stroke_width(zoomed(4.0));
            chart.draw_series(
                series
                    .drawable_spreads()
                    .map(|ends| PathElement::new(ends, bar)),
            )?;
            if series.trace != Trace::Dots {
                let line = colour.stroke_width(zoomed(1.5));
                chart.draw_series(LineSeries::new(series.drawable_points(), line))?;
            }
            if series.trace != Trace::Line {
                chart.draw_series(series.drawable_points().flat_map(|point| {
                    [(4.5, PAPER.into()), (3.25, colour)]
                        .map(|(radius, colour)| Circle::new(point, zoomed(radius), colour.filled()))
                }))?;
            }
        }
        area.present()?;
        drop((chart, area));
        Ok(text)
    }

    fn ranges(&self) -> (Range<f64>, Range<f64>) {
        let points = || {
            (self.series.iter()).flat_map(|series| {
                series
                    .drawable_points()
                    .chain(series.drawable_spreads().flatten())
            })
        };
        let xs = match self.categories.len() {
            0 => padded_range(points().map(|point| point.0), 0.03),
            count => -0.5..count as f64 - 0.5,
        };
        (xs, padded_range(points().map(|point| point.1), 0.06))
    }
}

/// A `share` more than the values span, and not empty even if they are all the same.
fn padded_range(values: impl Iterator<Item = f64>, share: f64) -> Range<f64> {
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), v| {
        (low.min(v), high.max(v))
    });
    if low > high || (low == 0.0 && high == 0.0) {
        return 0.0..1.0;
    }
    let padding = (share * (high - low)).max(1e-3 * low.abs().max(high.abs()));
    let floor = if low >= 0.0 { 0.0 } else { f64::MIN };
    (low - padding).max(floor)..high + padding
}

/// A short label, with just enough digits to tell the ticks of `axis` apart.
fn tick(value: f64, axis: &Range<f64>) -> String {
    let magnitude = axis.start.abs().max(axis.end.abs());
    if value.abs() < 1e-9 * magnitude {
        return "0".to_owned();
    }
    let (unit, suffix) = match magnitude {
        1e-2..1e4 => (1.0, String::new()),
        1e4..1e6 => (1e3, "k".to_owned()),
        1e6..1e9 => (1e6, "M".to_owned()),
        _ => {
            let exponent = libm::log10(magnitude).floor();
            (libm::exp10(exponent), format!("e{exponent}"))
        }
    };
    // Ticks are 1, 2 or 5 times a power of ten apart, and at most six fit.
    let least_step = (axis.end - axis.start) / unit / 6.0;
    let decimals = (-libm::log10(2.0 * least_step).floor()).max(0.0);
    let scaled = value / unit;
    let is_exact = |decimals: f64| {
        let shifted = scaled * libm::exp10(decimals);
        (shifted - shifted.round()).abs() < 1e-6
    };
    grouped(scaled, decimals as usize + usize::from(!is_exact(decimals))) + &suffix
}
