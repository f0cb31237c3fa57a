use super::curve::{BOXES, Curve};
use super::state::SlicingTree;
use crate::anneal::Random;
use crate::floorplan::grid::Extent;
use crate::objective::evaluate;
use crate::result::check;
use crate::search::annealer::Encoding;
use crate::search::instance::Instance;
use crate::search::testing::{random_problem, random_tokens, random_walk};

#[test]
fn the_running_cost_is_the_plain_evaluators_and_no_overflow_means_legal() {
    let (mut compared, mut with_islands) = (0, 0);
    for seed in 0..90 {
        let problem = random_problem(seed, 1 + seed as usize % 14);
        let (instance, random) = (Instance::new(&problem), &mut Random::new(seed, 0));
        let tokens = random_tokens(instance.blocks(), random);
        let supplies = instance.supplies.as_ref();
        let islands = supplies.map_or(0, |supplies| supplies.islands);
        let mut state = SlicingTree::new(&instance, &tokens, supplies, islands);
        for _ in 0..8 {
            random_walk(&mut state, random);
            let (sample, floorplan) = (state.cost().sample(), state.floorplan());
            if sample.overflow > 0.0 {
                continue;
            }
            assert_eq!(check(&problem, &floorplan), [], "seed {seed}");
            let metrics = evaluate(&problem, &floorplan);
            // The final islands may span runs of siblings, and so save more.
            let [running, plain] = [sample.power, metrics.power].map(|power| power.unwrap_or(1.0));
            assert!(plain < running * (1.0 + 1e-5), "seed {seed}");
            // A free outline is cut back to the blocks, which the running cost does not foresee.
            if instance.outline.is_some() {
                let rounding = 0.01 * problem.design.nets.len() as f64;
                assert!((sample.hpwl - metrics.hpwl).abs() < rounding, "seed {seed}");
                compared += 1;
            }
            if instance.outline.is_some()
                && plain > running * (1.0 - 1e-5)
                && problem.settings.weights.power_network == 0.0
            {
                assert!((sample.cost - metrics.cost).abs() < 5e-3, "seed {seed}");
                with_islands += usize::from(!floorplan.islands.is_empty());
            }
        }
    }
    assert!(
        compared > 100 && with_islands > 20,
        "{compared} {with_islands}"
    );
}

#[test]
fn a_joined_curve_has_the_least_boxes_of_all_pairs() {
    let random = &mut Random::new(1, 0);
    for round in 0..400 {
        let [first, second] = [(); 2].map(|()| {
            let mut boxes =
                [(); BOXES / 2].map(|()| [(); 2].map(|()| 1.0 + random.below(9) as f32));
            boxes.sort_by(|a, b| a[0].total_cmp(&b[0]));
            Curve::new(boxes)
        });
        let axis = round % 2;
        let beside = |a: Extent, b: Extent| {
            [0, 1].map(|i| {
                if i == axis {
                    a[i] + b[i]
                } else {
                    a[i].max(b[i])
                }
            })
        };
        let pairs: Vec<Extent> = (first.boxes())
            .flat_map(|a| second.boxes().map(move |b| beside(a, b)))
            .collect();
        let joined = Curve::join(&first, &second, axis);
        for (along, across) in
            (0..2).flat_map(|along| (0..20).map(move |across| (along, across as f32)))
        {
            let fitting = pairs.iter().filter(|pair| pair[along ^ 1] <= across);
            let least = fitting
                .map(|pair| pair[along])
                .fold(f32::INFINITY, f32::min);
            assert_eq!(joined.need(along, across), least);
        }
    }
}
