//! Where the supplies' pads or bumps lie.

use crate::model::{Point, Size, SupplyPads};

/// No row of pads is longer, however fine their pitch.
const MOST_IN_A_ROW: f64 = 500.0;

/// Every place with a pad or a bump. `pitch` is in the design's unit.
pub fn pad_sites(pads: &SupplyPads, die: Size, pitch: f64) -> Vec<Point> {
    let row = |side: f64| {
        let count = (side / pitch).round().clamp(1.0, MOST_IN_A_ROW);
        (0..count as u32).map(move |index| (f64::from(index) + 0.5) / count * side)
    };
    let at = |x, y| Point { x, y };
    match pads {
        SupplyPads::Ring => {
            let level = row(die.width).flat_map(|x| [at(x, 0.0), at(x, die.height)]);
            let upright = row(die.height).flat_map(|y| [at(0.0, y), at(die.width, y)]);
            level.chain(upright).collect()
        }
        SupplyPads::Array => (row(die.height))
            .flat_map(|y| row(die.width).map(move |x| at(x, y)))
            .collect(),
        SupplyPads::Listed(pads) => pads.iter().map(|pad| pad.position).collect(),
    }
}

/// The sites that are open to the supply at `voltage`.
pub fn pads_of(pads: &SupplyPads, die: Size, pitch: f64, voltage: f64) -> Vec<Point> {
    match pads {
        SupplyPads::Listed(pads) => (pads.iter())
            .filter(|pad| pad.voltage.is_none_or(|own| own == voltage))
            .map(|pad| pad.position)
            .collect(),
        _ => pad_sites(pads, die, pitch),
    }
}
