//! Small floorplans for tests, with figures that can be worked out by hand.

use super::{Plan, Run};
use crate::floorplan::{Floorplan, Island, LevelShifter, PlacedBlock};
use crate::model::{
    Block, BlockId, Design, Level, Net, Orientation, Outline, Pad, PadId, Pin, Point, PowerModel,
    Problem, Rect, Shape, ShifterCell, Signal, Size, SleepGroup, Timing,
};
use crate::objective::Sample;

pub fn rect(x: f64, y: f64, width: f64, height: f64) -> Rect {
    Rect {
        x,
        y,
        width,
        height,
    }
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64) {
    let tolerance = 1e-9 * expected.abs().max(1.0);
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not {expected}"
    );
}

/// A net between the centres of `blocks`.
pub fn net(blocks: &[usize]) -> Net {
    let pin = |&index| Pin::Block {
        block: BlockId(index as u32),
        offset: Point::default(),
    };
    Net::new(blocks.iter().map(pin).collect())
}

/// Unconnected hard blocks at `rects`, in a free outline.
pub fn hard_blocks(rects: &[Rect]) -> (Problem, Floorplan) {
    let (blocks, placed) = (rects.iter().enumerate())
        .map(|(index, &rect)| {
            let name = format!("b{index}");
            let shape = Shape::Hard {
                width: rect.width,
                height: rect.height,
            };
            let placed = PlacedBlock {
                name: name.clone(),
                rect,
                orientation: Orientation::N,
                voltage: None,
                island: None,
                die: 0,
            };
            (Block { name, shape }, placed)
        })
        .unzip();
    let problem = Problem::of_design(Design {
        name: "example".into(),
        blocks,
        pads: Vec::new(),
        nets: Vec::new(),
    });
    let floorplan = Floorplan {
        outline: Size {
            width: rects.iter().map(Rect::right).fold(0.0, f64::max),
            height: rects.iter().map(Rect::top).fold(0.0, f64::max),
        },
        background_voltage: None,
        blocks: placed,
        islands: Vec::new(),
        level_shifters: Vec::new(),
        decaps: Vec::new(),
    };
    (problem, floorplan)
}

/// In a 10 x 5 outline, hard `cpu` and soft `l2` share a sleeping island, and `io` is turned.
pub fn example() -> (Problem, Floorplan) {
    let (mut problem, mut floorplan) = hard_blocks(&[
        rect(0.0, 0.0, 4.0, 2.0),
        rect(0.0, 2.0, 4.0, 2.0),
        rect(6.0, 0.0, 2.0, 4.0),
    ]);
    let design = &mut problem.design;
    for (index, name) in ["cpu", "l2", "io"].into_iter().enumerate() {
        design.blocks[index].name = name.into();
        let placed = &mut floorplan.blocks[index];
        placed.name = name.into();
        placed.island = (name != "io").then_some(0);
        placed.voltage = Some(if name == "io" { 1.5 } else { 1.0 });
    }
    design.blocks[1].shape = Shape::Soft {
        area: 8.0,
        min_aspect: 1.0,
        max_aspect: 3.0,
    };
    design.blocks[2].shape = design.blocks[0].shape;
    floorplan.blocks[2].orientation = Orientation::W;
    design.pads = [("clock", 12.0, 5.0), ("reset", -2.0, 0.0)]
        .map(|(name, x, y)| Pad {
            name: name.into(),
            position: Point { x, y },
        })
        .into();
    design.nets = vec![net(&[1]), net(&[0, 2])];
    design.nets[0].pins.push(Pin::Block {
        block: BlockId(0),
        offset: Point { x: 0.5, y: 0.25 },
    });
    design.nets[1].pins.push(Pin::Pad(PadId(0)));

    let level = |voltage| Level {
        voltage,
        power: 8.0 * voltage * voltage,
        delay: 0.0,
        leakage: None,
    };
    problem.power = Some(PowerModel {
        sleep_groups: vec![SleepGroup {
            required: false,
            name: "core".into(),
            idle: 0.25,
            blocks: vec![BlockId(0), BlockId(1)],
        }],
        ..PowerModel::new(1.5, vec![vec![level(1.0), level(1.5)]; 3])
    });
    problem.settings.outline = Outline::Absolute {
        width: 10.0,
        height: 5.0,
    };
    floorplan.outline = Size {
        width: 10.0,
        height: 5.0,
    };
    floorplan.background_voltage = Some(1.5);
    floorplan.islands = vec![Island {
        rect: rect(0.0, 0.0, 4.0, 4.0),
        voltage: 1.0,
        sleep_group: Some("core".into()),
        die: 0,
    }];
    (problem, floorplan)
}

/// [`example`] with timing: `l2` feeds `cpu`, `cpu` feeds `io` through two shifters, and a
/// registered signal goes from `io` back to `l2`.
pub fn timed_example() -> (Problem, Floorplan) {
    let (mut problem, mut floorplan) = example();
    let power = problem.power.as_mut().expect("the example has power");
    for level in power.levels.iter_mut().flatten() {
        level.delay = 30.0 / level.voltage;
    }
    power.signals = [(1, 0, 1, false), (0, 2, 2, false), (2, 1, 8, true)]
        .map(|(from, to, bits, registered)| Signal {
            from: BlockId(from),
            to: BlockId(to),
            bits,
            registered,
            delay: 0.0,
        })
        .into();
    power.timing = Some(Timing {
        cycle_time: 120.0,
        wire_delay: 2.0,
    });
    power.level_shifter = Some(ShifterCell {
        anywhere: false,
        width: 1.0,
        height: 1.0,
        delay: 3.0,
        power: 0.5,
    });
    floorplan.level_shifters = [rect(4.0, 1.0, 1.0, 1.0), rect(4.0, 3.0, 1.0, 1.0)]
        .map(|rect| LevelShifter {
            from: "cpu".into(),
            to: "io".into(),
            rect,
            die: 0,
        })
        .into();
    (problem, floorplan)
}

/// [`timed_example`] on two dies: `io` and its shifters lie on die 1, above the island.
pub fn stacked_example() -> (Problem, Floorplan) {
    let (mut problem, mut floorplan) = timed_example();
    (
        problem.settings.stack.dies,
        problem.settings.stack.via_delay,
    ) = (2, 5.0);
    (floorplan.blocks[2].die, floorplan.blocks[2].rect.x) = (1, 0.0);
    for (cell, y) in floorplan.level_shifters.iter_mut().zip([0.0, 1.0]) {
        (cell.die, cell.rect.x, cell.rect.y) = (1, 2.0, y);
    }
    (problem, floorplan)
}

/// [`example`] as the result of a run of two steps.
pub fn example_plan() -> Plan {
    let (problem, floorplan) = example();
    let sample = |moves, temperature, hpwl| Sample {
        moves,
        temperature,
        acceptance: 2.0 * temperature,
        cost: 6.0 + temperature,
        hpwl,
        area: 50.0,
        power: Some(30.0),
        power_network_hpwl: None,
        overflow: 0.0,
    };
    let run = Run {
        seed: 1,
        moves: 2000,
        seconds: 0.5,
    };
    let history = vec![sample(1000, 0.25, 21.0), sample(2000, 0.125, 16.0)];
    Plan::new(problem, floorplan, run, history)
}
