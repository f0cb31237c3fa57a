//! The pads and the nets.

use svg::Node;
use svg::node::element::path::Data;
use svg::node::element::{Circle, Group, Path};

use super::Scene;
use crate::model::Point;
use crate::render::page::{layer, px, tooltip};
use crate::render::palette::{INK, MUTED, PAPER, WIRE};
use crate::result::PinPlaces;

/// A pad's mark: filled at its true place, and hollow where it was moved into view.
pub(super) fn pad_mark(centre: Point, radius: f64, is_to_scale: bool) -> Circle {
    let (fill, stroke) = if is_to_scale {
        (MUTED, PAPER)
    } else {
        (PAPER, INK)
    };
    Circle::new()
        .set("cx", px(centre.x))
        .set("cy", px(centre.y))
        .set("r", px(radius))
        .set("fill", fill)
        .set("stroke", stroke)
        .set("stroke-width", 0.6)
}

pub(super) fn pads(scene: &Scene) -> Group {
    let radius = (45.0 / (scene.pads.len() as f64).sqrt()).clamp(1.75, 4.0);
    let mut group = layer("Pads").set("id", "pads");
    for (pad, &place) in scene.problem.design.pads.iter().zip(&scene.pads) {
        let mark = pad_mark(scene.view.point(place), radius, scene.view.shows(place));
        group.append(mark.add(tooltip(&pad.name)));
    }
    group
}

/// The more nets, the fainter each, so that bundles stand out and the blocks stay visible.
pub(super) fn nets(scene: &Scene) -> Group {
    let nets = &scene.problem.design.nets;
    let pin_count: usize = nets.iter().map(|net| net.pins.len()).sum();
    let strength = 14.0 / (pin_count.max(1) as f64).sqrt();
    let mut group = layer("Nets")
        .set("id", "nets")
        .set("fill", "none")
        .set("stroke", WIRE)
        .set("stroke-width", px((2.0 * strength).clamp(0.4, 1.0)))
        .set("stroke-opacity", px(strength.clamp(0.05, 0.7)))
        .set("pointer-events", "none");
    let places = PinPlaces::new(scene.problem, scene.floorplan);
    for net in nets {
        let pins: Vec<_> = places.of(net).map(|pin| scene.view.point(pin)).collect();
        if pins.len() >= 2 {
            group.append(Path::new().set("d", star(&pins)));
        }
    }
    group
}

fn star(pins: &[Point]) -> Data {
    let mean = |of: fn(&Point) -> f64| pins.iter().map(of).sum::<f64>() / pins.len() as f64;
    let (hub, rays) = match pins {
        [first, _] => (*first, &pins[1..]),
        _ => (
            Point {
                x: mean(|pin| pin.x),
                y: mean(|pin| pin.y),
            },
            pins,
        ),
    };
    rays.iter().fold(Data::new(), |data, pin| {
        data.move_to((px(hub.x), px(hub.y)))
            .line_to((px(pin.x), px(pin.y)))
    })
}
