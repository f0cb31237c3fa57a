//! The supply pins, and the way from each island to its own.

use super::{Marks, Overlay};
use crate::floorplan::{Feed, feeds};
use crate::model::Point;
use crate::render::figures::quantity;
use crate::render::palette::ACCENTS;
use crate::result::Plan;

pub(super) fn overlays(plan: &Plan) -> Vec<Overlay> {
    let Plan {
        problem, floorplan, ..
    } = plan;
    let path = |(index, feed): (usize, &Feed)| {
        let bend = Point {
            x: feed.entry.x,
            y: feed.pin.y,
        };
        let tooltip = format!("to island {index}: {}", quantity(feed.length()));
        (
            floorplan.islands[index].die,
            (vec![feed.pin, bend, feed.entry], tooltip),
        )
    };
    let feeds = feeds(problem, floorplan);
    let paths = feeds.iter().enumerate().map(path);
    let pins = (problem.settings.supplies.pins.iter().enumerate()).map(|(index, pin)| {
        (
            pin.position(floorplan.outline),
            format!("supply pin {index}"),
        )
    });
    let pins = Marks::Dots(ACCENTS[1], pins.collect());
    let mut overlays = Overlay::per_die("feeds", "feed from a pin", paths, |own| {
        Marks::Paths(ACCENTS[1], own)
    });
    overlays.push(Overlay::new("supply-pins", "supply pin", pins));
    overlays
}
