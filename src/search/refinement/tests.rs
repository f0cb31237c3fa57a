use super::compaction::compact;
use super::force_directed::{Cooling, Work, anneal};
use super::positions::Order;
use super::pricing::Pricing;
use super::*;
use crate::anneal::Random;
use crate::floorplan::{Island, bounding_box, corners};
use crate::layout::Layout;
use crate::model::{
    BlockId, Edge, Level, Net, Orientation, Outline, Pad, PadId, PadMode, Pin, PinMode, Point,
    Pose, PowerModel, Shape, Size,
};
use crate::objective::evaluate;
use crate::result::check;
use crate::result::testing::{assert_close, hard_blocks, net, rect};
use crate::search::control::Control;
use crate::search::gradient::Wires;
use crate::search::testing::context;

const CELL: f64 = 10.0;

/// Hard blocks of even sides up to 8 in a table of cells, with random nets and two pads.
fn table(columns: usize, rows: usize, random: &mut Random) -> (Problem, Floorplan) {
    let count = columns * rows;
    let rects: Vec<_> = (0..count)
        .map(|index| {
            let [width, height] = [(); 2].map(|()| 4.0 + 2.0 * random.below(3) as f64);
            rect(
                CELL * (index % columns) as f64,
                CELL * (index / columns) as f64,
                width,
                height,
            )
        })
        .collect();
    let (mut problem, mut floorplan) = hard_blocks(&rects);
    let [width, height] = [columns, rows].map(|cells| CELL * cells as f64);
    problem.settings.outline = Outline::Absolute { width, height };
    floorplan.outline = Size { width, height };
    problem.design.pads = (0..2)
        .map(|index| Pad {
            name: format!("p{index}"),
            position: Point {
                x: random.below(50) as f64 - 9.0,
                y: random.below(50) as f64 - 9.0,
            },
        })
        .collect();
    for _ in 0..2 * count {
        let pins = (0..2 + random.below(4)).map(|_| match random.below(6) {
            0 => Pin::Pad(PadId(random.below(2) as u32)),
            _ => {
                let [x, y] = [(); 2].map(|()| (random.below(3) as f64 - 1.0) / 2.0);
                Pin::Block {
                    block: BlockId(random.below(count) as u32),
                    offset: Point { x, y },
                }
            }
        });
        let net = Net::new(pins.collect());
        problem.design.nets.push(Net {
            weight: 1.0 + random.below(3) as f64,
            ..net
        });
    }
    problem.settings.search.effort = 0.01;
    problem.settings.pins = [PinMode::Center, PinMode::Offsets][random.below(2)];
    (problem, floorplan)
}

/// A table of 4 x 3 with soft blocks, an island, a free outline and each constraint, or without.
fn varied(seed: u64) -> (Problem, Floorplan) {
    let random = &mut Random::new(seed, 0);
    let (mut problem, mut floorplan) = table(4, 3, random);
    for block in &mut problem.design.blocks {
        if random.below(3) == 0 {
            block.shape = Shape::Soft {
                area: block.shape.area(),
                min_aspect: 0.5,
                max_aspect: 3.0,
            };
        }
    }
    if random.coin() {
        let levels = [1.0, 1.5].map(|voltage| Level::by_area(30.0, voltage));
        problem.power = Some(PowerModel::new(1.5, vec![levels.to_vec(); 12]));
        problem.settings.weights.power_network = 0.1;
        floorplan.background_voltage = Some(1.5);
        let members = [1, 2, 5, 6];
        for (index, block) in floorplan.blocks.iter_mut().enumerate() {
            block.island = members.contains(&index).then_some(0);
            block.voltage = Some(block.island.map_or(1.5, |_| 1.0));
        }
        let rect = bounding_box(
            members
                .iter()
                .flat_map(|&index| corners(&floorplan.blocks[index].rect)),
        )
        .unwrap();
        floorplan.islands.push(Island {
            rect,
            voltage: 1.0,
            sleep_group: None,
            die: 0,
        });
    }
    if random.below(3) == 0 {
        problem.settings.outline = Outline::Free;
        problem.settings.pads = PadMode::Scaled;
        let all = bounding_box(
            floorplan
                .blocks
                .iter()
                .flat_map(|block| corners(&block.rect)),
        )
        .unwrap();
        floorplan.outline = Size {
            width: all.width,
            height: all.height,
        };
    }
    problem.settings.rotate = random.coin();
    let constraints = &mut problem.constraints;
    constraints.grid = random.coin().then_some(1.25);
    constraints.halo = [0.0, 0.7].map(|halo| halo * random.below(2) as f64);
    constraints.island_gap = random.below(2) as f64;
    if random.coin() {
        constraints.keep_outs.push(rect(18.5, 8.5, 1.0, 15.0));
        let fixed = random.below(8);
        constraints.fix(
            BlockId(fixed as u32),
            Pose {
                rect: floorplan.blocks[fixed].rect,
                orientation: Orientation::N,
            },
        );
        let rules = constraints.blocks.entry(BlockId(8)).or_default();
        (rules.edges, rules.halo) = (vec![Edge::Left], Some([1.0, 1.0]));
    }
    assert_eq!(check(&problem, &floorplan), []);
    (problem, floorplan)
}

