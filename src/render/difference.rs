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
        let ends = vec![block.rect.before.centre(), block.rect.after.centre()];
        (block.later_die, (ends, text(block)))
    });
    let origins = moved().map(|block| (block.later_die, (block.rect.before.centre(), text(block))));
    let changed = |is_changed: fn(&&BlockChange) -> bool| {
        let blocks = difference.blocks.iter().filter(is_changed);
        Vec::from_iter(
            blocks.map(|block| (block.later_die, (block.rect.after, block.name.clone()))),
        )
    };
    let resupplied = changed(|block| {
        block.voltage.is_some() || block.island.is_some() || block.sleep_group.is_some()
    });
    let named = |floorplan: &Floorplan, names: &[String]| {
        let blocks = (floorplan.blocks.iter()).filter(|block| names.contains(&block.name));
        Vec::from_iter(blocks.map(|block| (block.die, (block.rect, block.name.clone()))))
    };
    let zones = |id, name, colour, items| {
        Overlay::per_die(id, name, items, |own| Marks::Zones(colour, own))
    };
    let overlays = [
        zones(
            "removed",
            "removed block",
            MUTED,
            named(&before.floorplan, &difference.removed),
        ),
        zones(
            "added",
            "new block",
            ACCENTS[2],
            named(&after.floorplan, &difference.added),
        ),
        zones("resupplied", "other supply or island", ALARM, resupplied),
        zones(
            "restacked",
            "from another die",
            ACCENTS[0],
            changed(|block| block.die.is_some()),
        ),
        Overlay::per_die("moves", "move", paths, |own| Marks::Paths(WIRE, own)),
        Overlay::per_die("origins", "earlier centre", origins, |own| {
            Marks::Dots(WIRE, own)
        }),
    ];
    let extras = Extras {
        overlays: overlays.concat(),
        figures: vec![
            ("Mean move", length(difference.mean_move)),
            ("Greatest move", length(difference.greatest_move)),
        ],
    };
    floorplan_svg_with(after, &PictureOptions::default(), extras)
}
