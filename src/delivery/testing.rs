//! A chip that is small enough to simulate many times in a test.

use crate::floorplan::Floorplan;
use crate::model::{Problem, Technology};
use crate::result::testing::example;

/// [`example`] in millimetres and tens of milliwatts, under a mesh of 6 x 4 nodes. Its 1.0 V island
/// draws 160 mA, and its 1.5 V block 120 mA.
pub fn small_chip() -> (Problem, Floorplan) {
    let (mut problem, floorplan) = example();
    problem.settings.technology = Technology {
        length_unit: Some(1e-3),
        power_unit: Some(0.01),
        pitch: 2000.0,
        width: 100.0,
        pad_pitch: 5000.0,
        pad_current: 100.0,
        intrinsic_capacitance: 0.002,
        patterns: 1,
        cycles: 1,
        ..Technology::default()
    };
    (problem, floorplan)
}
