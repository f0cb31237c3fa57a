//! Multilevel bisection, refined at each level by Fiduccia and Mattheyses's moves.

use std::collections::BinaryHeap;

use super::hypergraph::Hypergraph;
use crate::anneal::Random;

/// Coarsening ends at about this many vertices, and so many first cuts are tried there.
const COARSEST: usize = 100;
const STARTS: usize = 12;
/// The share of its area by which a side may be too large.
const IMBALANCE: f64 = 0.1;
/// A pass ends after so many moves without a better cut.
const PATIENCE: usize = 200;

/// The side, 0 or 1, of each vertex, so that about `share` of the area is on side 0.
pub fn bisect(graph: &Hypergraph, share: f64, random: &mut Random) -> Vec<usize> {
    let area = graph.area();
    let limits = [share, 1.0 - share].map(|own| own * area * (1.0 + IMBALANCE));
    let coarse = (graph.vertices() > COARSEST)
        .then(|| graph.coarsened(2.0 * area / COARSEST as f64, random))
        .flatten();
    if let Some((coarse, images)) = coarse {
        let sides = bisect(&coarse, share, random);
        let sides = images.iter().map(|&image| sides[image as usize]);
        return Cut::new(graph, sides.collect(), limits).refined().sides;
    }
    // Refinement grows a side from its one vertex, since balance comes before the cut.
    let cuts = (0..STARTS).map(|_| {
        let first = random.below(graph.vertices());
        let sides = (0..graph.vertices()).map(|vertex| usize::from(vertex != first));
        Cut::new(graph, sides.collect(), limits).refined()
    });
    let best = cuts.reduce(|best, cut| if cut.rank() < best.rank() { cut } else { best });
    best.expect("there is a start").sides
}

struct Cut<'a> {
    graph: &'a Hypergraph,
    sides: Vec<usize>,
    /// The pins of each net on each side.
    counts: Vec<[u32; 2]>,
    areas: [f64; 2],
    limits: [f64; 2],
    weight: i64,
}

impl<'a> Cut<'a> {
    fn new(graph: &'a Hypergraph, sides: Vec<usize>, limits: [f64; 2]) -> Self {
        let (mut counts, mut areas) = (vec![[0; 2]; graph.pins.count()], [0.0; 2]);
        for (vertex, &side) in sides.iter().enumerate() {
            areas[side] += graph.areas[vertex];
            (graph.nets.list(vertex).iter()).for_each(|&net| counts[net as usize][side] += 1);
        }
        let cut = (counts.iter().zip(&graph.net_weights)).filter(|(own, _)| !own.contains(&0));
        Self {
            weight: cut.map(|(_, &weight)| i64::from(weight)).sum(),
            graph,
            sides,
            counts,
            areas,
            limits,
        }
    }

    /// The excess area, in millionths so that rounding is no gain, and then the cut.
    fn rank(&self) -> (i64, i64) {
        let excess = |side: usize| self.areas[side] / self.limits[side] - 1.0;
        (
            (1e6 * excess(0).max(excess(1))).max(0.0) as i64,
            self.weight,
        )
    }

    fn refined(mut self) -> Self {
        while self.pass() {}
        self
    }

    /// Moves each vertex at most once, keeps the best state on the way, and tells if it is new.
    fn pass(&mut self) -> bool {
        let graph = self.graph;
        let mut gains = Vec::from_iter((0..graph.vertices()).map(|vertex| self.gain(vertex)));
        let mut queues = [0, 1].map(|side| {
            let own = (0..graph.vertices()).filter(|&vertex| self.sides[vertex] == side);
            BinaryHeap::from_iter(own.map(|vertex| (gains[vertex], vertex)))
        });
        let (mut is_moved, mut moves) = (vec![false; graph.vertices()], Vec::new());
        let (mut best, mut kept) = (self.rank(), 0);
        while moves.len() < kept + PATIENCE {
            for queue in &mut queues {
                let is_stale = |&(gain, own): &(i64, usize)| is_moved[own] || gains[own] != gain;
                while queue.peek().is_some_and(is_stale) {
                    queue.pop();
                }
            }
            let has_room = |side: &usize| self.areas[1 - side] <= self.limits[1 - side];
            let side = (0..2)
                .filter(has_room)
                .max_by_key(|&own| queues[own].peek());
            let Some((_, vertex)) = side.and_then(|side| queues[side].pop()) else {
                break;
            };
            is_moved[vertex] = true;
            moves.push(vertex);
            let from = self.sides[vertex];
            for &net in graph.nets.list(vertex) {
                let (counts, weight) = (self.counts[net as usize], graph.net_weights[net as usize]);
                let mut after = counts;
                after[from] -= 1;
                after[1 - from] += 1;
                let changes = [0, 1].map(|side| net_gain(after, side) - net_gain(counts, side));
                let pins = graph.pins.list(net as usize).iter();
                for other in pins.take_while(|_| changes != [0; 2]) {
                    let (other, side) = (*other as usize, self.sides[*other as usize]);
                    if !is_moved[other] && changes[side] != 0 {
                        gains[other] += changes[side] * i64::from(weight);
                        queues[side].push((gains[other], other));
                    }
                }
            }
            self.flip(vertex);
            if self.rank() < best {
                (best, kept) = (self.rank(), moves.len());
            }
        }
        moves[kept..].iter().for_each(|&vertex| self.flip(vertex));
        kept > 0
    }

    fn gain(&self, vertex: usize) -> i64 {
        let nets = self.graph.nets.list(vertex).iter().map(|&net| net as usize);
        let weight = |net: usize| i64::from(self.graph.net_weights[net]);
        nets.map(|net| weight(net) * net_gain(self.counts[net], self.sides[vertex]))
            .sum()
    }

    fn flip(&mut self, vertex: usize) {
        self.weight -= self.gain(vertex);
        let (from, area) = (self.sides[vertex], self.graph.areas[vertex]);
        for &net in self.graph.nets.list(vertex) {
            self.counts[net as usize][from] -= 1;
            self.counts[net as usize][1 - from] += 1;
        }
        self.areas[from] -= area;
        self.areas[1 - from] += area;
        self.sides[vertex] = 1 - from;
    }
}

/// 1 if a net is no longer cut once a pin leaves `side`, and -1 if it becomes so.
fn net_gain(counts: [u32; 2], side: usize) -> i64 {
    i64::from(counts[side] == 1) - i64::from(counts[1 - side] == 0)
}
