//! The islands: a tinted ground, a heavy border, a tag, and hatching if they sleep.

use svg::Node;
use svg::node::element::{Definitions, Group, Pattern, Rectangle};

use super::Scene;
use crate::floorplan::Island;
use crate::model::Rect;
use crate::render::figures::volts;
use crate::render::page::{layer, rectangle};
use crate::render::palette::{INK, PAPER};
use crate::render::text::Label;

pub(super) const BORDER: f64 = 2.25;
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
        for (_, rect) in on_page(scene) {
            group.append(
                rectangle(rect)
                    .set("stroke", colour)
                    .set("stroke-width", width),
            );
        }
    }
    group
}

/// An island's label, in its upper left corner.
pub(super) struct Tag {
    pub rect: Rect,
    label: Label,
}

/// The name by which the picture and its legend know the island at `index` of the result.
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
    on_page(scene).enumerate().map(tag).collect()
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
