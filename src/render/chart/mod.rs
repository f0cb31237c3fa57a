//! Charts of lines, points and spreads, and sheets of them.

mod marks;

use std::error::Error;
use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use plotters::prelude::*;
use svg::Node;
use svg::node::Blob;
use svg::node::element::Group;

use self::marks::Pens;
use crate::model::{Point, Size};
use crate::render::figures::grouped;
use crate::render::legend::running;
use crate::render::page::{LEAST_PRINTED_FONT, Sheet, moved};
use crate::render::palette::{Colour, MUTED, RULE};
use crate::render::pixels::px;
use crate::render::text::{FONT_FAMILY, Label};

const CAPTION_HEIGHT: f64 = 20.0;
const AXIS_WIDTH: f64 = 46.0;
const RIGHT_MARGIN: f64 = 14.0;
/// The axis with its ticks, its numbers and its name.
const X_AXIS_HEIGHT: f64 = 38.0;
/// The least width of a chart on paper.
const NARROWEST: f64 = 200.0;
/// The longest that a slanted name may be, and the least distance between two.
const SLANTED_LENGTH: f64 = 80.0;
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
    /// Shown once in the key of the sheet, unless it is empty.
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
    /// Small and hollow, behind what matters more.
    FaintDots,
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

/// [`chart_sheet`] for a screen.
pub(crate) fn charts_svg(title: &str, subtitle: &str, charts: &[Chart]) -> String {
    chart_sheet(title, subtitle, charts, &Sheet::default())
}

/// A picture of `charts` in a grid, over one key. A single chart is drawn larger.
pub(crate) fn chart_sheet(title: &str, subtitle: &str, charts: &[Chart], sheet: &Sheet) -> String {
    let (mut columns, mut width) = match charts.len() {
        0 | 1 => (1, 640.0),
        2 | 4 => (2, 400.0),
        _ => (3, 320.0),
    };
    if let Some(room) = sheet.room() {
        columns = columns.min((room / NARROWEST) as usize).max(1);
        width = room / columns as f64;
    }
    let height = (0.6 * width).clamp(150.0, sheet.width.map_or(400.0, |_| 280.0));
    let pens = Pens::new(charts, sheet.is_print);
    let mut content = Group::new();
    let mut y = sheet.top();
    for row in charts.chunks(columns) {
        let mut row_height = 0.0_f64;
        for (column, chart) in row.iter().enumerate() {
            let (group, height) = chart.draw(Size { width, height }, &pens);
            content.append(moved(group, sheet.margin() + column as f64 * width, y));
            row_height = row_height.max(height);
        }
        y += row_height + 4.0;
    }
    let room = columns as f64 * width;
    let (key, key_height) = running(pens.key(charts), room);
    content.append(moved(key, sheet.margin(), y));
    let (width, height) = (room + 2.0 * sheet.margin(), y + key_height + sheet.margin());
    sheet.page(title, subtitle, width, height, content)
}

impl Chart {
    /// The chart, and its height with caption and names.
    fn draw(&self, size: Size, pens: &Pens) -> (Group, f64) {
        let plot = self.plot(size, pens);
        let right = size.width - RIGHT_MARGIN;
        let title = Label::new(&self.title, 13.0).bold().within(right);
        let mut group = Group::new().add(title.at(0.0, 10.0)).add(moved(
            plot.expect("drawing into a string cannot fail"),
            0.0,
            CAPTION_HEIGHT,
        ));
        let note = Label::new(&self.note, 12.0);
        if !self.note.is_empty() && title.width() + 8.0 + note.width() <= right {
            let note = note.at(right, 10.0).set("text-anchor", "end");
            group.append(note.set("fill", MUTED));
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
        (group, bottom)
    }

    /// The names under the axis at `top`, slanted if they are crowded, and the room that adds.
    fn category_names(&self, top: f64, right: f64) -> (Group, f64) {
        let pitch = (right - AXIS_WIDTH) / self.categories.len() as f64;
        let names = self.categories.iter();
        let names = Vec::from_iter(
            names.map(|name| Label::new(name, LEAST_PRINTED_FONT).within(SLANTED_LENGTH)),
        );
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

    fn plot(&self, size: Size, pens: &Pens) -> Result<Group, Box<dyn Error>> {
        let zoomed = |length: f64| (length * ZOOM) as u32;
        let (xs, ys) = self.ranges();
        let font = (FONT_FAMILY, zoomed(14.0))
            .into_font()
            .color(&RGBColor::from(MUTED));
        // A count, such as that of the islands, has no ticks between its whole numbers.
        let mut points = self.series.iter().flat_map(Series::drawable_points);
        let is_count = points.all(|(x, _)| x.fract() == 0.0);
        let x_tick = |&x: &f64| match self.categories.is_empty() {
            true if is_count && (x - x.round()).abs() > 1e-6 => String::new(),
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
                if size.width < 300.0 { 4 } else { 6 }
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
        let place = |point: (f64, f64)| {
            let (x, y) = chart.backend_coord(&point);
            Point {
                x: f64::from(x) / ZOOM,
                y: f64::from(y) / ZOOM,
            }
        };
        let traces = (self.series.iter()).fold(Group::new(), |group, series| {
            group.add(pens.draw(series, &place))
        });
        area.present()?;
        drop((chart, area));
        let axes = Group::new().set("transform", format!("scale({})", 1.0 / ZOOM));
        Ok(Group::new().add(axes.add(Blob::new(text))).add(traces))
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
        1e-2..1e5 => (1.0, String::new()),
        1e5..1e6 => (1e3, "k".to_owned()),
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
