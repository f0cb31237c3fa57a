//! Each problem's constraints are read off a legal floorplan, so they can be met.

use crate::anneal::Random;
use crate::floorplan::Floorplan;
use crate::layout::check_feasibility;
use crate::model::{
    BlockId, Earlier, Edge, Method, Orientation, Outline, Pose, PowerModel, Problem,
    Representation, Shape, ShifterCell, Signal, Timing,
};
use crate::objective::evaluate;
use crate::result::check;
use crate::result::testing::{hard_blocks, net, rect};
use crate::search::control::Control;
use crate::search::testing;
use crate::search::testing::random_problem;

/// The witness puts each block in a cell of its own, in rows of this many.
const COLUMNS: usize = 4;
const CELL: f64 = 13.0;

#[track_caller]
fn solve(problem: &Problem) -> Floorplan {
    assert_eq!(check_feasibility(problem), Ok(()));
    let control = Control {
        threads: 1,
        ..Control::default()
    };
    let floorplan = testing::planned(problem, control).best.floorplan;
    let seed = problem.settings.search.seed;
    assert_eq!(check(problem, &floorplan), [], "seed {seed}");
    floorplan
}

/// Eleven blocks and a spare cell, under a random choice of every kind of rule.
fn constrained_problem(seed: u64) -> Problem {
    let (mut problem, random) = (random_problem(seed, 11), &mut Random::new(seed, 7));
    problem.settings.search.effort = 0.002;
    problem.settings.search.representation =
        [Representation::Polish, Representation::Bstar][random.below(2)];
    problem.settings.voltage.method = [
        Method::Islands,
        Method::Islands,
        Method::PerBlock,
        Method::Single,
    ][random.below(4)];
    if problem.settings.outline != Outline::Free {
        problem.settings.outline = Outline::Absolute {
            width: 4.0 * CELL - 0.3,
            height: 3.0 * CELL - 0.3,
        };
    }
    if let Some(power) = problem.power.as_mut().filter(|_| seed.is_multiple_of(3)) {
        add_timing(power);
    }
    let constraints = &mut problem.constraints;
    constraints.grid = [None, Some(0.5), Some(1.0)][random.below(3)];
    constraints.halo = [[0.0; 2], [1.0; 2], [0.0, 2.0]][random.below(3)];
    constraints.island_gap = [0.0, 1.5][random.below(2)];
    if random.coin() {
        constraints.keep_outs = vec![
            rect(3.0 * CELL, 2.0 * CELL, 8.0, 30.0),
            rect(3.0 * CELL + 2.0, 2.0 * CELL, 8.0, 4.0),
        ];
    }
    let fixed_share = [0, 3, 9][random.below(3)];
    for (index, block) in problem.design.blocks.iter().enumerate() {
        let rules = constraints.blocks.entry(BlockId(index as u32)).or_default();
        let [x, y] = [index % COLUMNS, index / COLUMNS].map(|cell| cell as f64 * CELL);
        let size = block.shape.nearest(1.0);
        rules.halo = (random.below(5) == 0).then_some([2.0, 0.5]);
        rules.rotate = (random.below(4) == 0).then(|| random.coin());
        if random.below(10) < fixed_share {
            rules.fixed = Some(Pose {
                rect: rect(x, y, size.width, size.height),
                orientation: Orientation::FS,
            });
        } else if random.coin() {
            rules.edges = match index {
                0 => vec![Edge::Left, Edge::Bottom],
                2 => vec![Edge::Bottom],
                7 => vec![Edge::Right],
                9 => vec![Edge::Top],
                _ => Vec::new(),
            };
        }
    }
    let mut grouped = problem.clone();
    grouped.constraints.same_island = vec![vec![BlockId(5), BlockId(6)]];
    match check_feasibility(&grouped) {
        Ok(()) => grouped,
        Err(_) => problem,
    }
}

fn add_timing(power: &mut PowerModel) {
    let signal = |from| Signal {
        from: BlockId(from),
        to: BlockId(from + 1),
        bits: 2,
        registered: false,
        delay: 0.0,
    };
    power.signals = (0..10).map(signal).collect();
    power.timing = Some(Timing {
        cycle_time: 500.0,
        wire_delay: 1.0,
    });
    power.level_shifter = Some(ShifterCell {
        anywhere: false,
        width: 0.5,
        height: 0.5,
        delay: 1.0,
        power: 0.1,
    });
}

#[test]
fn every_mix_of_rules_is_met() {
    let problems: Vec<Problem> = (0..60).map(constrained_problem).collect();
    let has_group = |problem: &&Problem| !problem.constraints.same_island.is_empty();
    assert!(problems.iter().filter(has_group).count() > 10);
    problems.iter().for_each(|problem| drop(solve(problem)));
}

/// No cut can part four blocks that lie around a fifth, and the hole has no room to spare.
#[test]
fn the_hole_in_a_pinwheel_is_found() {
    let hole = rect(3.0, 3.0, 4.0, 2.0);
    let rects = [
        rect(0.0, 0.0, 7.0, 3.0),
        rect(7.0, 0.0, 3.0, 5.0),
        rect(3.0, 5.0, 7.0, 3.0),
        rect(0.0, 3.0, 3.0, 5.0),
        rect(20.0, 0.0, 2.0, 4.0),
    ];
    let mut problem = hard_blocks(&rects).0;
    problem.settings.outline = Outline::Absolute {
        width: 10.0,
        height: 8.0,
    };
    for (&rect, id) in rects[..4].iter().zip(0..) {
        let orientation = Orientation::N;
        (problem.constraints).fix(BlockId(id), Pose { rect, orientation });
    }
    assert_eq!(solve(&problem).blocks[4].rect, hole);
}

#[test]
fn a_movable_block_takes_the_free_place_nearest_to_its_net() {
    let rects = [0.0, 10.0, 20.0, 30.0, 40.0].map(|x| rect(x, 0.0, 6.0, 4.0));
    let mut problem = hard_blocks(&rects).0;
    problem.design.blocks[4].shape = Shape::Hard {
        width: 3.0,
        height: 4.0,
    };
    problem.design.nets = vec![net(&[2, 4]), net(&[2, 4]), net(&[3, 4])];
    problem.settings.rotate = false;
    problem.settings.outline = Outline::Absolute {
        width: 50.0,
        height: 4.0,
    };
    for (&rect, id) in rects[..4].iter().zip(0..) {
        let orientation = Orientation::N;
        (problem.constraints).fix(BlockId(id), Pose { rect, orientation });
    }
    assert!((solve(&problem).blocks[4].rect.x - 26.0).abs() < 1e-4);
}

#[test]
fn a_result_is_no_worse_than_the_one_that_it_starts_from() {
    for seed in 0..6 {
        let mut problem = random_problem(seed, 10);
        problem.settings.weights.power_network = 0.0;
        problem.settings.search.effort = 0.02;
        let first = solve(&problem);
        let earlier = first.blocks.iter().map(|placed| Earlier {
            die: 0,
            sleeps: false,
            pose: Pose {
                rect: placed.rect,
                orientation: placed.orientation,
            },
            voltage: placed.voltage,
            island: placed.island,
        });
        problem.constraints.start = (0..).map(BlockId).zip(earlier).collect();
        problem.settings.search.effort = 1e-4;
        let [before, after] = [first, solve(&problem)].map(|found| evaluate(&problem, &found).cost);
        assert!(after <= before + 1e-6, "seed {seed}: {before}, {after}");
    }
}