/// The least wirelength of the legal floorplans whose blocks all moved along x by at most `reach`.
fn brute_force(problem: &Problem, floorplan: &Floorplan, reach: usize) -> f64 {
    let (choices, mut least) = (2 * reach + 1, f64::INFINITY);
    for mut code in 0..choices.pow(floorplan.blocks.len() as u32) {
        let mut trial = floorplan.clone();
        for block in &mut trial.blocks {
            block.rect.x += (code % choices) as f64 - reach as f64;
            code /= choices;
        }
        let hpwl = evaluate(problem, &trial).hpwl;
        if hpwl < least && check(problem, &trial).is_empty() {
            least = hpwl;
        }
    }
    least
}

fn refine(problem: &Problem, floorplan: Floorplan, context: Context) -> Floorplan {
    super::refine(
        problem,
        floorplan,
        Start::Packed,
        context,
        &mut Trace::default(),
    )
}

#[test]
fn positions_match_brute_force() {
    for seed in 0..24 {
        let (mut problem, floorplan) = table(2, 2, &mut Random::new(seed, 0));
        problem.constraints.grid = Some(1.0);
        let wires = Wires::new(&problem, &floorplan, &evaluate(&problem, &floorplan), &[]);
        let mut layout = Layout::new(&problem, &floorplan);
        positions::optimise(&mut layout, &wires, Order::Facing, 2.0).unwrap();
        let mut found = layout.floorplan(&floorplan);
        assert_eq!(check(&problem, &found), []);
        for (block, given) in found.blocks.iter_mut().zip(&floorplan.blocks) {
            block.rect.y = given.rect.y;
        }
        assert_close(
            evaluate(&problem, &found).hpwl,
            brute_force(&problem, &floorplan, 2),
        );
    }
}

#[test]
fn wires_price_a_move_as_the_evaluator_does() {
    for seed in 0..20 {
        let (problem, floorplan) = table(3, 3, &mut Random::new(seed, 0));
        let metrics = evaluate(&problem, &floorplan);
        let wires = Wires::new(&problem, &floorplan, &metrics, &[]);
        let mut layout = Layout::new(&problem, &floorplan);
        layout.bodies[4].centre[0] += 7.0;
        layout.bodies[2].orient(Orientation::NAMED[seed as usize % 8].1);
        let hpwl = evaluate(&problem, &layout.floorplan(&floorplan)).hpwl;
        assert_close(wires.cost(&layout), hpwl / metrics.hpwl);
    }
}

#[test]
fn every_constraint_holds_while_the_cost_falls() {
    for seed in 0..40 {
        let (mut problem, floorplan) = varied(seed);
        problem.settings.search.effort = 0.001;
        let refined = refine(&problem, floorplan.clone(), context(&problem));
        assert_eq!(check(&problem, &refined), [], "seed {seed}");
        // The guard would hide a broken rule by returning the floorplan as it was.
        assert!(
            evaluate(&problem, &refined).cost < evaluate(&problem, &floorplan).cost - 0.01,
            "seed {seed}"
        );
    }
}

