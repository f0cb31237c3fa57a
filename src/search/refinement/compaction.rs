//! From a layout that may overlap a little to the cheapest legal one near it.

use super::mirror;
use super::positions::{self, Order};
use crate::layout::Layout;
use crate::search::gradient::Wires;

/// How far one linear programme moves a body, in sides of a typical block.
const REACH: f64 = 0.5;

/// Compaction ends once a round lowers the cost by less than this share.
const LEAST_GAIN: f64 = 2e-5;

/// Removes the overlaps, and slides and mirrors the blocks while that pays. Each round takes the
/// order of neighbours from the last one's positions. `None` if the overlaps cannot be removed, or a
/// hard contact cannot be made.
pub fn compact(mut layout: Layout, wires: &Wires, rounds: usize) -> Option<Layout> {
    let reach = REACH * layout.side;
    let (mut order, mut cost, mut missing) = (Order::Nearest, f64::INFINITY, [usize::MAX; 2]);
    for _ in 0..rounds {
        let mut next = layout.clone();
        mirror::face_nets(&mut next, wires);
        positions::optimise(&mut next, wires, order, reach).ok()?;
        let now_missing = next.missing_contacts();
        if now_missing > missing {
            break;
        }
        let before = std::mem::replace(&mut cost, wires.cost(&next));
        let is_done = now_missing == missing && cost >= before * (1.0 - LEAST_GAIN);
        (layout, missing, order) = (next, now_missing, Order::Facing);
        if is_done {
            break;
        }
    }
    let [hard, _] = missing;
    (hard == 0).then_some(layout)
}
