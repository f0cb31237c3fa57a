//! Draws frames of a search: one as a still, or several as one picture that plays by itself.

use std::ops::Range;

use svg::Node;
use svg::node::element::{Animate, Element, Group, Polyline, Rectangle};

use super::{Frame, HOLD, PLAY};
use crate::model::{Point, Rect, Size};
use crate::render::figures::{count, quantity, volts};
use crate::render::floorplan::{Supplies, View, Window, die_names};
use crate::render::page::{CONTENT_TOP, LEAST_PRINTED_FONT, MARGIN, page, rectangle};
use crate::render::palette::{CURVE, INK, MUTED};
use crate::render::pixels::px;
use crate::render::text::Label;
use crate::result::Plan;

const LEAST_WIDTH: f64 = 560.0;
const CURVE_HEIGHT: f64 = 56.0;
/// A free outline starts large. The view covers at most this many times the result's sides.
const MOST_ROOM: f64 = 1.5;

pub(super) struct Stage<'a> {
    plan: &'a Plan,
    /// The result is the last.
    frames: Vec<Frame>,
    view: View,
    supplies: Supplies,
}

impl<'a> Stage<'a> {
    pub fn new(plan: &'a Plan, frames: Vec<Frame>) -> Self {
        let side = |of: fn(Size) -> f64| {
            let largest = frames
                .iter()
                .map(|frame| of(frame.outline))
                .fold(0.0, f64::max);
            largest.min(MOST_ROOM * of(plan.floorplan.outline))
        };
        let mut roomiest = plan.floorplan.clone();
        roomiest.outline = Size {
            width: side(|size| size.width),
            height: side(|size| size.height),
        };
        Self {
            view: View::on_screen(
                Window::new(&roomiest, &[], plan.problem.dies()),
                Point {
                    x: MARGIN,
                    y: CONTENT_TOP,
                },
            ),
            supplies: Supplies::new(&[plan], &[], false),
            plan,
            frames,
        }
    }

    pub fn frames(&self) -> usize {
        self.frames.len()
    }

    pub fn draw(&self, shown: Range<usize>) -> String {
        let frames = &self.frames[shown.clone()];
        let area = self.view.frame();
        let width = area.width.max(LEAST_WIDTH);
        let strip = Rect {
            x: MARGIN,
            y: area.top() + 36.0,
            width,
            height: CURVE_HEIGHT,
        };
        let content = Group::new()
            .add(self.blocks(frames))
            .add(self.borders(frames))
            .add(die_names(
                &self.view,
                self.plan.problem.dies(),
                LEAST_PRINTED_FONT,
            ))
            .add(self.captions(shown.clone(), area.top() + 20.0))
            .add(self.cost_curve(shown, strip))
            .add(self.key(strip.top() + 18.0));
        let design = &self.plan.problem.design;
        let subtitle = format!("annealing {}", count(design.blocks.len(), "block"));
        page(
            &design.name,
            &subtitle,
            width + 2.0 * MARGIN,
            strip.top() + 16.0 + MARGIN,
            content,
        )
    }

    fn blocks(&self, frames: &[Frame]) -> Group {
        let count = self.plan.floorplan.blocks.len();
        let mut group = Group::new()
            .set("stroke", INK)
            .set("stroke-opacity", 0.6)
            .set(
                "stroke-width",
                px((9.0 / (count as f64).sqrt()).clamp(0.15, 0.9)),
            )
            // Blocks that pass each other show through.
            .set("fill-opacity", 0.85);
        for block in 0..count {
            let states = || frames.iter().filter_map(|frame| frame.blocks.get(block));
            let mut body = self.moving_box(states().map(|(place, _)| *place));
            let fills = states().map(|(_, voltage)| self.supplies.colour(*voltage));
            vary(&mut body, "fill", fills, true);
            group.append(body);
        }
        group
    }

    /// The die and the islands. An island is not the same from frame to frame, so it jumps.
    fn borders(&self, frames: &[Frame]) -> Group {
        let mut group = Group::new()
            .set("fill", "none")
            .set("stroke", INK)
            .set("stroke-width", 1.25);
        for die in 0..self.plan.problem.dies() {
            let outlines = frames
                .iter()
                .map(|frame| (Rect::of_size(frame.outline), die));
            group.append(self.moving_box(outlines));
        }
        let outlines = |frame: &Frame| {
            let sides = frame
                .islands
                .iter()
                .map(|(rect, die)| self.view.on(*die).rect(rect))
                .map(|rect| {
                    let [x, y, right, bottom] = [rect.x, rect.y, rect.right(), rect.top()].map(px);
                    format!("M{x} {y}H{right}V{bottom}H{x}Z")
                });
            "M0 0".to_owned() + &sides.collect::<String>()
        };
        let mut islands = Element::new("path");
        islands.assign("stroke-width", 2.5);
        vary(&mut islands, "d", frames.iter().map(outlines), false);
        group.append(islands);
        group
    }

