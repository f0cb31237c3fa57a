use super::*;
use crate::model::{Orientation, Outline, PadMode, PinMode, Point};
use crate::result::testing::{assert_close, example};

#[test]
fn worked_example() {
    let (problem, floorplan) = example();
    let metrics = evaluate(&problem, &floorplan);
    // cpu (2, 1) to l2 (2, 3); then cpu, io (7, 2) and the pad (12, 5).
    assert_eq!(metrics.hpwl, 2.0 + 14.0);
    assert_eq!(metrics.area, 50.0);
    assert_close(metrics.dead_space, 1.0 - 24.0 / 50.0);
    // cpu and l2 draw 8 each for three quarters of the time; io draws 18.
    assert_eq!(metrics.power, Some(30.0));
    assert_close(metrics.power_saving.unwrap(), 1.0 - 30.0 / 54.0);
    assert_eq!(metrics.power_network_hpwl, Some(8.0 + 6.0));
    assert_close(metrics.cost, (16.0_f64 * 30.0).ln());
}

#[test]
fn pads_are_scaled_or_ignored() {
    let (mut problem, floorplan) = example();
    problem.settings.pads = PadMode::Scaled;
    assert_eq!(evaluate(&problem, &floorplan).hpwl, 2.0 + 12.0);
    problem.settings.pads = PadMode::Ignored;
    assert_eq!(evaluate(&problem, &floorplan).hpwl, 2.0 + 6.0);
}

#[test]
fn pin_offsets_turn_with_the_block() {
    let (mut problem, floorplan) = example();
    problem.settings.pins = PinMode::Offsets;
    // The first net leaves cpu at (4, 1.5).
    assert_eq!(evaluate(&problem, &floorplan).hpwl, 3.5 + 14.0);

    let mut io = floorplan.blocks[2].clone();
    let offset = Point { x: 0.5, y: 0.25 };
    assert_eq!(io.pin(offset), Point { x: 6.5, y: 4.0 });
    io.orientation = Orientation::FE;
    assert_eq!(io.pin(offset), Point { x: 6.5, y: 0.0 });
}

#[test]
fn cost_scores_a_free_area_and_leaves_out_zeros() {
    let (mut problem, floorplan) = example();
    problem.power = None;
    problem.design.nets.clear();
    problem.settings.outline = Outline::Free;
    problem.settings.weights.area = 2.0;
    let metrics = evaluate(&problem, &floorplan);
    assert_eq!((metrics.hpwl, metrics.power), (0.0, None));
    assert_close(metrics.cost, 2.0 * 50.0_f64.ln());
}
