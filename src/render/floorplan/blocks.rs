//! The blocks and their names.

use std::ops::RangeInclusive;

use svg::Node;
use svg::node::element::Group;

use super::islands::Tag;
use super::{Marks, Scene};
use crate::floorplan::PlacedBlock;
use crate::model::{Point, Rect};
use crate::render::figures::volts;
use crate::render::page::{LEAST_PRINTED_FONT, rectangle, tooltip};
use crate::render::palette::{Colour, INK, PAPER};
use crate::render::pixels::px;
use crate::render::text::Label;
use crate::render::units::Dimension;

/// Few sizes look calmer than a size for each block. The last is still legible across a page.
const FONT_SIZES: [f64; 5] = [18.0, 14.0, 12.0, LEAST_PRINTED_FONT, 8.0];
/// A name lies level unless standing upright lets it be this much larger.
const UPRIGHT_GAIN: f64 = 1.3;

pub(super) fn edge(fill: Colour) -> Colour {
    let lettering = fill.lettering();
    fill.mixed(lettering, if lettering == INK { 0.62 } else { 0.5 })
}

/// The side of the average block on the page, by which lines and names are sized.
fn typical_side(scene: &Scene) -> f64 {
    let frame = scene.view.frame();
    (frame.width * frame.height / scene.floorplan.blocks.len().max(1) as f64).sqrt()
}

/// The number of the first blocks that are a netlist's macros.
pub(super) fn macros(scene: &Scene) -> usize {
    (scene.problem.netlist_origin.as_ref()).map_or(0, |netlist| netlist.macros.len())
}

/// The colour of a macro among clusters of this colour.
pub(super) fn shaded(fill: Colour) -> Colour {
    fill.mixed(INK, 0.22)
}

fn supply_colour(scene: &Scene, block: usize) -> Colour {
    let fill = (scene.colours.supplies).colour(scene.floorplan.blocks[block].voltage);
    if block < macros(scene) {
        shaded(fill)
    } else {
        fill
    }
}

/// A name, and then ever fewer of the last levels of its path.
fn shortenings(name: &str) -> impl Iterator<Item = String> {
    let tails = name
        .match_indices('/')
        .map(|(at, _)| format!("…{}", &name[at..]));
    [name.to_owned()].into_iter().chain(tails)
}

/// The colour that shows at `point` of the block.
fn colour_at(scene: &Scene, block: usize, point: Point) -> Colour {
    let Some(scale) = &scene.colours.heat else {
        return supply_colour(scene, block);
    };
    let die = scene.floorplan.blocks[block].die;
    let overlays = scene.extras.drawn().filter(|own| own.die == die);
    let mut cells = overlays.flat_map(|own| match &own.marks {
        Marks::Heat(cells) => &cells[..],
        _ => &[],
    });
    let cell = cells.find(|(rect, _)| rect.distance_to(point) == 0.0);
    cell.map_or(PAPER, |&(_, value)| scale.colour(value))
}

pub(super) fn bodies(scene: &Scene) -> Group {
    let line = (typical_side(scene) / 55.0).clamp(0.2, 0.9);
    let mut group = Group::new()
        .set("id", scene.id("blocks"))
        .set("stroke-width", px(line));
    if scene.colours.heat.is_some() {
        group = group.set("fill-opacity", 0).set("stroke-opacity", 0.5);
    }
    for (index, block) in scene.floorplan.blocks.iter().enumerate() {
        let fill = match scene.colours.heat {
            Some(_) => PAPER,
            None => supply_colour(scene, index),
        };
        let body = rectangle(scene.view.on(block.die).rect(&block.rect))
            .set("fill", fill)
            .set("stroke", edge(fill));
        group.append(body.add(tooltip(&describe(scene, block))));
    }
    group
}

