//! How long the wire of each crossing is likely to be, and how long it can be.

use super::design::Design;

/// Blocks that talk lie this many times as far apart as if they abutted.
const SPREAD: f64 = 2.0;
/// By way of a shifter, a wire may cross the die twice.
const SHIFTER_DETOUR: f64 = 2.0;

/// A delay for each crossing that a floorplan should be able to keep on all of them at once.
pub fn allowances(design: &Design) -> Vec<f64> {
    let options = design.options;
    let area = |block: u32| options.block_areas[block as usize];
    let crossings = design.graph.crossings.iter();
    let mut pairs =
        Vec::from_iter(crossings.flat_map(|own| [(own.from, own.to), (own.to, own.from)]));
    pairs.sort_unstable();
    pairs.dedup();
    let mut around = vec![0.0; design.blocks];
    for (block, partner) in pairs {
        around[block as usize] += area(partner);
    }
    design.each_crossing(|own| {
        let abutting = (area(own.from).sqrt() + area(own.to).sqrt()) / 2.0;
        // A block's partners fill a diamond around it, whose radius this is.
        let crowd = f64::max(around[own.from as usize], around[own.to as usize]);
        let length = SPREAD * abutting + (crowd / 2.0).sqrt();
        options.wire_delay * length.min(options.die_half_perimeter.unwrap_or(f64::INFINITY))
    })
}

/// The most that a crossing's wire and shifter can take in any floorplan.
pub fn greatest_need(design: &Design, may_rise: bool) -> f64 {
    let options = design.options;
    let across = match options.die_half_perimeter {
        _ if options.wire_delay == 0.0 => 0.0,
        Some(length) => options.wire_delay * length,
        None => f64::INFINITY,
    };
    match may_rise {
        true => SHIFTER_DETOUR * across + options.shifter_delay,
        false => across,
    }
}
