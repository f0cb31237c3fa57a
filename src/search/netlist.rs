//! The nets, merged and laid out flat for the incremental cost.

use std::collections::BTreeMap;
use std::ops::Range;

use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;
use wide::i16x8;

use crate::floorplan::grid::{Grid, SPAN};
use crate::jagged::Jagged;
use crate::model::{Net, PadMode, Pin, PinMode, Point, Problem};

/// The weights of one point's links sum to at most this, so that its change fits 32 bits.
const MOST_WEIGHT: u32 = i16::MAX as u32;

/// Four links of one point. Unused ones have no weight.
#[derive(Clone, Copy)]
pub struct Links {
    pub others: [u32; 4],
    /// Each weight twice, for x and y.
    pub weights: i16x8,
}

/// Points are numbered block by block, and then pad by pad.
pub struct Netlist {
    /// Each block's points, as offsets from its centre in shares of its size.
    offsets: Jagged<Point>,
    pads: usize,
    links: Jagged<Links>,
    /// Each large net's points in fours, the last filled up by repetition.
    large: Jagged<[u32; 4]>,
    large_weights: Vec<u32>,
    large_of: Jagged<u32>,
    /// The net weight that counts as 1 here.
    pub weight_unit: f64,
    /// The mean number of nets on a block.
    pub nets_per_block: f32,
    /// The wire that lies beyond the grid, on its way to distant pads. No move changes it.
    pub beyond_grid: f64,
}

impl Netlist {
    pub fn new(problem: &Problem, grid: Grid) -> Self {
        let offsets = block_points(problem);
        let pads = if problem.settings.pads == PadMode::Ignored {
            0
        } else {
            problem.design.pads.len()
        };
        let points = offsets.items.len() + pads;
        let weight_unit = weight_unit(&problem.design.nets);
        let nets = distinct_nets(problem, &offsets, weight_unit);

        let mut graph = UnGraph::<u32, u32>::with_capacity(points, nets.len());
        for _ in 0..points {
            graph.add_node(0);
        }
        let mut large = Vec::new();
        let mut large_of = vec![Vec::new(); points];
        for (net, &count) in &nets {
            let nodes = || net.iter().map(|&point| NodeIndex::new(point as usize));
            if net.len() <= 3 && nodes().all(|node| graph[node] + 2 * count <= MOST_WEIGHT) {
                let weight = if net.len() == 2 { 2 * count } else { count };
                for (i, a) in nodes().enumerate() {
                    graph[a] += 2 * count;
                    for b in nodes().skip(i + 1) {
                        let edge = graph
                            .find_edge(a, b)
                            .unwrap_or_else(|| graph.add_edge(a, b, 0));
                        graph[edge] += weight;
                    }
                }
            } else {
                for &point in net {
                    large_of[point as usize].push(large.len() as u32);
                }
                large.push((net, count));
            }
        }
        let on_blocks = |net: &[u32]| {
            net.iter()
                .filter(|&&point| (point as usize) < offsets.items.len())
                .count()
        };
        // Only the outermost pins of a large net feel its pull.
        let pull: f64 = nets
            .iter()
            .map(|(net, &count)| f64::from(count) * on_blocks(net).min(3) as f64)
            .sum();
        Self {
            nets_per_block: (pull / problem.design.blocks.len() as f64) as f32,
            weight_unit,
            beyond_grid: beyond_grid(problem, grid),
            offsets,
            pads,
            links: Jagged::new(graph.node_indices().map(|node| links_of(&graph, node))),
            large: Jagged::new(large.iter().map(|(net, _)| {
                net.chunks(4)
                    .map(|four| std::array::from_fn(|i| four[i % four.len()]))
            })),
            large_weights: large.iter().map(|&(_, count)| count).collect(),
            large_of: Jagged::new(large_of),
        }
    }

    pub fn points(&self) -> usize {
        self.offsets.items.len() + self.pads
    }

    pub fn pad_points(&self) -> Range<usize> {
        self.offsets.items.len()..self.points()
    }

    /// The number and the offset of each of the block's points.
    #[inline]
    pub fn pins(&self, block: usize) -> impl Iterator<Item = (usize, Point)> {
        self.offsets
            .range(block)
            .zip(self.offsets.list(block).iter().copied())
    }

    #[inline]
    pub fn links(&self, point: usize) -> &[Links] {
        self.links.list(point)
    }

    pub fn large_nets(&self) -> usize {
        self.large_weights.len()
    }

    /// The net's points, and the number of the design's nets that it stands for.
    #[inline]
    pub fn large_net(&self, net: usize) -> (&[[u32; 4]], u32) {
        (self.large.list(net), self.large_weights[net])
    }

