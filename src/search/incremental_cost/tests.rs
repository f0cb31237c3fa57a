//! Every term of the objective, as the annealer tracks it, against its plain value.

use crate::anneal::Random;
use crate::model::{Outline, Problem};
use crate::objective::{TERMS, Term, Tracking, evaluate};
use crate::search::annealer::Encoding;
use crate::search::b_star_tree::first_trees;
use crate::search::global_placement::place;
use crate::search::instance::Instance;
use crate::search::pipeline::Engine;
use crate::search::slicing_tree::SlicingTree;
use crate::search::testing::{context, random_problem, random_walk, searched, with_every_input};

/// A random problem in which `term` alone has a weight, besides a slight one that makes islands.
fn weighing_only(term: &Term, seed: u64) -> Problem {
    let mut problem = with_every_input(random_problem(seed, 8));
    let weights = &mut problem.settings.weights;
    TERMS.iter().for_each(|any| *weights.get_mut(any.key) = 0.0);
    weights.power = 3.0;
    *weights.get_mut(term.key) = 1.0;
    problem.settings.search.effort = 1e-4;
    if seed.is_multiple_of(2) {
        problem.settings.outline = Outline::Free;
    }
    problem
}

/// Walks at random, and returns how often the term could be held against the plain evaluator.
fn compare<'a>(term: &Term, problem: &Problem, mut state: impl Encoding<'a>) -> usize {
    let seed = problem.settings.search.seed;
    let (mut random, mut compared) = (Random::new(seed, 1), 0);
    for _ in 0..6 {
        random_walk(&mut state, &mut random);
        let (tracked, anew) = state.cost().terms_tracked_and_anew();
        assert!((tracked - anew).abs() < 1e-4, "{}, {seed}", term.key);

        let (sample, metrics) = (state.cost().sample(), evaluate(problem, &state.floorplan()));
        // A floorplan that overflows is drawn otherwise than it is priced.
        if sample.overflow > 0.0 {
            continue;
        }
        // The export shrinks a free outline onto the blocks, and may find better islands among runs
        // of sibling subtrees. It then differs from what was tracked, but only for the better.
        let gains = [
            sample.area / metrics.area,
            sample.power.unwrap_or(1.0) / metrics.power.unwrap_or(1.0),
        ];
        assert!(gains.iter().all(|&gain| gain > 0.999), "{seed}: {gains:?}");
        let metric = (term.metric)(problem, &metrics).filter(|&metric| metric > 0.0);
        if metric.is_some() && gains.iter().all(|&gain| gain < 1.001) {
            let is_estimate = matches!(term.tracking, Tracking::Estimate(_));
            let tolerance = if is_estimate { 0.6 } else { 0.02 };
            let costs = [sample.cost, metrics.cost];
            let error = (costs[0] - costs[1]).abs();
            assert!(error < tolerance, "{}, {seed}: {costs:?}", term.key);
            compared += 1;
        }
    }
    compared
}

#[test]
fn every_term_follows_its_plain_value_through_moves_and_undos() {
    // The search prices the distances by which rules are missed, and not their number. A tree has
    // one die, and so no vias.
    for term in (TERMS.iter()).filter(|term| !["broken_rules", "tsvs"].contains(&term.key)) {
        let mut compared = 0;
        for seed in 0..24 {
            let problem = weighing_only(term, seed);
            let instance = Instance::new(&problem);
            let start = &place(&instance, context(&problem))[0];
            // All islands are allowed, although under this term none may pay.
            let supplies = instance.supplies.as_ref();
            let slicing = SlicingTree::new(
                &instance,
                start.tokens(),
                supplies,
                supplies.map_or(0, |all| all.islands),
            );
            compared += compare(term, &problem, slicing);
            let has_islands = instance.island_supplies().is_some();
            compared += compare(term, &problem, first_trees(&instance, has_islands, start));
        }
        assert!(compared >= 5, "{}: only {compared}", term.key);
    }
}

#[test]
fn a_weight_lowers_the_drop() {
    let drop = |weight| {
        let mut problem = random_problem(2, 12);
        (
            problem.settings.weights.ir_drop,
            problem.settings.search.effort,
        ) = (weight, 0.002);
        let found = searched(Engine::SlicingTree, &problem);
        evaluate(&problem, &found.floorplan)
            .ir_drop_estimate
            .unwrap()
    };
    assert!(drop(10.0) < 0.9 * drop(1e-9));
}

#[test]
fn the_drop_and_the_decap_are_each_counted_once_when_both_have_a_weight() {
    for seed in 0..4 {
        let mut problem = random_problem(seed, 8);
        let settings = &mut problem.settings;
        (settings.weights.ir_drop, settings.weights.decap) = (0.5, 0.2);
        settings.search.effort = 0.002;
        let found = searched(Engine::SlicingTree, &problem);
        let metrics = evaluate(&problem, &found.floorplan);
        assert!(metrics.extra_cost.unwrap() > 1.0);
        // The export may let a run of sibling subtrees sleep, which the annealer did not count.
        let saved = (found.rating.power.unwrap_or(1.0) / metrics.power.unwrap_or(1.0)).ln();
        let expected = found.rating.cost - problem.settings.weights.power * saved;
        assert!((expected - metrics.cost).abs() < 0.01, "{seed}");
    }
}
