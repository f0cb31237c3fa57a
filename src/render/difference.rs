//! The later of two floorplans, with what has changed drawn over it.

use super::palette::{ACCENTS, ALARM, MUTED, WIRE};
use super::units::{DesignUnits, Dimension};
use super::{Extras, Marks, Overlay, PictureOptions, floorplan_svg_with};
use crate::floorplan::Floorplan;
use crate::result::{BlockChange, Difference, Plan};

/// A move below this share of the die's side would not show.
const LEAST_MOVE: f64 = 0.004;

pub(crate) fn difference_svg(before: &Plan, after: &Plan, difference: &Difference) -> String {
    let length = |length| DesignUnits::of(&after.problem).text(Dimension::Length, length);
    let outline = after.floorplan.outline;
    let least = LEAST_MOVE * outline.width.max(outline.height);
    let moved = || difference.blocks.iter().filter(|block| block.moved > least);
    let text = |block: &BlockChange| format!("{} moved by {}", block.name, length(block.moved));
    let paths = moved().map(|block| {
        (
            vec![block.rect.before.centre(), block.rect.after.centre()],
            text(block),
        )
    });
    let origins = moved().map(|block| (block.rect.before.centre(), text(block)));
    let resupplied = (difference.blocks.iter())
        .filter(|block| {
            block.voltage.is_some() || block.island.is_some() || block.sleep_group.is_some()
        })
        .map(|block| (block.rect.after, block.name.clone()));
    let named = |floorplan: &Floorplan, names: &[String]| {
        let blocks = floorplan
            .blocks
            .iter()
            .filter(|block| names.contains(&block.name));
        blocks
            .map(|block| (block.rect, block.name.clone()))
            .collect()
    };
    let layers = [
        (
            "removed",
            "removed block",
            Marks::Zones(MUTED, named(&before.floorplan, &difference.removed)),
        ),
        (
            "added",
            "new block",
            Marks::Zones(ACCENTS[2], named(&after.floorplan, &difference.added)),
        ),
        (
            "resupplied",
            "other supply or island",
            Marks::Zones(ALARM, resupplied.collect()),
        ),
        ("moves", "move", Marks::Paths(WIRE, paths.collect())),
        (
            "origins",
            "earlier centre",
            Marks::Dots(WIRE, origins.collect()),
        ),
    ];
    let extras = Extras {
        overlays: Vec::from(layers.map(|(id, name, marks)| Overlay {
            id,
            name: name.into(),
            marks,
        })),
        figures: vec![
            ("Mean move", length(difference.mean_move)),
            ("Greatest move", length(difference.greatest_move)),
        ],
    };
    floorplan_svg_with(after, &PictureOptions::default(), extras)
}
