//! The pads and the nets.

use svg::Node;
use svg::node::element::path::Data;
use svg::node::element::{Group, Path, Rectangle};

use super::{Scene, View};
use crate::floorplan::PinPlaces;
use crate::model::{Pin, Point, Rect};
use crate::render::page::{layer, rectangle, tooltip};
use crate::render::palette::{MUTED, PAPER, WIRE};
use crate::render::pixels::px;

/// The space between the die's edge and a pad that lies on it.
const PAD_GAP: f64 = 2.0;

/// A pad's mark: filled at its true place, and hollow where it was moved into view.
pub(super) fn pad_mark(centre: Point, side: f64, is_to_scale: bool) -> Rectangle {
    let corner = [centre.x, centre.y].map(|at| at - side / 2.0);
    rectangle(Rect::between(corner, corner.map(|at| at + side)))
        .set("fill", if is_to_scale { MUTED } else { PAPER })
        .set("stroke", MUTED)
        .set("stroke-width", 0.6)
}

/// A pad on the die's edge is drawn just outside it, where it hides neither the edge nor a block.
pub(super) fn pads(scene: &Scene) -> Group {
    let die = scene.view.rect(&scene.floorplan.die());
    let largest = scene.style.sheet.width.map_or(7.0, |_| 4.5);
    let side = 0.09 * die.width.max(die.height) / (scene.pads.len() as f64).sqrt();
    let side = side.max(1.5).min(largest);
    let outside = |at: f64, low: f64, high: f64| {
        let is_on = |edge: f64| f64::from(u8::from((at - edge).abs() < side / 2.0));
        at + (is_on(high) - is_on(low)) * (side / 2.0 + PAD_GAP)
    };
    let mut group = layer("Pads").set("id", scene.id("pads"));
    for (pad, &place) in scene.problem.design.pads.iter().zip(&scene.pads) {
        let Point { x, y } = scene.view.point(place);
        let centre = Point {
            x: outside(x, die.x, die.right()),
            y: outside(y, die.y, die.top()),
        };
        group.append(pad_mark(centre, side, scene.view.shows(place)).add(tooltip(&pad.name)));
    }
    group
}

/// The more nets, the fainter each, so that bundles stand out and the blocks stay visible.
pub(super) fn nets(scene: &Scene) -> Group {
    let nets = &scene.problem.design.nets;
    let pin_count: usize = nets.iter().map(|net| net.pins.len()).sum();
    let strength = 14.0 / (pin_count.max(1) as f64).sqrt();
    let mut group = layer("Nets")
        .set("id", scene.id("nets"))
        .set("fill", "none")
        .set("stroke", WIRE)
        .set("stroke-width", px((2.0 * strength).clamp(0.4, 1.0)))
        .set("stroke-opacity", px(strength.clamp(0.05, 0.7)))
        .set("pointer-events", "none");
    let places = PinPlaces::new(scene.problem, scene.floorplan);
    for net in nets {
        let die_of = |pin: &Pin| match *pin {
            Pin::Block { block, .. } => Some(scene.floorplan.blocks.get(block.index())?.die),
            Pin::Pad(_) => (!scene.pads.is_empty()).then_some(0),
        };
        let pins = Vec::from_iter(net.pins.iter().filter_map(die_of).zip(places.of(net)));
        if pins.len() >= 2 {
            group.append(Path::new().set("d", star(&pins, &scene.view)));
        }
    }
    group
}

/// Each pin comes with its die. Its ray stays there, as if the hub were a via through all dies.
fn star(pins: &[(usize, Point)], view: &View) -> Data {
    let mean =
        |of: fn(Point) -> f64| pins.iter().map(|pin| of(pin.1)).sum::<f64>() / pins.len() as f64;
    let (hub, rays) = match pins {
        [(die, first), (other, _)] if die == other => (*first, &pins[1..]),
        _ => (
            Point {
                x: mean(|pin| pin.x),
                y: mean(|pin| pin.y),
            },
            pins,
        ),
    };
    rays.iter().fold(Data::new(), |data, &(die, pin)| {
        let [hub, pin] = [hub, pin].map(|end| view.on(die).point(end));
        data.move_to((px(hub.x), px(hub.y)))
            .line_to((px(pin.x), px(pin.y)))
    })
}
