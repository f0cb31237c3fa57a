//! The supply pins, and the way from each island to its own.

use super::{Marks, Overlay};
use crate::floorplan::{Feed, feeds};
use crate::model::Point;
use crate::render::figures::quantity;
use crate::render::palette::ACCENTS;
use crate::result::Plan;

pub(super) fn overlays(plan: &Plan) -> [Overlay; 2] {
    let Plan {
        problem, floorplan, ..
    } = plan;
    let path = |(index, feed): (usize, &Feed)| {
        let bend = Point {
            x: feed.entry.x,
            y: feed.pin.y,
        };
        let tooltip = format!("to island {index}: {}", quantity(feed.length()));
        (vec![feed.pin, bend, feed.entry], tooltip)
    };
    let paths = feeds(problem, floorplan)
        .iter()
        .enumerate()
        .map(path)
        .collect();
    let pins = (problem.settings.supplies.pins.iter().enumerate()).map(|(index, pin)| {
        (
            pin.position(floorplan.outline),
            format!("supply pin {index}"),
        )
    });
    [
        Overlay {
            id: "feeds",
            name: "feed from a pin".into(),
            marks: Marks::Paths(ACCENTS[1], paths),
        },
        Overlay {
            id: "supply-pins",
            name: "supply pin".into(),
            marks: Marks::Dots(ACCENTS[1], pins.collect()),
        },
    ]
}
