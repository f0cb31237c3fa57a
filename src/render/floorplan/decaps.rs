//! The decaps.

use super::{Marks, Overlay};
use crate::floorplan::Decap;
use crate::render::figures::{quantity, volts};
use crate::render::palette::DECAP;

pub(in crate::render) fn decaps(decaps: &[Decap]) -> Overlay {
    let mark = |decap: &Decap| {
        let size = quantity(1e12 * decap.capacitance);
        (decap.rect, format!("{size} pF on {}", volts(decap.voltage)))
    };
    Overlay::new(
        "decaps",
        "decap",
        Marks::Boxes(DECAP, decaps.iter().map(mark).collect()),
    )
}
