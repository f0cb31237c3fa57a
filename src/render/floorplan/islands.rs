//! The islands: a tinted ground, a heavy border, a tag, and hatching if they sleep.

use svg::Node;
use svg::node::element::{Element, Group, Path};

use super::Scene;
use crate::floorplan::Island;
use crate::model::Rect;
use crate::render::figures::volts;
use crate::render::page::{LEAST_PRINTED_FONT, layer, rectangle};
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
        .map(|island| (island, scene.view.on(island.die).rect(&island.rect)))
}

/// In print and under a heat map, a tint would pass for a block.
pub(super) fn grounds(scene: &Scene) -> Group {
    let is_tinted = !scene.style.sheet.is_print && scene.colours.heat.is_none();
    let mut group = layer("Islands").set("id", scene.id("grounds"));
    for (island, rect) in on_page(scene).filter(|_| is_tinted) {
        let colour = scene.colours.supplies.colour(Some(island.voltage));
        group.append(rectangle(rect).set("fill", colour.mixed(PAPER, 0.78)));
    }
    group
}

/// Light and dark lines side by side, so that one of them shows on any colour. They are no SVG
/// pattern, which PDF viewers and printers would turn into pixels.
pub(super) fn hatched(rect: Rect) -> Group {
    const PITCH: f64 = 11.0;
    let mut group = Group::new()
        .set("fill", "none")
        .set("pointer-events", "none");
    for (offset, colour, opacity) in [(0.0, PAPER, 0.5), (1.4, INK, 0.35)] {
        // Along each line, x + y is the same.
        let first = ((rect.x + rect.y - offset) / PITCH).ceil() * PITCH + offset;
        let sums = (0..).map(|line| first + f64::from(line) * PITCH);
        let mut data = String::new();
        for sum in sums.take_while(|&sum| sum < rect.right() + rect.top()) {
            let (from, to) = (rect.x.max(sum - rect.top()), rect.right().min(sum - rect.y));
            data += &format!("M{from:.2} {:.2}L{to:.2} {:.2}", sum - from, sum - to);
        }
        let lines = Path::new().set("d", data).set("stroke", colour);
        group.append(lines.set("stroke-opacity", opacity));
    }
    group
}

pub(super) fn hatching(scene: &Scene) -> Group {
    on_page(scene)
        .filter(|(island, _)| island.sleep_group.is_some())
        .fold(layer("Islands"), |group, (_, rect)| {
            group.add(hatched(rect))
        })
}

pub(super) fn borders(scene: &Scene) -> Group {
    let mut group = layer("Islands")
        .set("id", scene.id("islands"))
        .set("fill", "none");
    for (colour, width) in [(PAPER, BORDER + 1.5), (INK, BORDER)] {
        for island in &scene.joined_islands {
            let rects = island
                .iter()
                .map(|&own| &scene.islands[own])
                .map(|own| scene.view.on(own.die).rect(&own.rect));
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
        let (name, voltage) = (island_name(index), volts(island.voltage));
        let mut label = Label::new(&format!("{name} · {voltage}"), 12.0).bold();
        let (mut padding, mut height) = (TAG_PADDING, TAG_HEIGHT);
        if !scene.lists_islands {
            label = Label::new(&voltage, LEAST_PRINTED_FONT).bold();
            (padding, height) = (2.5, 13.0);
        } else if label.width() + 2.0 * padding > rect.width || 2.0 * height > rect.height {
            label = Label::new(&name, 12.0).bold();
        }
        let width = label.width() + 2.0 * padding;
        // A tag that would hide its island stands on top of it.
        let hides = 2.0 * width * height > rect.width * rect.height || height > rect.height;
        if !scene.lists_islands && (hides || width > rect.width) {
            // In a small panel it would hide a neighbour instead, and the colour says as much.
            return None;
        }
        let y = if hides { rect.y - height } else { rect.y };
        let x = rect.x.min(frame.right() - width).max(frame.x);
        Some(Tag {
            rect: Rect {
                x,
                y,
                width,
                height,
            },
            label,
        })
    };
    let is_first =
        |&(index, _): &(usize, _)| scene.joined_islands.iter().any(|own| own[0] == index);
    on_page(scene)
        .enumerate()
        .filter(is_first)
        .filter_map(tag)
        .collect()
}

pub(super) fn draw_tags(scene: &Scene, tags: &[Tag]) -> Group {
    let mut group = layer("Islands").set("id", scene.id("tags"));
    for Tag { rect, label } in tags {
        let indent = (rect.width - label.width()) / 2.0;
        let text = label.at(rect.x + indent, rect.centre().y);
        group.append((Group::new().add(rectangle(*rect))).add(text.set("fill", PAPER)));
    }
    group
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
