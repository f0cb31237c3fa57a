//! What the dies of a stack hold, and the price of taking a block from one to another.

use crate::floorplan::Floorplan;
use crate::jagged::Jagged;
use crate::model::{PadMode, Pin, Problem};
use crate::objective::{Metrics, TSVS};

/// The cost of a whole outline's area beyond what a die may hold. It outweighs any wire.
const OVERFILL_PRICE: f64 = 20.0;

/// A signal's two blocks, and the cost of each die that it crosses.
pub type Crossing = ([usize; 2], f64);

#[derive(Clone)]
pub struct DieLoads {
    dies: Vec<u8>,
    spans: Vec<Span>,
    spans_of: Jagged<u32>,
    /// A row for each span, with its number of ends on each die.
    ends: Vec<u32>,
    /// These are shares of the outline. A die's fill is its blocks and the vias that leave it.
    areas: Vec<f64>,
    via_area: f64,
    fills: Vec<f64>,
    most_fill: f64,
}

/// A net or a signal, which pays for each die that it crosses.
#[derive(Clone, Copy)]
struct Span {
    price: f64,
    needs_vias: bool,
    /// A bit for each die on which it has an end.
    occupied: u32,
}

/// A bit for each die that a via leaves.
#[inline]
fn crossed(occupied: u32) -> u32 {
    match occupied {
        0 => 0,
        _ => (1 << occupied.ilog2()) - (1 << occupied.trailing_zeros()),
    }
}

impl DieLoads {
    /// A die may be filled to `most_fill` of the outline.
    pub fn new(
        problem: &Problem,
        floorplan: &Floorplan,
        metrics: &Metrics,
        crossings: &[Crossing],
        most_fill: f64,
    ) -> Self {
        let room = floorplan.die().area();
        let pitch = problem.settings.stack.via_pitch;
        let shapes = problem.design.blocks.iter().map(|block| block.shape);
        let mut loads = Self {
            dies: (floorplan.blocks.iter().map(|block| block.die as u8)).collect(),
            spans: Vec::new(),
            spans_of: Jagged::new([[]; 0]),
            ends: Vec::new(),
            areas: shapes.map(|shape| shape.area() / room).collect(),
            via_area: pitch * pitch / room,
            fills: vec![0.0; problem.dies()],
            most_fill,
        };
        for (&die, area) in loads.dies.iter().zip(&loads.areas) {
            loads.fills[usize::from(die)] += area;
        }
        let mut spans_of = vec![Vec::new(); loads.dies.len()];
        let via_price = (TSVS.price(problem)).slope(metrics.tsvs.unwrap_or(0) as f64);
        for net in problem.design.nets.iter().filter(|net| net.weight > 0.0) {
            let mut blocks = Vec::from_iter(net.blocks().map(|block| block.index()));
            blocks.sort_unstable();
            blocks.dedup();
            let has_pad = problem.settings.pads != PadMode::Ignored
                && net.pins.iter().any(|pin| matches!(pin, Pin::Pad(_)));
            let span = Span {
                price: via_price,
                needs_vias: true,
                occupied: u32::from(has_pad),
            };
            loads.add(span, &blocks, &mut spans_of);
        }
        for &(blocks, price) in crossings.iter().filter(|([from, to], _)| from != to) {
            let span = Span {
                price,
                needs_vias: false,
                occupied: 0,
            };
            loads.add(span, &blocks, &mut spans_of);
        }
        loads.spans_of = Jagged::new(spans_of);
        loads
    }

    /// Adds a span that so far occupies only the die of its pads.
    fn add(&mut self, mut span: Span, blocks: &[usize], spans_of: &mut [Vec<u32>]) {
        let row = self.ends.len();
        self.ends.resize(row + self.fills.len(), 0);
        self.ends[row] = span.occupied;
        for &block in blocks {
            self.ends[row + usize::from(self.dies[block])] += 1;
            span.occupied |= 1 << self.dies[block];
            spans_of[block].push(self.spans.len() as u32);
        }
        if span.needs_vias {
            add_vias(&mut self.fills, crossed(span.occupied), self.via_area);
        }
        self.spans.push(span);
    }

    #[inline]
    pub fn die_of(&self, block: usize) -> u8 {
        self.dies[block]
    }

    /// What the crossings would cost more with the block on `die`.
    #[inline]
    pub fn estimate(&self, block: usize, die: u8) -> f64 {
        let rise = |&index: &u32| {
            let span = self.spans[index as usize];
            let after = self.occupied_after(index as usize, self.dies[block], die);
            let [before, after] = [span.occupied, after].map(|own| crossed(own).count_ones());
            span.price * (f64::from(after) - f64::from(before))
        };
        self.spans_of.list(block).iter().map(rise).sum()
    }

    /// Takes the block to `die`, and returns what that adds to the cost.
    pub fn shift(&mut self, block: usize, die: u8) -> f64 {
        let from = self.dies[block];
        if from == die {
            return 0.0;
        }
        let rise = self.estimate(block, die) - self.overfill_cost();
        for &index in self.spans_of.list(block) {
            let index = index as usize;
            let after = self.occupied_after(index, from, die);
            let before = std::mem::replace(&mut self.spans[index].occupied, after);
            if self.spans[index].needs_vias && self.via_area > 0.0 {
                add_vias(&mut self.fills, crossed(before), -self.via_area);
                add_vias(&mut self.fills, crossed(after), self.via_area);
            }
            let row = &mut self.ends[index * self.fills.len()..];
            row[usize::from(from)] -= 1;
            row[usize::from(die)] += 1;
        }
        self.fills[usize::from(from)] -= self.areas[block];
        self.fills[usize::from(die)] += self.areas[block];
        self.dies[block] = die;
        rise + self.overfill_cost()
    }

    pub fn cost(&self) -> f64 {
        let price = |span: &Span| span.price * f64::from(crossed(span.occupied).count_ones());
        self.spans.iter().map(price).sum::<f64>() + self.overfill_cost()
    }

    #[inline]
    fn occupied_after(&self, span: usize, from: u8, to: u8) -> u32 {
        let is_last = self.ends[span * self.fills.len() + usize::from(from)] == 1;
        self.spans[span].occupied & !(u32::from(is_last) << from) | 1 << to
    }

    pub fn overfill_cost(&self) -> f64 {
        let excess = |fill: &f64| (fill - self.most_fill).max(0.0);
        OVERFILL_PRICE * self.fills.iter().map(excess).sum::<f64>()
    }
}

fn add_vias(fills: &mut [f64], dies: u32, area: f64) {
    for (die, fill) in fills.iter_mut().enumerate() {
        *fill += area * f64::from(dies >> die & 1);
    }
}
