use super::pipeline::Engine;
use super::testing::{planned, random_problem, searched};
use crate::model::{Outline, PadMode, Problem, Shape};
use crate::objective::evaluate;
use crate::result::check;
use crate::result::testing::{hard_blocks, rect};
use crate::search::control::Control;

fn brief(seed: u64, blocks: usize) -> Problem {
    let mut problem = random_problem(seed, blocks);
    problem.settings.search.effort = 0.004;
    problem
}

fn on_threads(threads: usize) -> Control<'static> {
    Control {
        threads,
        ..Control::default()
    }
}

#[test]
fn every_kind_of_problem_ends_legal_and_the_same_on_any_threads() {
    for seed in 0..16 {
        let problem = brief(seed, [1, 2, 7, 26][seed as usize % 4]);
        if problem.settings.outline != Outline::Free && problem.design.blocks.len() < 3 {
            continue;
        }
        let [one, three] =
            [1, 3].map(|threads| planned(&problem, on_threads(threads)).best.floorplan);
        assert_eq!(check(&problem, &one), [], "seed {seed}");
        assert_eq!(one, three, "seed {seed}");
    }
}

#[test]
fn the_length_unit_changes_nothing() {
    const SCALE: f64 = 1024.0;
    for seed in 0..4 {
        let problem = brief(seed, 22);
        let mut scaled = problem.clone();
        for block in &mut scaled.design.blocks {
            match &mut block.shape {
                Shape::Hard { width, height } => {
                    (*width, *height) = (*width * SCALE, *height * SCALE)
                }
                Shape::Soft { area, .. } => *area *= SCALE * SCALE,
            }
        }
        for pad in &mut scaled.design.pads {
            (pad.position.x, pad.position.y) = (pad.position.x * SCALE, pad.position.y * SCALE);
        }
        let [small, large] = [problem, scaled]
            .map(|problem| evaluate(&problem, &searched(Engine::SlicingTree, &problem).floorplan));
        assert!(
            (large.hpwl / small.hpwl / SCALE - 1.0).abs() < 1e-6,
            "seed {seed}"
        );
    }
}

/// A rectangle of 12 by 11 in pieces, five of which form a pinwheel.
const PIECES: [(f64, f64); 8] = [
    (5., 3.),
    (3., 5.),
    (6., 3.),
    (2., 5.),
    (3., 2.),
    (4., 8.),
    (7., 3.),
    (5., 3.),
];

#[test]
fn where_only_area_counts_a_dissected_rectangle_is_put_together_again() {
    let mut problem = hard_blocks(&PIECES.map(|(width, height)| rect(0.0, 0.0, width, height))).0;
    problem.settings.outline = Outline::Free;
    problem.settings.pads = PadMode::Ignored;
    problem.settings.search.effort = 0.1;
    let floorplan = planned(&problem, on_threads(1)).best.floorplan;
    assert_eq!(check(&problem, &floorplan), []);
    assert_eq!(evaluate(&problem, &floorplan).area, 12.0 * 11.0);
}

#[test]
fn the_least_effort_takes_few_steps_and_still_ends_legal() {
    for seed in 0..6 {
        let mut problem = random_problem(seed, 45);
        problem.settings.outline = Outline::Free;
        problem.settings.search.effort = 1e-6;
        let outcome = planned(&problem, on_threads(1));
        assert_eq!(check(&problem, &outcome.best.floorplan), [], "seed {seed}");
        assert!(outcome.history.len() < 100, "seed {seed}");
    }
}
