use super::contour::{Bounds, Contour};
use super::form::Form;
use super::start::first_trees;
use super::tree::{Node, Replacement, Side, Tree};
use crate::anneal::Random;
use crate::floorplan::grid::Xy;
use crate::objective::evaluate;
use crate::result::check;
use crate::search::annealer::Encoding;
use crate::search::context::Context;
use crate::search::control::Control;
use crate::search::global_placement::GlobalPlacement;
use crate::search::instance::Instance;
use crate::search::pipeline::{Engine, best_of_attempts};
use crate::search::testing::{random_problem, random_walk};

const BOUNDS: Bounds = Bounds {
    origin: [0; 2],
    sites: &[],
    room: [15, 15],
    penalty_per_area: 1.0,
    most_penalty: i64::MAX,
};

/// The upper right corners by the definition: each block lies on the highest earlier one below it.
fn plain_packing(nodes: &[Node]) -> Vec<Xy> {
    let mut highs: Vec<Xy> = Vec::new();
    for (at, node) in nodes.iter().enumerate() {
        let parent = nodes[..at]
            .iter()
            .rposition(|other| other.column + 1 == node.column);
        assert_eq!(parent.is_none(), node.column == 0);
        let left = parent.map_or(0, |parent| highs[parent][0]);
        let right = left + node.form.size[0];
        let below = (highs.iter().zip(nodes))
            .filter(|(high, other)| high[0] > left && high[0] - other.form.size[0] < right);
        let bottom = below.map(|(high, _)| high[1]).max().unwrap_or(0);
        highs.push([right, bottom + node.form.size[1]]);
    }
    highs
}

fn random_form(random: &mut Random) -> Form {
    Form {
        size: [(); 2].map(|()| 1 + random.below(6) as i32),
        turned: false,
    }
}

fn edit_at_random(tree: &mut Tree, random: &mut Random) {
    let [at, other] = [(); 2].map(|()| random.below(tree.nodes.len()));
    let (block, right) = (tree.nodes[at].block, random.coin());
    if random.below(4) == 0 && tree.can_shift(at, right) {
        tree.shift(at, right);
    } else if at == other || random.below(4) == 0 {
        tree.put(at, block, random_form(random));
    } else {
        let neighbour = tree.nodes[other].block;
        let beside = tree.remove(
            at,
            [Replacement::Row, Replacement::Stack][random.below(2)],
            other,
        );
        assert_eq!(tree.nodes[beside].block, neighbour);
        let side = [Side::Left, Side::Below, Side::Above, Side::Right][random.below(4)];
        tree.insert(beside, side, block, random_form(random));
    }
}

#[test]
fn a_resumed_packing_is_the_plain_packing() {
    for blocks in 1..=24 {
        let random = &mut Random::new(blocks.into(), 0);
        let stack = (0..blocks).map(|block| Node {
            block,
            column: 0,
            form: random_form(random),
        });
        let (mut tree, mut contour) = (Tree::new(stack.collect()), Contour::new());
        for step in 0..300 {
            edit_at_random(&mut tree, random);
            let start = tree.nodes.first_change().unwrap();
            assert!(contour.pack(&tree.nodes, start, BOUNDS));
            let highs: Vec<Xy> = (0..tree.nodes.len()).map(|at| contour.high(at)).collect();
            assert_eq!(highs, plain_packing(&tree.nodes));
            let fits = highs.iter().flatten().all(|&end| end <= 15);
            assert_eq!(contour.penalty() == 0, fits);
            let mut fresh = Contour::new();
            fresh.pack(&tree.nodes, 0, BOUNDS);
            assert_eq!(contour.penalty(), fresh.penalty());
            if step == 0 || random.coin() {
                tree.nodes.commit();
                contour.commit();
            } else {
                tree.nodes.undo();
                contour.undo();
            }
        }
        let mut held: Vec<u32> = tree.nodes.iter().map(|node| node.block).collect();
        held.sort_unstable();
        assert!(held.into_iter().eq(0..blocks));
    }
}

#[test]
fn the_running_cost_is_the_plain_evaluators_and_no_overflow_means_legal() {
    let (mut compared, mut with_islands) = (0, 0);
    for seed in 0..60 {
        let problem = random_problem(seed, 1 + seed as usize % 14);
        let (instance, random) = (Instance::new(&problem), &mut Random::new(seed, 0));
        let placement = GlobalPlacement::random(&instance, random);
        let mut state = first_trees(&instance, true, &placement);
        for _ in 0..8 {
            random_walk(&mut state, random);
            let (sample, floorplan) = (state.cost().sample(), state.floorplan());
            if sample.overflow > 0.0 {
                continue;
            }
            assert_eq!(check(&problem, &floorplan), [], "seed {seed}");
            let metrics = evaluate(&problem, &floorplan);
            let power = [sample.power, metrics.power].map(|power| power.unwrap_or(1.0));
            assert!((power[0] / power[1] - 1.0).abs() < 1e-5, "seed {seed}");
            // A free outline is cut back to the blocks, which the running cost does not foresee.
            if (sample.area / metrics.area - 1.0).abs() < 1e-9 {
                assert!(
                    (sample.hpwl - metrics.hpwl).abs() < 0.01 * problem.design.nets.len() as f64
                );
                assert!((sample.cost - metrics.cost).abs() < 5e-3, "seed {seed}");
                compared += 1;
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
fn threads_change_nothing() {
    let mut problem = random_problem(3, 12);
    problem.settings.search.effort = 0.005;
    let [one, two] = [1, 2].map(|threads| {
        let control = Control {
            threads,
            ..Control::default()
        };
        let search = |context| {
            Engine::BStarTrees.search(&Instance::new(&problem), None, best_of_attempts, context)
        };
        Context::new(&problem, control)
            .in_pool(search)
            .unwrap()
            .best
            .floorplan
    });
    assert_eq!(check(&problem, &one), []);
    assert_eq!(one, two);
}
