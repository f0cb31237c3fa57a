//! Mirrors blocks where they lie, so that their pins face their nets.

use crate::layout::Layout;
use crate::model::Orientation;
use crate::search::gradient::Wires;

/// The least gain that is more than rounding error, as a share of the block's nets' cost.
const LEAST_GAIN: f64 = 1e-9;

/// Gives each block in turn the best of the orientations that cover the same rectangle.
pub fn face_nets(layout: &mut Layout, wires: &Wires) {
    let mut places = wires.places(layout);
    for (block, body) in layout.bodies[..layout.blocks].iter_mut().enumerate() {
        if !body.is_movable_block() || !wires.has_offsets(block) {
            continue;
        }
        let mut least = wires.cost_at(block, &places);
        for (_, orientation) in Orientation::NAMED {
            let mut trial = *body;
            trial.orient(orientation);
            trial.reshape(body.half[0]);
            let turns = orientation.is_turned() != body.orientation.is_turned();
            if turns && !(body.may_turn && trial.half[0] == body.half[0]) {
                continue;
            }
            trial.half = body.half;
            wires.follow(block, &trial, &mut places);
            let cost = wires.cost_at(block, &places);
            if cost < least * (1.0 - LEAST_GAIN) {
                (*body, least) = (trial, cost);
            }
        }
        wires.follow(block, body, &mut places);
    }
}
