//! The rows of `[technology]`.

use super::compound::{rect, supply_pads, unit};
use super::kind::{count, number};
use super::row::Key;
use crate::model::limits::{MAX_CYCLES, MAX_PATTERNS};
use crate::model::{Quantity, Technology};

pub fn technology() -> Vec<Key> {
    vec![
        Key::setting(
            "length_unit",
            unit("m").optional(),
            |s| &mut s.technology.length_unit,
            "Without it, the blocks cover 10 mm², but DEF is in µm.",
        ),
        Key::setting(
            "power_unit",
            unit("W").optional(),
            |s| &mut s.technology.power_unit,
            "The power file's powers have this unit.",
        ),
        Key::setting(
            "time_unit",
            unit("s").optional(),
            |s| &mut s.technology.time_unit,
            "With it, `timing.cycle_time` sets the clock period.",
        ),
        quantity(
            "power_density",
            "Without `power_unit`, blocks average this many W/mm² at the chip voltage.",
        ),
        quantity(
            "clock_period",
            "Without `time_unit` or timing, a cycle takes this many ns.",
        ),
        quantity(
            "voltage",
            "Without a power file, the supply has this many volts.",
        ),
        quantity(
            "sheet_resistance",
            "The mesh's metal has this many Ω/square.",
        ),
        quantity("pitch", "One supply's wires are this many µm apart."),
        quantity("width", "A wire is this many µm wide."),
        Key::setting(
            "blockages",
            rect().list(),
            |s| &mut s.technology.blockages,
            "These rectangles, in design units, hold no mesh or decap.",
        ),
        Key::setting(
            "pads",
            supply_pads(),
            |s| &mut s.technology.pads,
            "Supply pads ring the edge, form a bump array, or are listed.",
        ),
        quantity(
            "pad_pitch",
            "Pads are this many µm apart, at most 500 in a row.",
        ),
        quantity("pad_resistance", "A pad with its package has this many Ω."),
        quantity("pad_inductance", "A pad with its package has this many nH."),
        quantity("pad_current", "A pad may carry this many mA."),
        quantity("bump_reach", "A bump feeds blocks within this many µm."),
        quantity("decap_density", "Decap has this many fF/µm²."),
        quantity("decap_width", "A decap is at least this many µm wide."),
        quantity(
            "intrinsic_capacitance",
            "Without decap, each mesh has this many fF/µm² of die.",
        ),
        quantity(
            "drop_limit",
            "Static drop may reach this share of the supply.",
        ),
        quantity(
            "noise_limit",
            "Peak drop may reach this share of the supply.",
        ),
        quantity(
            "current_limit",
            "A wire may average this many mA/µm of width.",
        ),
        quantity(
            "switching_share",
            "A block's current flows for this share of a cycle.",
        ),
        quantity(
            "activity_spread",
            "A seeded activity strays this far from 1.",
        ),
        Key::setting(
            "patterns",
            count(0, MAX_PATTERNS),
            |s| &mut s.technology.patterns,
            "This many seeded activity patterns are simulated.",
        ),
        Key::setting(
            "cycles",
            count(1, MAX_CYCLES),
            |s| &mut s.technology.cycles,
            "Each scenario lasts this many cycles.",
        ),
        quantity("wake_time", "A sleeping island charges in this many ns."),
    ]
}

/// The row of a plain number. The model has its range, since it also checks stored results.
fn quantity(name: &'static str, description: &'static str) -> Key {
    let found = Technology::QUANTITIES.iter().find(|one| one.key == name);
    let &Quantity { domain, field, .. } = found.expect("the model lists every plain number");
    Key::setting(
        name,
        number(domain),
        move |s| field(&mut s.technology),
        description,
    )
}