fn describe(scene: &Scene, block: &PlacedBlock) -> String {
    let Rect {
        x,
        y,
        width,
        height,
    } = block.rect;
    let unit = scene.units.own(Dimension::Length);
    let [x, y, width] = [x, y, width].map(|length| unit.number(length));
    let height = unit.text(height);
    let supply = block
        .voltage
        .map_or(String::new(), |voltage| format!(", {}", volts(voltage)));
    format!("{}: {width} × {height} at ({x}; {y}){supply}", block.name)
}

pub(super) fn names(scene: &Scene, tags: &[Tag]) -> Group {
    let sizes = scene.style.sheet.least_font()..=(typical_side(scene) / 7.0).max(12.0);
    let mut group = Group::new()
        .set("id", scene.id("names"))
        .set("text-anchor", "middle")
        .set("paint-order", "stroke")
        .set("stroke-linejoin", "round")
        .set("pointer-events", "none");
    for (index, block) in scene.floorplan.blocks.iter().enumerate() {
        let body = scene.view.on(block.die).rect(&block.rect);
        let fitted = |text: String| Some((Name::fit(&text, body, tags, &sizes)?, text));
        let Some((name, text)) = shortenings(&block.name).find_map(fitted) else {
            continue;
        };
        let fill = colour_at(scene, index, block.rect.centre());
        let island = block.island.and_then(|index| scene.islands.get(index));
        if scene.colours.heat.is_none() && island.is_some_and(|island| island.sleep_group.is_some())
        {
            // Clears the hatching from behind the letters.
            group.append(rectangle(name.extent).set("rx", 2).set("fill", fill));
        }
        let Point { x, y } = name.extent.centre();
        let mut text = Label::new(&text, name.size)
            .at(x, y)
            .set("fill", fill.lettering());
        if scene.style.nets {
            // Nets meet at the block's centre, where they would swamp the letters.
            text = text
                .set("stroke", fill)
                .set("stroke-width", px(name.size / 4.0));
        }
        if name.is_upright {
            text.assign("transform", format!("rotate(-90 {} {})", px(x), px(y)));
        }
        group.append(text);
    }
    group
}

/// Where a name goes.
struct Name {
    extent: Rect,
    size: f64,
    is_upright: bool,
}

impl Name {
    /// The most legible place in `body` that no tag covers, if there is any.
    fn fit(name: &str, body: Rect, tags: &[Tag], sizes: &RangeInclusive<f64>) -> Option<Self> {
        let width_per_size = Label::new(name, 1.0).width();
        // The block's middle, or else the middle of what lies below or beside a tag.
        let mut rooms = vec![body];
        for tag in tags.iter().filter(|tag| overlap(&tag.rect, &body)) {
            let (x, y) = (tag.rect.right(), tag.rect.top());
            rooms.push(Rect {
                y,
                height: body.top() - y,
                ..body
            });
            rooms.push(Rect {
                x,
                width: body.right() - x,
                ..body
            });
        }
        let mut best: Option<Self> = None;
        for room in rooms {
            for size in FONT_SIZES.into_iter().filter(|size| sizes.contains(size)) {
                for is_upright in [false, true] {
                    let (along, across) = (size * (width_per_size + 0.3), size * 1.15);
                    let (width, height) = if is_upright {
                        (across, along)
                    } else {
                        (along, across)
                    };
                    let Point { x, y } = room.centre();
                    let extent = Rect {
                        x: x - width / 2.0,
                        y: y - height / 2.0,
                        width,
                        height,
                    };
                    let name = Self {
                        extent,
                        size,
                        is_upright,
                    };
                    if width + 2.0 <= room.width
                        && height + 2.0 <= room.height
                        && best
                            .as_ref()
                            .is_none_or(|best| name.legibility() > best.legibility())
                        && !tags.iter().any(|tag| overlap(&tag.rect, &extent))
                    {
                        best = Some(name);
                    }
                }
            }
        }
        best
    }

    fn legibility(&self) -> f64 {
        if self.is_upright {
            self.size / UPRIGHT_GAIN
        } else {
            self.size
        }
    }
}

fn overlap(a: &Rect, b: &Rect) -> bool {
    a.x < b.right() && b.x < a.right() && a.y < b.top() && b.y < a.top()
}
