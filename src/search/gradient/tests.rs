use wide::f32x4;

use super::{Frame, NetForces, Wires};
use crate::anneal::Random;
use crate::floorplan::Floorplan;
use crate::layout::Layout;
use crate::model::{Orientation, Outline, Problem};
use crate::objective::evaluate;
use crate::search::legalisation::starts::scattered;
use crate::search::testing::random_problem;

const BLOCKS: usize = 25;

fn scattered_problem(seed: u64) -> (Problem, Floorplan) {
    let mut problem = random_problem(seed, BLOCKS);
    problem.settings.outline = Outline::Relative {
        whitespace: 0.5,
        aspect: 1.0,
    };
    problem.settings.weights = crate::model::Settings::default().weights;
    let floorplan = scattered(&problem, &mut Random::new(seed, 1));
    (problem, floorplan)
}

fn forces(problem: &Problem, floorplan: &Floorplan) -> (Layout, Frame, NetForces) {
    let layout = Layout::new(problem, floorplan);
    let wires = Wires::new(problem, floorplan, &evaluate(problem, floorplan), &[]);
    let frame = Frame::new(&layout);
    let mut nets = NetForces::new(&wires, &layout, &frame).unwrap();
    for (block, body) in layout.bodies[..BLOCKS].iter().enumerate() {
        nets.place(block, frame.rectangle(body), body.orientation);
    }
    nets.measure(1e-4);
    (layout, frame, nets)
}

#[test]
fn a_series_of_moves_costs_what_the_evaluator_says() {
    for seed in 0..20 {
        let (problem, floorplan) = scattered_problem(seed);
        let (mut layout, frame, mut nets) = forces(&problem, &floorplan);
        let (random, before, mut total) = (&mut Random::new(seed, 2), nets.cost(), 0.0);
        for _ in 0..60 {
            let (block, side) = (random.below(BLOCKS), layout.side);
            let body = &mut layout.bodies[block];
            body.centre = (body.centre).map(|at| at + 2.0 * side * f64::from(random.signed()));
            body.orient([Orientation::N, Orientation::FS][random.below(2)]);
            total += f64::from(nets.shift(block, frame.rectangle(body), body.orientation));
        }
        let hpwl = |floorplan: &Floorplan| evaluate(&problem, floorplan).hpwl;
        let growth = hpwl(&layout.floorplan(&floorplan)) / hpwl(&floorplan) - 1.0;
        assert!(
            (total * nets.unit_cost - growth).abs() < 2e-3,
            "seed {seed}"
        );
        assert!((nets.cost() - before - total).abs() < 1e-2, "seed {seed}");
    }
}

#[test]
fn the_pull_is_the_slope_of_the_cost() {
    const STEP: f32 = 1e-3;
    let (mut error, mut total) = (0.0, 0.0);
    for seed in 0..10 {
        let (problem, floorplan) = scattered_problem(seed);
        let (layout, frame, mut nets) = forces(&problem, &floorplan);
        for (block, body) in layout.bodies[..BLOCKS].iter().enumerate() {
            let (at, pull) = (frame.rectangle(body), nets.pull_on(block).to_array()[1]);
            let higher = at + f32x4::from_array([0.0, STEP, 0.0, 0.0]);
            error += (nets.shift(block, higher, body.orientation) / STEP + pull).abs();
            total += pull.abs();
            nets.shift(block, at, body.orientation);
        }
    }
    assert!(error < 0.02 * total, "{error} of {total}");
}