#[test]
fn force_directed_placement_keeps_every_constraint_and_beats_compaction_alone() {
    let (mut gain, mut set, trials) = (0.0, 0, 20);
    for seed in 0..trials {
        let (problem, floorplan) = varied(seed);
        let (layout, wires) = (
            Layout::new(&problem, &floorplan),
            Wires::new(&problem, &floorplan, &evaluate(&problem, &floorplan), &[]),
        );
        let pricing = Pricing::new(&problem, &floorplan, Signals::Weighted(&[]));
        let work = Work {
            coolings: [Cooling::MELT; 2],
            steps: 80,
            rounds: 12,
        };
        let simulated = anneal(&layout, &pricing, work, context(&problem), |_| {}).pop();
        let Some(simulated) = simulated else { continue };
        set += 1;
        let [compacted, simulated] =
            [compact(layout, &wires, 12).unwrap(), simulated].map(|layout| {
                let floorplan = layout.floorplan(&floorplan);
                assert_eq!(check(&problem, &floorplan), [], "seed {seed}");
                evaluate(&problem, &floorplan).cost
            });
        gain += (compacted - simulated) / trials as f64;
    }
    assert!(
        set >= 17 && gain > 0.05,
        "{set} runs set, and gained {gain}"
    );
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let (problem, floorplan) = varied(1);
    let [one, two] = [1, 2].map(|threads| {
        let control = Control {
            threads,
            ..Control::default()
        };
        Context::new(&problem, control)
            .in_pool(|context| refine(&problem, floorplan.clone(), context))
    });
    assert_eq!(one, two);
}

#[test]
fn a_block_is_mirrored_to_face_its_net() {
    let (mut problem, floorplan) =
        hard_blocks(&[rect(0.0, 0.0, 4.0, 2.0), rect(4.0, 0.0, 4.0, 2.0)]);
    problem.settings.outline = Outline::Absolute {
        width: 8.0,
        height: 2.0,
    };
    problem.settings.pins = PinMode::Offsets;
    problem.design.nets = vec![net(&[1])];
    problem.design.nets[0].pins.push(Pin::Block {
        block: BlockId(0),
        offset: Point { x: -0.5, y: 0.0 },
    });
    assert_eq!(evaluate(&problem, &floorplan).hpwl, 6.0);
    let refined = refine(&problem, floorplan, context(&problem));
    assert_eq!(evaluate(&problem, &refined).hpwl, 2.0);
}

#[test]
fn a_small_overlap_is_removed() {
    let (problem, mut floorplan) = table(3, 3, &mut Random::new(1, 0));
    floorplan.blocks[1].rect.x = floorplan.blocks[0].rect.right() - 1.0;
    assert!(!check(&problem, &floorplan).is_empty());
    assert_eq!(
        check(&problem, &refine(&problem, floorplan, context(&problem))),
        []
    );
}

#[test]
fn a_floorplan_without_nets_stays_as_it_is() {
    let (mut problem, floorplan) = table(2, 2, &mut Random::new(1, 0));
    problem.design.nets.clear();
    assert_eq!(
        refine(&problem, floorplan.clone(), context(&problem)),
        floorplan
    );
}

#[test]
fn a_weight_on_the_drop_draws_a_block_towards_the_pads() {
    let (mut problem, mut floorplan) = hard_blocks(&[rect(3.0, 1.5, 2.0, 2.0)]);
    problem.settings.outline = Outline::Absolute {
        width: 10.0,
        height: 10.0,
    };
    floorplan.outline = problem.fixed_outline().unwrap();
    problem.settings.weights.ir_drop = 1.0;
    let drop = |floorplan: &Floorplan| evaluate(&problem, floorplan).ir_drop_estimate.unwrap();
    let refined = refine(&problem, floorplan.clone(), context(&problem));
    assert!(refined.blocks[0].rect.y < 0.6, "{refined:?}");
    assert!(drop(&refined) < 0.9 * drop(&floorplan));
}
