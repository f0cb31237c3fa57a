//! Random problems, trees and walks for the searches' tests.

use super::polish_expression::Token;
use crate::anneal::{Random, Verdict};
use crate::model::{
    Background, Block, BlockId, Earlier, Level, Net, Orientation, Outline, Pad, PadId, PadMode,
    Pin, PinMode, Point, Pose, PowerModel, Problem, Shape, SleepGroup,
};
use crate::result::testing::hard_blocks;
use crate::result::testing::rect;
use crate::search::annealer::Encoding;
use crate::search::context::Context;
use crate::search::control::Control;
use crate::search::instance::Instance;
use crate::search::outcome::{Candidate, Outcome};
use crate::search::pipeline::{Engine, best_of_attempts};
use crate::search::schedule::Parameters;

/// A problem whose kind of blocks, outline, pins, pads and power all depend on the seed.
pub fn random_problem(seed: u64, blocks: usize) -> Problem {
    let random = &mut Random::new(seed, u64::MAX);
    let mut problem = hard_blocks(&[]).0;
    let soft_thirds = [0, 1, 3][random.below(3)];
    problem.design.blocks = (0..blocks)
        .map(|index| Block {
            name: format!("b{index}"),
            shape: random_shape(random.below(3) < soft_thirds, random),
        })
        .collect();
    problem.design.pads = (0..4)
        .map(|index| Pad {
            name: format!("p{index}"),
            position: Point {
                x: random.below(20) as f64,
                y: random.below(20) as f64,
            },
        })
        .collect();
    problem.design.nets = (0..2 * blocks)
        .map(|_| random_net(blocks, random))
        .collect();
    if random.below(3) > 0 {
        problem.power = Some(random_power(&problem.design.blocks, random));
    }
    let settings = &mut problem.settings;
    settings.rotate = random.below(4) > 0;
    settings.pins = [PinMode::Center, PinMode::Offsets][random.below(2)];
    settings.pads = [PadMode::Fixed, PadMode::Scaled, PadMode::Ignored][random.below(3)];
    settings.voltage.islands = random.below(4);
    settings.voltage.background = [Background::Chip, Background::Free][random.below(2)];
    settings.weights.power_network = [0.0, 0.0, 0.1][random.below(3)];
    settings.search.seed = seed;
    if random.coin() {
        settings.outline = Outline::Relative {
            whitespace: 0.6,
            aspect: 1.25,
        };
    }
    problem
}

fn random_shape(soft: bool, random: &mut Random) -> Shape {
    let [width, height] = [(); 2].map(|()| 2.0 + random.below(12) as f64 / 2.0);
    if soft {
        Shape::Soft {
            area: width * height,
            min_aspect: 0.5,
            max_aspect: 0.5 + random.below(4) as f64,
        }
    } else {
        Shape::Hard { width, height }
    }
}

fn random_net(blocks: usize, random: &mut Random) -> Net {
    let pins = (0..2 + random.below(4)).map(|_| match random.below(8) {
        0 => Pin::Pad(PadId(random.below(4) as u32)),
        _ => Pin::Block {
            block: BlockId(random.below(blocks) as u32),
            offset: Point {
                x: f64::from(random.signed()) / 2.0,
                y: f64::from(random.signed()) / 2.0,
            },
        },
    });
    Net::new(pins.collect())
}

fn random_power(blocks: &[Block], random: &mut Random) -> PowerModel {
    let levels = blocks.iter().map(|block| {
        let lower = [0.9, 1.1, 1.3].into_iter().filter(|_| random.coin());
        let level = |voltage| Level::by_area(block.shape.area(), voltage);
        lower.chain([1.5]).map(level).collect()
    });
    let mut power = PowerModel::new(1.5, levels.collect());
    power.sleep_groups = (0..random.below(3))
        .map(|index| SleepGroup {
            required: false,
            name: format!("g{index}"),
            idle: 0.3 + 0.2 * index as f64,
            blocks: (0..blocks.len() as u32)
                .filter(|_| random.coin())
                .map(BlockId)
                .collect(),
        })
        .collect();
    power
}

