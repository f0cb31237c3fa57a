//! Further layers over the blocks, described in the design's units.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use svg::Node;
use svg::node::element::path::Data;
use svg::node::element::{Circle, Element, Group, Path};

use super::heat::HeatScale;
use super::view::View;
use crate::model::{Point, Rect, is_lowest_die};
use crate::render::page::{rectangle, tooltip};
use crate::render::palette::{Colour, PAPER};
use crate::render::pixels::px;
use crate::render::text::{capitalised, printable};

/// The least side of a box on the page, so that tiny parts still show.
const LEAST_SIDE: f64 = 1.5;

/// That of a dot, unless there are too many for it.
const DOT_RADIUS: f64 = 4.0;

/// Marks of one kind. Unless it has none, it gets a line in the legend and a switch in the report.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Overlay {
    /// The id of its SVG group, or nothing.
    #[serde(skip)]
    pub id: &'static str,
    pub name: String,
    pub marks: Marks,
    /// In a stack, each die has an overlay of its own.
    #[serde(default, skip_serializing_if = "is_lowest_die")]
    pub die: usize,
}

/// Each mark comes with its tooltip, which may be empty.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Marks {
    /// Filled rectangles.
    Boxes(Colour, Vec<(Rect, String)>),
    /// Outlined and lightly tinted rectangles, through which the blocks show.
    Zones(Colour, Vec<(Rect, String)>),
    /// Heavy lines through the points.
    Paths(Colour, Vec<(Vec<Point>, String)>),
    Dots(Colour, Vec<(Point, String)>),
    /// Cells coloured by their values, over blocks that are then drawn as outlines.
    Heat(Vec<(Rect, f64)>),
}

impl Marks {
    pub(in crate::render) fn len(&self) -> usize {
        match self {
            Self::Boxes(_, marks) | Self::Zones(_, marks) => marks.len(),
            Self::Paths(_, marks) => marks.len(),
            Self::Dots(_, marks) => marks.len(),
            Self::Heat(cells) => cells.len(),
        }
    }

    pub(super) fn is_heat(&self) -> bool {
        matches!(self, Self::Heat(_))
    }

    /// An empty group that styles the marks.
    fn style(&self) -> Group {
        let stroked = |colour: Colour, width: f64| {
            Group::new()
                .set("stroke", colour)
                .set("stroke-width", width)
        };
        match *self {
            Self::Boxes(colour, _) => stroked(PAPER, 0.3)
                .set("fill", colour)
                .set("class", "solid"),
            Self::Zones(colour, _) => stroked(colour, 1.25)
                .set("stroke-dasharray", "4 2")
                .set("fill", colour)
                .set("fill-opacity", 0.15),
            Self::Paths(colour, _) => stroked(colour, 2.5)
                .set("fill", "none")
                .set("stroke-linejoin", "round")
                .set("stroke-linecap", "round"),
            Self::Dots(colour, _) => stroked(PAPER, 1.0).set("fill", colour),
            Self::Heat(_) => Group::new().set("stroke-width", 0.4),
        }
    }

    /// A sample that fits `place` on the page, for the legend.
    pub(super) fn symbol(&self, place: Rect) -> Group {
        let Point { x, y } = place.centre();
        let sample: Element = match self {
            Self::Boxes(..) => rectangle(Rect {
                x: x - 4.0,
                y: y - 4.0,
                width: 8.0,
                height: 8.0,
            })
            .into(),
            Self::Zones(..) | Self::Heat(_) => rectangle(place).into(),
            Self::Paths(..) => line([place.x, place.right()].map(|x| Point { x, y })).into(),
            Self::Dots(..) => dot(place.centre(), DOT_RADIUS).into(),
        };
        self.style().add(sample)
    }
}

impl Overlay {
    pub fn new(id: &'static str, name: &str, marks: Marks) -> Self {
        Self {
            id,
            name: name.to_owned(),
            marks,
            die: 0,
        }
    }

    /// An overlay for each die that has any of the `items`.
    pub fn per_die<T>(
        id: &'static str,
        name: &str,
        items: impl IntoIterator<Item = (usize, T)>,
        marks: impl Fn(Vec<T>) -> Marks,
    ) -> Vec<Self> {
        let mut dies = BTreeMap::<usize, Vec<T>>::new();
        for (die, item) in items {
            dies.entry(die).or_default().push(item);
        }
        let overlay = |(die, items)| Self {
            die,
            ..Self::new(id, name, marks(items))
        };
        dies.into_iter().map(overlay).collect()
    }

    pub(super) fn title(&self) -> String {
        capitalised(&self.name)
    }

    /// A heat map needs its `scale`.
    pub(super) fn draw(&self, view: &View, scale: Option<&HeatScale>) -> Group {
        let (view, mut group) = (&view.on(self.die), self.marks.style());
        if !self.marks.is_heat() {
            group.assign("data-layer", printable(&self.title()));
        }
        let mut add = |mut mark: Element, text: &str| {
            if !text.is_empty() {
                mark.append(tooltip(text));
            }
            group.append(mark);
        };
        match &self.marks {
            Marks::Boxes(_, marks) | Marks::Zones(_, marks) => {
                for (rect, text) in marks {
                    add(rectangle(visible(view.rect(rect))).into(), text);
                }
            }
            Marks::Paths(_, marks) => {
                for (points, text) in marks {
                    add(
                        line(points.iter().map(|&point| view.point(point))).into(),
                        text,
                    );
                }
            }
            Marks::Dots(_, marks) => {
                let pitch = (view.frame().area() / marks.len() as f64).sqrt();
                let radius = (pitch / 9.0).clamp(0.8, DOT_RADIUS);
                for (point, text) in marks {
                    add(dot(view.point(*point), radius).into(), text);
                }
            }
            Marks::Heat(cells) => {
                for shade in scale.iter().flat_map(|scale| scale.draw(cells, view)) {
                    add(shade.into(), "");
                }
            }
        }
        group
    }
}

fn visible(rect: Rect) -> Rect {
    let (width, height) = (rect.width.max(LEAST_SIDE), rect.height.max(LEAST_SIDE));
    let Point { x, y } = rect.centre();
    Rect {
        x: x - width / 2.0,
        y: y - height / 2.0,
        width,
        height,
    }
}

fn line(points: impl IntoIterator<Item = Point>) -> Path {
    let mut points = points.into_iter().map(|point| (px(point.x), px(point.y)));
    let start = points
        .next()
        .map_or(Data::new(), |first| Data::new().move_to(first));
    Path::new().set("d", points.fold(start, Data::line_to))
}

fn dot(centre: Point, radius: f64) -> Circle {
    Circle::new()
        .set("cx", px(centre.x))
        .set("cy", px(centre.y))
        .set("r", px(radius))
        .set("stroke-width", px(radius / 4.0))
}
