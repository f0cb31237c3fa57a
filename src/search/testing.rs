//! Random problems for the searches' tests.

use super::dice::Dice;
use crate::model::{
    Background, Block, BlockId, Level, Net, Outline, Pad, PadId, PadMode, Pin, PinMode, Point,
    PowerModel, Problem, Shape, SleepGroup,
};
use crate::result::testing::hard_blocks;

/// A problem whose kind of blocks, outline, pins, pads and power all depend on the seed.
pub fn random_problem(seed: u64, blocks: usize) -> Problem {
    let dice = &mut Dice::new(seed, u64::MAX);
    let mut problem = hard_blocks(&[]).0;
    let soft_thirds = [0, 1, 3][dice.below(3)];
    problem.design.blocks = (0..blocks)
        .map(|index| Block {
            name: format!("b{index}"),
            shape: random_shape(dice.below(3) < soft_thirds, dice),
        })
        .collect();
    problem.design.pads = (0..4)
        .map(|index| Pad {
            name: format!("p{index}"),
            position: Point {
                x: dice.below(20) as f64,
                y: dice.below(20) as f64,
            },
        })
        .collect();
    problem.design.nets = (0..2 * blocks).map(|_| random_net(blocks, dice)).collect();
    if dice.below(3) > 0 {
        problem.power = Some(random_power(&problem.design.blocks, dice));
    }
    let settings = &mut problem.settings;
    settings.rotate = dice.below(4) > 0;
    settings.pins = [PinMode::Center, PinMode::Offsets][dice.below(2)];
    settings.pads = [PadMode::Fixed, PadMode::Scaled, PadMode::Ignored][dice.below(3)];
    settings.voltage.islands = dice.below(4);
    settings.voltage.background = [Background::Chip, Background::Free][dice.below(2)];
    settings.weights.power_network = [0.0, 0.0, 0.1][dice.below(3)];
    settings.search.seed = seed;
    if dice.coin() {
        settings.outline = Outline::Relative {
            whitespace: 0.6,
            aspect: 1.25,
        };
    }
    problem
}

fn random_shape(soft: bool, dice: &mut Dice) -> Shape {
    let [width, height] = [(); 2].map(|()| 2.0 + dice.below(12) as f64 / 2.0);
    if soft {
        Shape::Soft {
            area: width * height,
            min_aspect: 0.5,
            max_aspect: 0.5 + dice.below(4) as f64,
        }
    } else {
        Shape::Hard { width, height }
    }
}

fn random_net(blocks: usize, dice: &mut Dice) -> Net {
    let pins = (0..2 + dice.below(4)).map(|_| match dice.below(8) {
        0 => Pin::Pad(PadId(dice.below(4) as u32)),
        _ => Pin::Block {
            block: BlockId(dice.below(blocks) as u32),
            offset: Point {
                x: f64::from(dice.signed()) / 2.0,
                y: f64::from(dice.signed()) / 2.0,
            },
        },
    });
    Net::new(pins.collect())
}

fn random_power(blocks: &[Block], dice: &mut Dice) -> PowerModel {
    let levels = blocks.iter().map(|block| {
        let lower = [0.9, 1.1, 1.3].into_iter().filter(|_| dice.coin());
        let level = |voltage| Level::by_area(block.shape.area(), voltage);
        lower.chain([1.5]).map(level).collect()
    });
    let mut power = PowerModel::new(1.5, levels.collect());
    power.sleep_groups = (0..dice.below(3))
        .map(|index| SleepGroup {
            name: format!("g{index}"),
            idle: 0.3 + 0.2 * index as f64,
            blocks: (0..blocks.len() as u32)
                .filter(|_| dice.coin())
                .map(BlockId)
                .collect(),
        })
        .collect();
    power
}