/// Any tree of the blocks, in postfix order.
pub fn random_tokens(blocks: usize, random: &mut Random) -> Vec<Token> {
    let mut trees: Vec<Vec<Token>> = (0..blocks).map(|block| vec![Token::Block(block)]).collect();
    while trees.len() > 1 {
        let [first, second] = [(); 2].map(|()| trees.swap_remove(random.below(trees.len())));
        trees.push([first, second, vec![Token::Cut(random.below(2))]].concat());
    }
    trees.remove(0)
}

/// Each block's left, bottom, right and top in a unit square. The areas are such that no two cuts
/// line up by chance.
pub fn unit_rooms(tokens: &[Token]) -> Vec<[f64; 4]> {
    let mut rooms = vec![[0.0, 0.0, 1.0, 1.0]; tokens.len().div_ceil(2)];
    let mut open: Vec<(f64, Vec<usize>)> = Vec::new();
    for &token in tokens {
        let subtree = match token {
            Token::Block(block) => (libm::cbrt(std::f64::consts::PI + block as f64), vec![block]),
            Token::Cut(axis) => {
                let [second, first] = [(); 2].map(|()| open.pop().unwrap());
                let area = first.0 + second.0;
                for (before, (own, blocks)) in [(0.0, &first), (first.0, &second)] {
                    for (&block, edge) in blocks.iter().flat_map(|b| [(b, axis), (b, axis + 2)]) {
                        rooms[block][edge] = (before + own * rooms[block][edge]) / area;
                    }
                }
                (area, [first.1, second.1].concat())
            }
        };
        open.push(subtree);
    }
    rooms
}

/// Makes a few hundred moves, and asserts that each undo restores the running metrics.
pub fn random_walk<'a>(state: &mut impl Encoding<'a>, random: &mut Random) {
    let temperature = state.begin_step(&Parameters {
        temperature: 0.5,
        penalty_weight: 30.0,
        reach: 2.0,
        is_late: false,
    });
    for _ in 0..300 {
        let (before, limit) = (state.cost().sample(), temperature * random.exponential());
        match state.try_move(random, limit) {
            Verdict::Accept => state.commit(),
            Verdict::NoMove => {}
            Verdict::Refuse => {
                state.undo();
                assert_eq!(state.cost().sample(), before);
            }
        }
    }
}

pub fn context(problem: &Problem) -> Context<'static> {
    Context::new(problem, Control::default())
}

/// What the whole pipeline makes of the problem.
pub fn planned(problem: &Problem, control: Control) -> Outcome {
    Context::new(problem, control).in_pool(|context| super::plan(problem, context))
}

/// The best floorplan of one engine, before refinement.
pub fn searched(engine: Engine, problem: &Problem) -> Candidate {
    let outcome = engine.search(
        &Instance::new(problem),
        None,
        best_of_attempts,
        context(problem),
    );
    outcome.unwrap().best
}

/// The problem with all that a cost term may need: supply pins, and an earlier result.
pub fn with_every_input(mut problem: Problem) -> Problem {
    let pins = r#"[{ "x": { "share": 0 }, "y": { "share": 0.5 } }]"#;
    problem.settings.supplies.pins = serde_json::from_str(pins).unwrap();
    let routing = &mut problem.settings.routing;
    (routing.tracks, routing.columns, routing.rows) = (Some(1), 3, 3);
    let side = problem.design.block_area().sqrt();
    let mut random = Random::new(problem.settings.search.seed, 9);
    // The last block is new.
    for block in 0..problem.design.blocks.len() as u32 - 1 {
        let [x, y] = [(); 2].map(|()| side * f64::from(random.signed().abs()));
        let pose = Pose {
            rect: rect(x, y, 1.0, 1.0),
            orientation: Orientation::N,
        };
        let (voltage, island) = (None, None);
        let earlier = Earlier {
            die: 0,
            sleeps: false,
            pose,
            voltage,
            island,
        };
        problem.constraints.start.insert(BlockId(block), earlier);
    }
    problem
}