    #[inline]
    pub fn large_nets_of(&self, point: usize) -> &[u32] {
        self.large_of.list(point)
    }
}

fn by_place(a: &Point, b: &Point) -> std::cmp::Ordering {
    a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y))
}

fn block_points(problem: &Problem) -> Jagged<Point> {
    let blocks = problem.design.blocks.len();
    if problem.settings.pins == PinMode::Center {
        return Jagged::new((0..blocks).map(|_| [Point::default()]));
    }
    let mut offsets = vec![Vec::new(); blocks];
    for pin in problem.design.nets.iter().flat_map(|net| &net.pins) {
        if let Pin::Block { block, offset } = *pin {
            offsets[block.index()].push(offset);
        }
    }
    for list in &mut offsets {
        list.sort_by(by_place);
        list.dedup_by(|a, b| by_place(a, b).is_eq());
    }
    Jagged::new(offsets)
}

/// Each set of two or more points that is a net, with the number of times that it is.
fn distinct_nets(
    problem: &Problem,
    offsets: &Jagged<Point>,
    weight_unit: f64,
) -> BTreeMap<Vec<u32>, u32> {
    let point_of = |pin: &Pin| match *pin {
        Pin::Pad(_) if problem.settings.pads == PadMode::Ignored => None,
        Pin::Pad(pad) => Some(offsets.items.len() + pad.index()),
        Pin::Block { block, .. } if problem.settings.pins == PinMode::Center => Some(block.index()),
        Pin::Block { block, offset } => {
            let rank = offsets
                .list(block.index())
                .partition_point(|other| by_place(other, &offset).is_lt());
            Some(offsets.range(block.index()).start + rank)
        }
    };
    let mut nets = BTreeMap::new();
    for net in &problem.design.nets {
        let mut points: Vec<u32> = net
            .pins
            .iter()
            .filter_map(point_of)
            .map(|point| point as u32)
            .collect();
        points.sort_unstable();
        points.dedup();
        if points.len() > 1 && net.weight > 0.0 {
            *nets.entry(points).or_default() += ((net.weight / weight_unit).round() as u32).max(1);
        }
    }
    nets
}

/// A weight of which all the nets' are whole multiples, or else one that they are rounded to with
/// an error of about 3% at most.
fn weight_unit(nets: &[Net]) -> f64 {
    const FINEST: u32 = 16;
    /// Sums of weights must fit 32 bits.
    const MOST_UNITS: f64 = (1 << 28) as f64;
    let weights = || nets.iter().map(|net| net.weight).filter(|&w| w > 0.0);
    let least = weights().reduce(f64::min).unwrap_or(1.0);
    let divides = |unit: &f64| weights().all(|w| (w / unit - (w / unit).round()).abs() < 1e-6);
    let exact = (1..FINEST)
        .map(|parts| least / f64::from(parts))
        .find(divides);
    let unit = exact.unwrap_or(least / f64::from(FINEST));
    unit.max(weights().sum::<f64>() / MOST_UNITS)
}

fn beyond_grid(problem: &Problem, grid: Grid) -> f64 {
    if problem.settings.pads != PadMode::Fixed {
        return 0.0;
    }
    let edge = grid.length(SPAN - 1);
    let place = |pin: &Pin| match *pin {
        Pin::Pad(pad) => problem.design.pads[pad.index()].position,
        Pin::Block { .. } => Point::default(),
    };
    let lost = |values: &mut dyn Iterator<Item = f64>| {
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), v| {
            (low.min(v), high.max(v))
        });
        (high - low) - (high.clamp(0.0, edge) - low.clamp(0.0, edge))
    };
    (problem
        .design
        .nets
        .iter()
        .filter(|net| !net.pins.is_empty()))
    .map(|net| {
        net.weight
            * (lost(&mut net.pins.iter().map(|pin| place(pin).x))
                + lost(&mut net.pins.iter().map(|pin| place(pin).y)))
    })
    .sum()
}

fn links_of(graph: &UnGraph<u32, u32>, node: NodeIndex) -> Vec<Links> {
    let edges: Vec<(u32, i16)> = graph
        .edges(node)
        .map(|edge| (edge.target().index() as u32, *edge.weight() as i16))
        .collect();
    let pack = |four: &[(u32, i16)]| {
        let link = |i: usize| four.get(i).copied().unwrap_or((0, 0));
        Links {
            others: std::array::from_fn(|i| link(i).0),
            weights: i16x8::from_array(std::array::from_fn(|i| link(i / 2).1)),
        }
    };
    edges.chunks(4).map(pack).collect()
}
