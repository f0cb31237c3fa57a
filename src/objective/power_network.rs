//! The power network's half perimeter: one box around the blocks of each voltage.

use std::collections::BTreeMap;

use super::metrics::Metrics;
use super::placement::{BlockPlace, Placement};
use super::sample::Sample;
use super::term::{Gradient, Price, Term, Tracking};
use super::tracker::{GridProblem, Tracker};
use crate::anneal::Journal;
use crate::floorplan::{Floorplan, corners, half_perimeter};
use crate::model::{BlockId, Pin, Point, Problem};

pub const POWER_NETWORK: Term = Term {
    key: "power_network",
    description: "This weighs `power_network_hpwl`; above about 0.5 it tends to leave one supply.",
    scale: None,
    refusal: |_| None,
    measure,
    metric: |_, metrics| metrics.power_network_hpwl,
    tracking: Tracking::Exact(tracker),
    gradient: Some(gradient),
};

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    let corners_of = |block: BlockId| corners(&floorplan.blocks[block.index()].rect);
    let length = |blocks: Vec<BlockId>| half_perimeter(blocks.into_iter().flat_map(corners_of));
    let total = || by_voltage(floorplan).map(length).sum();
    metrics.power_network_hpwl = problem.power.is_some().then(total);
}

/// For each voltage, a net through two opposite corners of each of its blocks.
fn gradient(_: &Problem, floorplan: &Floorplan, slope: f64, gradient: &mut dyn Gradient) {
    let corners = |block: BlockId| {
        [-0.5, 0.5].map(|share| Pin::Block {
            block,
            offset: Point { x: share, y: share },
        })
    };
    for blocks in by_voltage(floorplan) {
        let pins: Vec<Pin> = blocks.into_iter().flat_map(corners).collect();
        gradient.add_net(&pins, true, slope);
    }
}

fn by_voltage(floorplan: &Floorplan) -> impl Iterator<Item = Vec<BlockId>> {
    let mut blocks = BTreeMap::<_, Vec<BlockId>>::new();
    for (block, placed) in (0..).map(BlockId).zip(&floorplan.blocks) {
        let voltage = placed.voltage.map(f64::to_bits);
        blocks.entry(voltage).or_default().push(block);
    }
    blocks.into_values()
}

fn tracker(on_grid: &GridProblem, price: Price) -> Option<Box<dyn Tracker>> {
    Some(Box::new(PowerNetwork {
        price,
        unit: on_grid.grid.unit,
        boxes: Journal::new(vec![EMPTY; on_grid.voltages?.len()]),
    }))
}

/// How far a box reaches to the left, down, right and up, each counted outwards.
type Reach = [i32; 4];

const EMPTY: Reach = [i32::MIN; 4];

#[derive(Clone)]
struct PowerNetwork {
    price: Price,
    unit: f64,
    boxes: Journal<Reach>,
}

impl PowerNetwork {
    fn half_perimeter(&self) -> f64 {
        let used = self.boxes.iter().filter(|&&reach| reach != EMPTY);
        used.flatten().map(|&side| f64::from(side)).sum::<f64>() * self.unit
    }

    fn include(&mut self, placement: &Placement, block: usize) {
        let supply = usize::from(placement.supplies[block]);
        let (old, own) = (self.boxes[supply], reach_of(placement.places[block]));
        let new = std::array::from_fn(|side| old[side].max(own[side]));
        if new != old {
            self.boxes.set(supply, new);
        }
    }
}

impl Tracker for PowerNetwork {
    fn update(&mut self, placement: &Placement) {
        // A box can shrink only if a block has left one of its sides.
        let mut shrinking = 0u64;
        for (block, old) in placement.places.changes() {
            let supply = placement.supplies[block];
            let (all, old, new) = (
                self.boxes[usize::from(supply)],
                reach_of(old),
                reach_of(placement.places[block]),
            );
            shrinking |=
                u64::from((0..4).any(|side| old[side] == all[side] && new[side] < old[side]))
                    << supply;
        }
        for (_, old) in placement.supplies.changes() {
            shrinking |= 1 << old;
        }
        if shrinking != 0 {
            for supply in (0..self.boxes.len()).filter(|supply| shrinking >> supply & 1 == 1) {
                self.boxes.set(supply, EMPTY);
            }
            for block in (0..placement.places.len())
                .filter(|&block| shrinking >> placement.supplies[block] & 1 == 1)
            {
                self.include(placement, block);
            }
        }
        let moved = placement.places.changes().map(|(block, _)| block);
        for block in moved.chain(placement.supplies.changes().map(|(block, _)| block)) {
            self.include(placement, block);
        }
    }

    fn cost(&self) -> f64 {
        self.price.cost(self.half_perimeter().max(self.unit))
    }

    fn commit(&mut self) {
        self.boxes.commit();
    }

    fn undo(&mut self) {
        self.boxes.undo();
    }

    fn record(&self, sample: &mut Sample) {
        sample.power_network_hpwl = Some(self.half_perimeter());
    }
}

fn reach_of(
    BlockPlace {
        centre: [x, y],
        size: [width, height],
        ..
    }: BlockPlace,
) -> Reach {
    [width / 2 - x, height / 2 - y, width / 2 + x, height / 2 + y]
}
