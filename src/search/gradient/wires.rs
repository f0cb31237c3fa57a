//! What refinement minimises: a weighted sum of half perimeters.

use std::collections::BTreeMap;

use super::{DieLoads, Heat};
use crate::floorplan::Floorplan;
use crate::layout::Layout;
use crate::layout::{Body, Pair, greater};
use crate::model::{Net, Pin, Point, Problem, Size};
use crate::objective::{self, Gradient, WIRELENGTH};
use crate::objective::{Metrics, evaluate};

/// The cost near one floorplan, to first order: a unit of length on a net of weight w costs w.
///
/// Equal pins and equal nets are merged. A net of three pins is half the triangle between them.
#[derive(Clone)]
pub struct Wires {
    pub pins: Vec<PinOwner>,
    /// The nets of two pins.
    pub links: Vec<([u32; 2], f64)>,
    /// The nets of four pins and more.
    pub large_nets: Vec<(Vec<u32>, f64)>,
    /// What a unit of a free outline's width and height costs.
    pub outline_prices: Pair,
    /// What a change of die, and the blocks' heat, cost. Only force-directed annealing follows them.
    pub dies: Option<DieLoads>,
    pub heat: Option<Heat>,
    blocks: Vec<BlockWires>,
}

/// What a pin belongs to.
#[derive(Clone, Copy)]
pub enum PinOwner {
    /// With its offset in shares of the upright block's width and height.
    Block(usize, Point),
    Pad(Pair),
}

/// What moves with one block.
#[derive(Clone, Default)]
struct BlockWires {
    pins: Vec<u32>,
    links: Vec<([u32; 2], f64)>,
    large_nets: Vec<u32>,
    weight: f64,
    has_offsets: bool,
}

impl Wires {
    pub fn new(
        problem: &Problem,
        floorplan: &Floorplan,
        metrics: &Metrics,
        critical_nets: &[Net],
    ) -> Self {
        let mut merger = Merger {
            pads: problem.pad_positions(floorplan.outline).unwrap_or_default(),
            ..Merger::default()
        };
        objective::add_gradient(problem, floorplan, metrics, &mut merger);
        let slope = WIRELENGTH.price(problem).slope(metrics.hpwl);
        objective::add_nets(problem, critical_nets, slope, &mut merger);
        let outline_prices = match problem.fixed_outline() {
            Some(_) => [0.0; 2],
            None => outline_prices(problem, floorplan),
        };
        let (links, large_nets): (Vec<_>, _) =
            (merger.nets.into_iter()).partition(|(pins, _)| pins.len() == 2);
        let mut wires = Self {
            pins: merger.pins,
            links: links
                .into_iter()
                .map(|(pins, weight)| ([pins[0], pins[1]], weight))
                .collect(),
            large_nets,
            outline_prices,
            dies: None,
            heat: None,
            blocks: Vec::new(),
        };
        wires.blocks = wires.by_block(floorplan.blocks.len());
        wires
    }

    fn by_block(&self, count: usize) -> Vec<BlockWires> {
        let mut blocks = vec![BlockWires::default(); count];
        for (pin, owner) in self.pins.iter().enumerate() {
            if let PinOwner::Block(block, offset) = *owner {
                blocks[block].pins.push(pin as u32);
                blocks[block].has_offsets |= offset != Point::default();
            }
        }
        let owners = |pins: &[u32]| {
            let mut owners: Vec<_> = pins.iter().filter_map(|&pin| self.block_of(pin)).collect();
            owners.sort_unstable();
            owners.dedup();
            owners
        };
        for &(pins, weight) in &self.links {
            for block in owners(&pins) {
                blocks[block].links.push((pins, weight));
                blocks[block].weight += weight;
            }
        }
        for (large_net, (pins, weight)) in self.large_nets.iter().enumerate() {
            for block in owners(pins) {
                blocks[block].large_nets.push(large_net as u32);
                blocks[block].weight += 2.0 * weight / pins.len() as f64;
            }
        }
        blocks
    }

    pub fn block_of(&self, pin: u32) -> Option<usize> {
        match self.pins[pin as usize] {
            PinOwner::Block(block, _) => Some(block),
            PinOwner::Pad(_) => None,
        }
    }

    /// About the most force that the block's nets exert on it.
    pub fn weight_on(&self, block: usize) -> f64 {
        self.blocks[block].weight
    }

    /// Whether mirroring the block moves any pin.
    pub fn has_offsets(&self, block: usize) -> bool {
        self.blocks[block].has_offsets
    }

    /// Where each pin lies.
    pub fn places(&self, layout: &Layout) -> Vec<Pair> {
        let place = |owner: &PinOwner| match *owner {
            PinOwner::Block(block, offset) => pin_place(&layout.bodies[block], offset),
            PinOwner::Pad(place) => place,
        };
        self.pins.iter().map(place).collect()
    }

    /// Brings the places of one block's pins up to date.
    pub fn follow(&self, block: usize, body: &Body, places: &mut [Pair]) {
        let own = &self.blocks[block];
        for &pin in &own.pins {
            places[pin as usize] = match self.pins[pin as usize] {
                PinOwner::Block(_, offset) if own.has_offsets => pin_place(body, offset),
                _ => body.centre,
            };
        }
    }

