use super::{Caution, assign_dies};
use crate::anneal::Random;
use crate::floorplan::Floorplan;
use crate::model::{ABUT, BlockId, Method, Net, Outline, Pin, Point, Problem, Shape};
use crate::objective::{TSVS, evaluate};
use crate::result::check;
use crate::result::testing::{hard_blocks, rect};
use crate::search::gradient::DieLoads;
use crate::search::instance::Instance;
use crate::search::plan;
use crate::search::testing::{context, random_problem};

fn stacked(seed: u64, blocks: usize, dies: usize) -> Problem {
    let mut problem = random_problem(seed, blocks);
    problem.settings.stack.dies = dies;
    problem.settings.search.effort = 0.01;
    problem
}

fn legal(problem: &Problem) -> Floorplan {
    let floorplan = plan(problem, context(problem)).best.floorplan;
    let seed = problem.settings.search.seed;
    assert_eq!(check(problem, &floorplan), [], "seed {seed}");
    floorplan
}

fn link(a: u32, b: u32) -> Net {
    let pin = |block| Pin::Block {
        block: BlockId(block),
        offset: Point::default(),
    };
    Net::new(vec![pin(a), pin(b)])
}

/// Unit squares that just fill two dies of so many in a row.
fn squares(per_die: u32) -> Problem {
    let mut problem = hard_blocks(&vec![rect(0.0, 0.0, 1.0, 1.0); 2 * per_die as usize]).0;
    let (width, height) = (per_die.into(), 1.0);
    problem.settings.outline = Outline::Absolute { width, height };
    problem.settings.stack.dies = 2;
    problem.settings.search.effort = 0.05;
    problem
}

#[test]
fn the_price_of_a_change_of_die_is_that_of_the_plain_count_of_vias() {
    for seed in 0..10 {
        let (problem, random) = (stacked(seed, 12, 4), &mut Random::new(seed, 0));
        let assigned = assign_dies(&Instance::new(&problem), Caution::None, context(&problem));
        let mut floorplan = assigned.floorplan;
        let metrics = evaluate(&problem, &floorplan);
        let mut vias = metrics.tsvs.unwrap() as f64;
        let price = TSVS.price(&problem).slope(vias);
        let mut loads = DieLoads::new(&problem, &floorplan, &metrics, &[], f64::MAX);
        for _ in 0..50 {
            let (block, die) = (random.below(12), random.below(4));
            floorplan.blocks[block].die = die;
            let now = evaluate(&problem, &floorplan).tsvs.unwrap() as f64;
            assert!((loads.shift(block, die as u8) - price * (now - vias)).abs() < 1e-12);
            assert!((loads.cost() - price * now).abs() < 1e-12);
            vias = now;
        }
    }
}

#[test]
fn random_stacks_end_legal_and_use_their_dies() {
    for seed in 0..24 {
        let dies = 2 + seed as usize % 3;
        let mut problem = stacked(seed, [14, 48][seed as usize % 2], dies);
        problem.settings.voltage.rectangles = 1 + usize::from(seed % 8 == 0);
        if seed % 5 == 0 {
            problem.settings.voltage.method = Method::PerBlock;
        }
        let floorplan = legal(&problem);
        assert!(floorplan.blocks.iter().any(|block| block.die > 0), "{seed}");
    }
}

#[test]
fn without_a_price_on_vias_linked_blocks_lie_above_each_other() {
    let mut problem = squares(3);
    problem.design.nets = vec![link(0, 3), link(1, 4), link(2, 5), link(0, 1)];
    problem.settings.weights.tsvs = 0.0;
    assert_eq!(evaluate(&problem, &legal(&problem)).hpwl, 1.0);
}

#[test]
fn dear_vias_keep_each_chain_of_blocks_on_one_die() {
    let mut problem = squares(3);
    problem.design.nets = vec![link(0, 2), link(2, 4), link(1, 3), link(3, 5)];
    problem.settings.weights.tsvs = 100.0;
    assert_eq!(evaluate(&problem, &legal(&problem)).tsvs, Some(0));
}

#[test]
fn there_may_be_more_dies_than_blocks() {
    let mut problem = squares(1);
    problem.settings.stack.dies = 5;
    let floorplan = legal(&problem);
    assert_ne!(floorplan.blocks[0].die, floorplan.blocks[1].die);
}

#[test]
fn constraints_hold_on_every_die() {
    for seed in 0..6 {
        let mut problem = stacked(seed, 16, 2);
        problem.settings.outline = Outline::Relative {
            whitespace: 0.9,
            aspect: 1.0,
        };
        for block in &mut problem.design.blocks[4..6] {
            block.shape = Shape::Soft {
                area: 20.0,
                min_aspect: 0.25,
                max_aspect: 4.0,
            };
        }
        let constraints = &mut problem.constraints;
        constraints.keep_outs.push(rect(5.0, 5.0, 2.0, 2.0));
        for (block, die) in [(0, 1), (4, 0), (5, 1)] {
            constraints.blocks.entry(BlockId(block)).or_default().die = Some(die);
        }
        for (rule, pair) in [(ABUT, [0, 1]), (crate::model::SAME_SHAPE, [4, 5])] {
            (constraints.block_lists).insert(rule.into(), vec![pair.map(BlockId).into()]);
        }
        assert_eq!(legal(&problem).blocks[1].die, 1);
    }
}

#[test]
fn no_weight_on_heat_overfills_the_die_at_the_sink() {
    let mut problem = squares(4);
    *problem.settings.weights.get_mut("temperature") = 1e3;
    assert_eq!(legal(&problem).blocks_on(1).count(), 4);
}
