//! A weighted hypergraph, and the smaller ones that follow from it.

use crate::anneal::Random;
use crate::jagged::Jagged;

/// Nets with more pins, such as clocks and resets, say nothing of what belongs together.
const MOST_PINS: usize = 100;

#[derive(Clone, Debug)]
pub struct Hypergraph {
    pub areas: Vec<f64>,
    pub net_weights: Vec<u32>,
    /// The vertices of each net, and the nets of each vertex.
    pub pins: Jagged<u32>,
    pub nets: Jagged<u32>,
}

impl Hypergraph {
    /// Each net has a weight and its vertices. Nets on the same vertices become one.
    pub fn new(
        areas: Vec<f64>,
        nets: impl Iterator<Item = (u32, impl Iterator<Item = u32>)>,
    ) -> Self {
        let (mut items, mut spans, mut own) = (Vec::new(), Vec::new(), Vec::new());
        for (weight, vertices) in nets {
            own.clear();
            own.extend(vertices);
            own.sort_unstable();
            own.dedup();
            if (2..=MOST_PINS).contains(&own.len()) {
                spans.push((items.len()..items.len() + own.len(), weight));
                items.extend_from_slice(&own);
            }
        }
        spans.sort_unstable_by_key(|(span, _)| &items[span.clone()]);
        spans.dedup_by(|later, first| {
            let is_same = items[later.0.clone()] == items[first.0.clone()];
            first.1 += if is_same { later.1 } else { 0 };
            is_same
        });
        let pairs = (spans.iter().zip(0..))
            .flat_map(|((span, _), net)| items[span.clone()].iter().map(move |&own| (net, own)));
        Self {
            pins: Jagged::by_key(spans.len(), || {
                pairs.clone().map(|(net, vertex)| (net as usize, vertex))
            }),
            nets: Jagged::by_key(areas.len(), || {
                pairs.clone().map(|(net, vertex)| (vertex as usize, net))
            }),
            net_weights: spans.iter().map(|span| span.1).collect(),
            areas,
        }
    }

    pub fn vertices(&self) -> usize {
        self.areas.len()
    }

    pub fn area(&self) -> f64 {
        self.areas.iter().sum()
    }

    /// The graph of `count` vertices in which each of these becomes its image, or is left out.
    pub fn mapped(&self, count: usize, image: impl Fn(usize) -> Option<u32>) -> Self {
        let mut areas = vec![0.0; count];
        for (vertex, area) in self.areas.iter().enumerate() {
            if let Some(own) = image(vertex) {
                areas[own as usize] += area;
            }
        }
        let nets = self.net_weights.iter().enumerate().map(|(net, &weight)| {
            let pins = self.pins.list(net).iter();
            (weight, pins.filter_map(|&vertex| image(vertex as usize)))
        });
        Self::new(areas, nets)
    }

    /// Joins each vertex to the neighbour that it is most closely tied to, into vertices of at most
    /// `most_area`. It gives each one's image too, and `None` if hardly any could be joined.
    pub fn coarsened(&self, most_area: f64, random: &mut Random) -> Option<(Self, Vec<u32>)> {
        let count = self.vertices();
        let (mut leaders, mut areas) = (Vec::from_iter(0..count), self.areas.clone());
        let (mut is_joined, mut ties, mut tied) = (vec![false; count], vec![0.0; count], vec![]);
        let mut order = Vec::from_iter(0..count);
        (1..count).for_each(|last| order.swap(last, random.below(last + 1)));
        let mut last_isolated = None;
        for vertex in order {
            if is_joined[vertex] {
                continue;
            }
            for &net in self.nets.list(vertex) {
                let pins = self.pins.list(net as usize);
                let tie = f64::from(self.net_weights[net as usize]) / (pins.len() - 1) as f64;
                for &other in pins.iter().filter(|&&other| other as usize != vertex) {
                    let leader = leaders[other as usize];
                    tied.extend((ties[leader] == 0.0).then_some(leader));
                    ties[leader] += tie;
                }
            }
            let is_isolated = tied.is_empty();
            tied.extend(last_isolated.filter(|_| is_isolated));
            // Dividing by the area keeps the vertices alike in size.
            let rating = |leader: usize| ties[leader] / (areas[leader] + areas[vertex]);
            let best = (tied.iter().copied())
                .filter(|&leader| areas[leader] + areas[vertex] <= most_area)
                .max_by(|&a, &b| rating(a).total_cmp(&rating(b)));
            tied.drain(..).for_each(|leader| ties[leader] = 0.0);
            if is_isolated {
                last_isolated = best.is_none().then_some(vertex);
            }
            if let Some(leader) = best {
                (leaders[vertex], is_joined[vertex], is_joined[leader]) = (leader, true, true);
                areas[leader] += areas[vertex];
            }
        }
        let (mut numbers, mut left) = (vec![0; count], 0);
        for vertex in (0..count).filter(|&vertex| leaders[vertex] == vertex) {
            (numbers[vertex], left) = (left as u32, left + 1);
        }
        let images = Vec::from_iter(leaders.iter().map(|&leader| numbers[leader]));
        (10 * left < 9 * count).then(|| (self.mapped(left, |own| Some(images[own])), images))
    }
}
