use std::collections::BTreeSet;

use super::candidate::Candidate;
use super::moves::perturb;
use crate::anneal::Random;
use crate::model::{Outline, Preset};
use crate::objective::evaluate;
use crate::result::check;
use crate::search::control::Control;
use crate::search::instance::Instance;
use crate::search::polish_expression::Expression;
use crate::search::testing;
use crate::search::testing::random_problem;

#[test]
fn the_three_moves_reach_every_normalized_expression_and_no_other() {
    let start: Expression = "0 1 * 2 * 3 *".parse().unwrap();
    let (mut tokens, random) = (start.tokens().to_vec(), &mut Random::new(1, 0));
    let mut seen = BTreeSet::new();
    for _ in 0..30_000 {
        perturb(&mut tokens, random);
        seen.insert(Expression::new(tokens.clone()).unwrap().to_string());
    }
    // The 22 slicing structures of four rooms (a Schröder number), and 4! ways to fill each.
    assert_eq!(seen.len(), 22 * 24);
}

#[test]
fn incremental_measures_are_the_plain_evaluators() {
    for seed in 0..40 {
        let mut problem = random_problem(seed, 1 + seed as usize % 12);
        problem.settings.outline = Outline::Free;
        let (instance, random) = (Instance::new(&problem), &mut Random::new(seed, 0));
        let mut candidate = Candidate::in_a_row(&instance);
        for _ in 0..10 {
            for _ in 0..20 {
                if candidate.perturb(random) && random.coin() {
                    candidate.undo();
                }
            }
            let measures = candidate.measure();
            let floorplan = Candidate::new(&instance, candidate.tokens().to_vec()).floorplan();
            assert_eq!(check(&problem, &floorplan), [], "seed {seed}");
            let metrics = evaluate(&problem, &floorplan);
            for (ours, plain) in [
                (measures.area, metrics.area),
                (measures.wirelength, metrics.hpwl),
                (
                    measures.power.unwrap_or(1.0),
                    1.0 - metrics.power_saving.unwrap_or(0.0),
                ),
            ] {
                assert!((ours - plain).abs() <= 1e-9 * plain, "seed {seed}");
            }
        }
    }
}

#[test]
fn the_preset_follows_the_published_schedule_into_a_fixed_outline() {
    let mut problem = random_problem(5, 8);
    problem.settings.outline = Outline::Relative {
        whitespace: 0.4,
        aspect: 1.0,
    };
    problem.settings.search.preset = Preset::Paper;
    problem.settings.search.effort = 0.05;
    let outcome = testing::planned(&problem, Control::default());
    assert_eq!(check(&problem, &outcome.best.floorplan), []);
    assert_eq!(outcome.history.len() % 449, 0);
    assert_eq!(outcome.history[448].moves.div_ceil(449), 4);
    assert_eq!(outcome.history[1].temperature, 95_000.0);
}
