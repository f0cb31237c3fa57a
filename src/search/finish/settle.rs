//! From a layout that may overlap a little to the cheapest legal one near it.

use super::layout::Layout;
use super::mirror;
use super::positions::{self, Order};
use super::wires::Wires;

/// How far one linear programme moves a body, in sides of a typical block.
const REACH: f64 = 0.5;

/// Settling ends after this many rounds, or once one lowers the cost by less than this share.
const MOST_ROUNDS: usize = 12;
const LEAST_GAIN: f64 = 2e-5;
/// The first round gains most, so the rounds together place no more blocks than this, and below that
/// effort fewer in proportion.
const MOST_BLOCKS: f64 = 24e3;
const AMPLE_EFFORT: f64 = 0.1;

/// Removes the overlaps, and slides and mirrors the blocks while that pays. Each round takes the
/// order of neighbours from the last one's positions. `None` if the overlaps cannot be removed.
pub fn settle(mut layout: Layout, wires: &Wires) -> Option<Layout> {
    let reach = REACH * layout.side;
    let (mut order, mut cost) = (Order::Nearest, f64::INFINITY);
    let allowance = MOST_BLOCKS * (layout.effort / AMPLE_EFFORT).min(1.0);
    for _ in 0..(allowance as usize / layout.blocks).clamp(1, MOST_ROUNDS) {
        mirror::face_nets(&mut layout, wires);
        positions::optimise(&mut layout, wires, order, reach).ok()?;
        let before = std::mem::replace(&mut cost, wires.cost(&layout));
        if cost >= before * (1.0 - LEAST_GAIN) {
            break;
        }
        order = Order::Facing;
    }
    Some(layout)
}
