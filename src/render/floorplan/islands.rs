//! The islands: a tinted ground, a heavy border, a tag, and hatching if they sleep.

use svg::Node;
use svg::node::element::{Definitions, Element, Group, Path, Pattern, Rectangle};

use super::Scene;
use crate::floorplan::Island;
use crate::model::Rect;
use crate::render::figures::volts;
use crate::render::page::{layer, rectangle};
use crate::render::palette::{INK, PAPER};
use crate::render::text::Label;

pub(super) const BORDER: f64 = 2.25;
/// Sides that are nearer than this on the page coincide.
const TOUCHING: f64 = 0.01;
const TAG_HEIGHT: f64 = 18.0;
const TAG_PADDING: f64 = 5.0;

fn on_page<'a>(scene: &'a Scene) -> impl Iterator<Item = (&'a Island, Rect)> {
    scene
        .islands
        .iter()
        .map(|island| (island, scene.view.rect(&island.rect)))
}

pub(super) fn grounds(scene: &Scene) -> Group {
    on_page(scene).fold(layer("Islands"), |group, (island, rect)| {
        let tint = scene
            .supplies
            .colour(Some(island.voltage))
            .mixed(PAPER, 0.78);
        group.add(rectangle(rect).set("fill", tint))
    })
}

/// A light and a dark line side by side, so that one of them shows on any colour.
pub(super) fn hatch_pattern() -> Definitions {
    let line = |x, colour, opacity: f64| {
        let rect = Rect {
            x,
            y: 0.0,
            width: 1.0,
            height: 8.0,
        };
        rectangle(rect)
            .set("fill", colour)
            .set("fill-opacity", opacity)
    };
    let pattern = Pattern::new()
        .set("id", "sleep")
        .set("width", 8)
        .set("height", 8)
        .set("patternUnits", "userSpaceOnUse")
        .set("patternTransform", "rotate(45)")
        .add(line(3.0, PAPER, 0.45))
        .add(line(4.0, INK, 0.25));
    Definitions::new().add(pattern)
}

pub(super) fn hatched(rect: Rect) -> Rectangle {
    rectangle(rect)
        .set("fill", "url(#sleep)")
        .set("pointer-events", "none")
}

pub(super) fn hatching(scene: &Scene) -> Group {
    on_page(scene)
        .filter(|(island, _)| island.sleep_group.is_some())
        .fold(layer("Islands"), |group, (_, rect)| {
            group.add(hatched(rect))
        })
}

pub(super) fn borders(scene: &Scene) -> Group {
    let mut group = layer("Islands").set("id", "islands").set("fill", "none");
    for (colour, width) in [(PAPER, BORDER + 1.5), (INK, BORDER)] {
        for island in &scene.joined_islands {
            let rects = island
                .iter()
                .map(|&own| scene.view.rect(&scene.islands[own].rect));
            let stroke = |mut border: Element| {
                border.assign("stroke", colour);
                border.assign("stroke-width", width);
                border
            };
            group.append(stroke(match &Vec::from_iter(rects)[..] {
                &[rect] => rectangle(rect).into(),
                rects => border_around(rects).into(),
            }));
        }
    }
    group
}

/// The sides of the rectangles, less the stretches along which they abut.
fn border_around(rects: &[Rect]) -> Path {
    let mut data = String::new();
    for rect in rects {
        for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (at, [mut from, last]) = (rect.span(axis)[end], rect.span(1 - axis));
            let beyond = (rects.iter())
                .filter(|other| (other.span(axis)[1 - end] - at).abs() < TOUCHING)
                .map(|other| other.span(1 - axis));
            let mut shared = Vec::from_iter(beyond.chain([[last; 2]]));
            shared.sort_by(|a, b| a[0].total_cmp(&b[0]));
            for [low, high] in shared {
                let to = low.min(last);
                if to > from + TOUCHING {
                    data += &match axis {
                        0 => format!("M{at:.2} {from:.2}V{to:.2}"),
                        _ => format!("M{from:.2} {at:.2}H{to:.2}"),
                    };
                }
                from = from.max(high);
            }
        }
    }
    Path::new().set("d", data).set("stroke-linecap", "square")
}

/// An island's label, in its upper left corner.
pub(super) struct Tag {
    pub rect: Rect,
    label: Label,
}

/// The name by which the picture and its legend know the island whose first rectangle has this index.
pub fn island_name(index: usize) -> String {
    format!("I{index}")
}

pub(super) fn tags(scene: &Scene) -> Vec<Tag> {
    let frame = scene.view.frame();
    let tag = |(index, (island, rect)): (usize, (&Island, Rect))| {
        let name = island_name(index);
        let mut label = Label::new(&format!("{name} · {}", volts(island.voltage)), 12.0).bold();
        if label.width() + 2.0 * TAG_PADDING > rect.width || 2.0 * TAG_HEIGHT > rect.height {
            label = Label::new(&name, 12.0).bold();
        }
        let (width, height) = (label.width() + 2.0 * TAG_PADDING, TAG_HEIGHT);
        // A tag that would hide its island stands on top of it.
        let hides = 2.0 * width * height > rect.width * rect.height || height > rect.height;
        let y = if hides { rect.y - height } else { rect.y };
        let x = rect.x.min(frame.right() - width).max(frame.x);
        Tag {
            rect: Rect {
                x,
                y,
                width,
                height,
            },
            label,
        }
    };
    let is_first =
        |&(index, _): &(usize, _)| scene.joined_islands.iter().any(|own| own[0] == index);
    on_page(scene)
        .enumerate()
        .filter(is_first)
        .map(tag)
        .collect()
}

pub(super) fn draw_tags(tags: &[Tag]) -> Group {
    tags.iter().fold(
        layer("Islands").set("id", "tags"),
        |group, Tag { rect, label }| {
            let text = label
                .at(rect.x + TAG_PADDING, rect.centre().y)
                .set("fill", PAPER);
            group.add(rectangle(*rect)).add(text)
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::result::testing::rect;

    #[test]
    fn the_border_of_an_l_leaves_out_the_side_that_its_rectangles_share() {
        let path = border_around(&[rect(0.0, 0.0, 1.0, 2.0), rect(1.0, 0.0, 1.0, 1.0)]).to_string();
        assert_eq!(path.matches('M').count(), 7);
        assert!(path.contains("M1.00 1.00V2.00") && !path.contains("M1.00 0.00V"));
    }
}
