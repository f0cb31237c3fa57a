//! The contacts that edge and abutment rules ask for, as bounds on the distance between two sides.

use super::bodies::Layout;
use super::body::{Body, greater, lesser};
use crate::model::{AbutRule, EdgeRule};

/// Two blocks that abut are to share this much of the shorter of their facing sides.
const SHARED: f64 = 0.15;

/// A body's low or high side.
#[derive(Clone, Copy)]
pub struct Side {
    pub body: usize,
    pub is_high: bool,
}

/// Along `axis`, the `upper` side is to lie at most `most` beyond the `lower` one.
#[derive(Clone, Copy)]
pub struct Tie {
    pub axis: usize,
    pub lower: Side,
    pub upper: Side,
    pub most: f64,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    HardContact,
    PreferredContact,
    /// Keeps two abutting blocks from meeting only at their corners.
    SharedLength,
}

impl Side {
    fn low(body: usize) -> Self {
        let is_high = false;
        Self { body, is_high }
    }

    fn high(body: usize) -> Self {
        let is_high = true;
        Self { body, is_high }
    }
}

impl Purpose {
    fn of_contact(is_hard: bool) -> Self {
        match is_hard {
            true => Self::HardContact,
            false => Self::PreferredContact,
        }
    }
}

impl Layout {
    /// The ties that would meet the rules with the least movement. Preferred rules that are missed by
    /// more than `reach` get none.
    pub fn ties(&self, reach: f64) -> Vec<Tie> {
        let edges = self.edge_rules.iter().map(|rule| self.edge_tie(rule));
        let mut ties: Vec<Tie> = edges
            .filter(|tie| tie.purpose == Purpose::HardContact || self.excess(tie) <= reach)
            .collect();
        for rule in &self.abut_rules {
            for (miss, axis, pair) in self.nearest_neighbours(rule) {
                if miss.is_finite() && (rule.is_hard || miss <= reach) {
                    ties.extend(self.abutment(pair, axis, rule.is_hard));
                }
            }
        }
        ties
    }

    /// How many hard and how many preferred contacts are missing.
    pub fn missing_contacts(&self) -> [usize; 2] {
        let ties = self.ties(f64::INFINITY);
        [Purpose::HardContact, Purpose::PreferredContact].map(|purpose| {
            let is_missing = |tie: &&Tie| tie.purpose == purpose && self.excess(tie) > self.slack;
            ties.iter().filter(is_missing).count()
        })
    }

    /// A number for each block. Two blocks with the same number obey the same rules, and so may
    /// change places.
    pub fn rule_classes(&self) -> Vec<u32> {
        let mut rules: Vec<_> = (self.bodies[..self.blocks].iter())
            .map(|body| Vec::from(body.halo.map(f64::to_bits)))
            .collect();
        for rule in &self.edge_rules {
            rules[rule.block].push(rule.edge as u64);
        }
        for (rule, number) in self.abut_rules.iter().zip(4..) {
            (rule.blocks.iter()).for_each(|&block| rules[block].push(number));
        }
        let mut classes = std::collections::BTreeMap::new();
        let class = |own| {
            let next = classes.len() as u32;
            *classes.entry(own).or_insert(next)
        };
        rules.into_iter().map(class).collect()
    }

    fn excess(&self, tie: &Tie) -> f64 {
        let at = |Side { body, is_high }: Side| match is_high {
            true => self.bodies[body].high(tie.axis),
            false => self.bodies[body].low(tie.axis),
        };
        at(tie.upper) - at(tie.lower) - tie.most
    }

    fn edge_tie(
        &self,
        &EdgeRule {
            block,
            edge,
            is_hard,
        }: &EdgeRule,
    ) -> Tie {
        let (axis, die) = (edge.axis(), self.bodies[block].die);
        let (lower, upper, most) = match edge.is_far() {
            true => (
                Side::high(block),
                Side::high(die),
                self.least_distance_to_die(block, axis),
            ),
            false => (Side::low(die), Side::low(block), 0.0),
        };
        let purpose = Purpose::of_contact(is_hard);
        Tie {
            axis,
            lower,
            upper,
            most,
            purpose,
        }
    }

    /// The links of a minimum spanning tree (Prim), each with its miss and the axis of its contact.
    fn nearest_neighbours(&self, rule: &AbutRule) -> Vec<(f64, usize, [usize; 2])> {
        let link = |a: usize, b: usize| {
            let (miss, axis) = self.miss(&self.bodies[a], &self.bodies[b]);
            (miss, axis, [a, b])
        };
        let (first, others) = (rule.blocks[0], &rule.blocks[1..]);
        let mut links: Vec<_> = others.iter().map(|&other| link(first, other)).collect();
        for done in 0..links.len() {
            let open = done..links.len();
            let nearest = open.min_by(|&a, &b| links[a].0.total_cmp(&links[b].0));
            links.swap(done, nearest.unwrap_or(done));
            let joined = links[done].2[1];
            for open in &mut links[done + 1..] {
                let offer = link(joined, open.2[1]);
                if offer.0 < open.0 {
                    *open = offer;
                }
            }
        }
        links
    }

    /// How far two blocks are from abutting, and along which axis they are nearer to it.
    fn miss(&self, a: &Body, b: &Body) -> (f64, usize) {
        let (gaps, cannot_move) = (a.clearance(b, [0.0; 2]), a.is_still() && b.is_still());
        let [x, y] = [0, 1].map(|axis| {
            let is_apart = gaps[axis] > self.slack || gaps[1 - axis] > -self.slack;
            if greater(a.halo[axis], b.halo[axis]) > 0.0 || cannot_move && is_apart {
                return f64::INFINITY;
            }
            gaps[axis].abs() + greater(gaps[1 - axis] + shared_length(a, b, axis), 0.0)
        });
        (lesser(x, y), usize::from(y < x))
    }

    fn abutment(&self, [a, b]: [usize; 2], axis: usize, is_hard: bool) -> [Tie; 3] {
        let tie = |axis: usize, [lower, upper]: [usize; 2], most: f64, purpose: Purpose| Tie {
            axis,
            lower: Side::high(lower),
            upper: Side::low(upper),
            most,
            purpose,
        };
        let is_in_order = self.bodies[a].centre[axis] <= self.bodies[b].centre[axis];
        let pair = if is_in_order { [a, b] } else { [b, a] };
        let shared = shared_length(&self.bodies[a], &self.bodies[b], axis);
        [
            tie(axis, pair, 0.0, Purpose::of_contact(is_hard)),
            tie(1 - axis, [a, b], -shared, Purpose::SharedLength),
            tie(1 - axis, [b, a], -shared, Purpose::SharedLength),
        ]
    }
}

fn shared_length(a: &Body, b: &Body, axis: usize) -> f64 {
    SHARED * lesser(a.size(1 - axis), b.size(1 - axis))
}