    fn moving_box(&self, rects: impl Iterator<Item = (Rect, usize)>) -> Element {
        let rects: Vec<Rect> = rects
            .map(|(rect, die)| self.view.on(die).rect(&rect))
            .collect();
        let mut element = Rectangle::new().into();
        for (index, name) in ["x", "y", "width", "height"].into_iter().enumerate() {
            let tenths = |rect: &Rect| {
                ([rect.x, rect.y, rect.width, rect.height][index] * 10.0).round() / 10.0
            };
            vary(&mut element, name, rects.iter().map(tenths), true);
        }
        element
    }

    fn captions(&self, shown: Range<usize>, y: f64) -> Group {
        let mut group = Group::new();
        for index in shown.clone() {
            let sample = &self.frames[index].sample;
            let mut parts = vec![format!("wirelength {}", quantity(sample.hpwl))];
            parts.extend(
                sample
                    .power
                    .map(|power| format!("power {}", quantity(power))),
            );
            parts.push(match index + 1 == self.frames.len() {
                true => "the result".to_owned(),
                false => format!("temperature {:.1e}", sample.temperature),
            });
            let mut caption = Element::new("g");
            caption.append(Label::new(&parts.join("  ·  "), 14.0).at(MARGIN, y));
            vary(
                &mut caption,
                "opacity",
                shown.clone().map(|now| u8::from(now == index)),
                false,
            );
            group.append(caption);
        }
        group
    }

    /// The cost over the whole search, with a dot at the present.
    fn cost_curve(&self, shown: Range<usize>, strip: Rect) -> Group {
        let costs = || self.frames.iter().map(|frame| frame.sample.cost);
        let (low, high) = (
            costs().fold(f64::MAX, f64::min),
            costs().fold(f64::MIN, f64::max),
        );
        let share = |cost: f64| {
            Some((cost - low) / (high - low))
                .filter(|share| share.is_finite())
                .unwrap_or(0.0)
        };
        let step = strip.width / (self.frames.len() - 1).max(1) as f64;
        let points: Vec<[f64; 2]> = (costs().enumerate())
            .map(|(index, cost)| {
                [
                    strip.x + index as f64 * step,
                    strip.top() - share(cost) * strip.height,
                ]
                .map(px)
            })
            .collect();
        let line = Polyline::new()
            .set("points", points.concat())
            .set("fill", "none")
            .set("stroke", CURVE)
            .set("stroke-width", 1.5);
        let mut dot = Element::new("circle");
        dot.assign("r", 4);
        for (axis, name) in ["cx", "cy"].into_iter().enumerate() {
            vary(
                &mut dot,
                name,
                points[shown.clone()].iter().map(|point| point[axis]),
                true,
            );
        }
        let name = Label::new("cost", 12.0).at(strip.right(), strip.y + 6.0);
        Group::new()
            .add(line)
            .add(dot)
            .add(name.set("text-anchor", "end").set("fill", MUTED))
    }

    fn key(&self, y: f64) -> Group {
        let mut group = Group::new();
        let mut x = MARGIN;
        for &voltage in &self.supplies.used {
            let swatch = rectangle(Rect {
                x,
                y: y - 6.0,
                width: 16.0,
                height: 12.0,
            });
            let name = Label::new(&volts(voltage), 12.0);
            group.append(swatch.set("fill", self.supplies.colour(Some(voltage))));
            group.append(name.at(x + 21.0, y));
            x += name.width() + 36.0;
        }
        group
    }
}

/// Sets an attribute to the last of `values`, and has it play through them all if they differ.
fn vary(
    element: &mut Element,
    name: &str,
    values: impl Iterator<Item = impl ToString>,
    glides: bool,
) {
    let mut values: Vec<String> = values.map(|value| value.to_string()).collect();
    let Some(last) = values.last().cloned() else {
        return;
    };
    if values.iter().any(|value| *value != last) {
        // Values are evenly spaced in time. Gliding, the last one only ends an interval.
        let held = (values.len() as f64 * HOLD / PLAY).ceil() as usize;
        values.resize(values.len() + held - usize::from(!glides), last.clone());
        element.append(
            Animate::new()
                .set("attributeName", name)
                .set("values", values.join(";"))
                .set("calcMode", if glides { "linear" } else { "discrete" })
                .set("dur", format!("{}s", PLAY + HOLD))
                .set("repeatCount", "indefinite"),
        );
    }
    element.assign(name, last);
}