    pub fn total_weight(&self) -> f64 {
        let links = self.links.iter().map(|link| link.1);
        links
            .chain(self.large_nets.iter().map(|large_net| large_net.1))
            .chain(self.outline_prices)
            .sum()
    }

    pub fn cost(&self, layout: &Layout) -> f64 {
        let (places, die) = (self.places(layout), &layout.bodies[layout.die()]);
        let large_nets = self
            .large_nets
            .iter()
            .map(|large_net| large_net_cost(large_net, &places));
        let outline = (0..2).map(|axis| self.outline_prices[axis] * die.high(axis));
        links_cost(&self.links, &places) + large_nets.chain(outline).sum::<f64>()
    }

    /// The cost of the nets on one block.
    pub fn cost_at(&self, block: usize, places: &[Pair]) -> f64 {
        let own = &self.blocks[block];
        let large_nets = (own.large_nets.iter())
            .map(|&large_net| large_net_cost(&self.large_nets[large_net as usize], places));
        links_cost(&own.links, places) + large_nets.sum::<f64>()
    }
}

/// The cost's slope in the outline's width and height, through its area and any pads scaled to it.
fn outline_prices(problem: &Problem, floorplan: &Floorplan) -> Pair {
    const STRETCH: f64 = 1e-3;
    let Size { width, height } = floorplan.outline;
    let cost = evaluate(problem, floorplan).cost;
    [[STRETCH * width, 0.0], [0.0, STRETCH * height]].map(|[x, y]| {
        let outline = Size {
            width: width + x,
            height: height + y,
        };
        let stretched = Floorplan {
            outline,
            ..floorplan.clone()
        };
        ((evaluate(problem, &stretched).cost - cost) / (x + y)).max(0.0)
    })
}

fn pin_place(body: &Body, offset: Point) -> Pair {
    let Point { x, y } = body.orientation.apply(offset);
    [
        body.centre[0] + 2.0 * x * body.half[0],
        body.centre[1] + 2.0 * y * body.half[1],
    ]
}

fn links_cost(links: &[([u32; 2], f64)], places: &[Pair]) -> f64 {
    let cost = |&(pins, weight): &([u32; 2], f64)| {
        let (a, b) = (places[pins[0] as usize], places[pins[1] as usize]);
        weight * ((a[0] - b[0]).abs() + (a[1] - b[1]).abs())
    };
    links.iter().map(cost).sum()
}

fn large_net_cost((pins, weight): &(Vec<u32>, f64), places: &[Pair]) -> f64 {
    let mut reach = [f64::MIN; 4];
    for &pin in pins {
        let [x, y] = places[pin as usize];
        reach = [
            greater(reach[0], x),
            greater(reach[1], y),
            greater(reach[2], -x),
            greater(reach[3], -y),
        ];
    }
    weight * ((reach[0] + reach[2]) + (reach[1] + reach[3]))
}

#[derive(Default)]
struct Merger {
    /// Empty if pads are ignored.
    pads: Vec<Point>,
    pins: Vec<PinOwner>,
    numbers: BTreeMap<(Option<usize>, [u64; 2]), u32>,
    nets: BTreeMap<Vec<u32>, f64>,
}

impl Gradient for Merger {
    fn add_net(&mut self, net: &[Pin], has_offsets: bool, weight: f64) {
        if weight <= 0.0 {
            return;
        }
        let mut pins: Vec<u32> = net
            .iter()
            .filter_map(|&pin| self.number(pin, has_offsets))
            .collect();
        pins.sort_unstable();
        pins.dedup();
        match pins[..] {
            [] | [_] => {}
            [a, b, c] => {
                for side in [[a, b], [a, c], [b, c]] {
                    *self.nets.entry(side.into()).or_default() += weight / 2.0;
                }
            }
            _ => *self.nets.entry(pins).or_default() += weight,
        }
    }

    fn add_anchor(&mut self, block: usize, point: Point, weight: f64) {
        if weight > 0.0 {
            let centre = self.pin(Some(block), Point::default());
            let pins = vec![centre, self.pin(None, point)];
            *self.nets.entry(pins).or_default() += weight;
        }
    }
}

impl Merger {
    fn number(&mut self, pin: Pin, has_offsets: bool) -> Option<u32> {
        let (block, point) = match pin {
            Pin::Block { block, offset } if has_offsets => (Some(block.index()), offset),
            Pin::Block { block, .. } => (Some(block.index()), Point::default()),
            Pin::Pad(pad) => (None, *self.pads.get(pad.index())?),
        };
        Some(self.pin(block, point))
    }

    fn pin(&mut self, block: Option<usize>, point: Point) -> u32 {
        let key = (block, [point.x, point.y].map(f64::to_bits));
        *self.numbers.entry(key).or_insert_with(|| {
            self.pins
                .push(block.map_or(PinOwner::Pad([point.x, point.y]), |block| {
                    PinOwner::Block(block, point)
                }));
            self.pins.len() as u32 - 1
        })
    }
}
