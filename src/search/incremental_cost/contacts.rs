//! The price of missing the edges and the neighbours that blocks are to touch.
//!
//! A tree is asked only for rooms that touch. Refinement then closes what whitespace lies between.

use std::sync::Arc;

use crate::anneal::{Journal, Staged};
use crate::floorplan::grid::{Xy, greater, lesser};
use crate::model::{AbutRule, EdgeRule};
use crate::search::instance::Instance;
use crate::search::placement_rules::{Corners, PlacementRules};

/// A miss is priced like an overflow of this many typical sides, and that many more for each typical
/// side of its length.
const ANY_MISS: f32 = 0.6;
const PER_SIDE: f32 = 0.6;
/// Two rooms abut only if they share this much of the shorter of their facing sides.
const SHARED: f32 = 0.25;
/// The penalty weight at which floorplans from different temperatures are compared.
const RATING_WEIGHT: f32 = 4.5;

#[derive(Clone)]
pub struct Contacts<'a> {
    rules: &'a PlacementRules,
    side: f32,
    /// Each block's rules. The edge rules are numbered first.
    rules_of: Arc<[Vec<usize>]>,
    rooms: Journal<Corners>,
    misses: Journal<f32>,
    /// The sums of the misses of preferred and of hard rules, and the outline that they are for.
    totals: Staged<([f64; 2], Xy)>,
    /// The price of a miss of each kind now, and in a rating.
    prices: [f32; 2],
    ratings: [f32; 2],
    changed: Vec<usize>,
    distances: Vec<(f32, usize)>,
}

impl<'a> Contacts<'a> {
    pub fn new(instance: &'a Instance) -> Option<Self> {
        let rules = Some(&instance.rules).filter(|rules| rules.asks_for_contact())?;
        let edges = (rules.edge_rules.iter()).map(|rule| std::slice::from_ref(&rule.block));
        let lists = rules.abut_rules.iter().map(|rule| &rule.blocks[..]);
        let mut rules_of = vec![Vec::new(); instance.blocks()];
        for (rule, blocks) in edges.chain(lists).enumerate() {
            blocks.iter().for_each(|&block| rules_of[block].push(rule));
        }
        Some(Self {
            rules,
            side: instance.side,
            rules_of: rules_of.into(),
            rooms: Journal::new(vec![Corners::default(); instance.blocks()]),
            misses: Journal::new(vec![0.0; rules.edge_rules.len() + rules.abut_rules.len()]),
            totals: Staged::default(),
            prices: [0.0; 2],
            ratings: [0.0; 2],
            changed: Vec::new(),
            distances: Vec::new(),
        })
    }

    /// A preferred rule is priced like a hard one, until that reaches its own price.
    pub fn reprice(&mut self, penalty_weight: f32, energy: f32) {
        let most = self.rules.preference_price / ANY_MISS;
        [self.prices, self.ratings] = [penalty_weight, RATING_WEIGHT]
            .map(|weight| [lesser(weight * energy, most), weight * energy]);
    }

    #[inline]
    pub fn set_room(&mut self, block: usize, room: Corners) {
        if !self.rules_of[block].is_empty() && self.rooms[block] != room {
            self.rooms.set(block, room);
        }
    }

    /// Follows the rooms that were set since the last commit, and returns the change in cost.
    pub fn update(&mut self, outline: Xy) -> f32 {
        let mut changed = std::mem::take(&mut self.changed);
        if std::mem::replace(&mut self.totals.now.1, outline) != outline {
            changed.extend(0..self.rules.edge_rules.len());
        }
        let lists = self.rules.edge_rules.len();
        for (block, _) in self.rooms.changes() {
            for &rule in &self.rules_of[block] {
                if rule < lists || !changed.contains(&rule) {
                    changed.push(rule);
                }
            }
        }
        for rule in changed.drain(..) {
            let miss = match rule.checked_sub(lists) {
                None => self.edge_miss(&self.rules.edge_rules[rule], outline),
                Some(list) => self.abut_miss(&self.rules.abut_rules[list]),
            };
            if miss != self.misses[rule] {
                self.totals.now.0[self.kind(rule)] +=
                    f64::from(miss) - f64::from(self.misses[rule]);
                self.misses.set(rule, miss);
            }
        }
        self.changed = changed;
        let Staged { now, committed } = &self.totals;
        let change = |kind: usize| self.prices[kind] * (now.0[kind] - committed.0[kind]) as f32;
        change(0) + change(1)
    }

    /// The most that moving the block could save.
    #[inline]
    pub fn possible_saving(&self, block: usize) -> f32 {
        let saving = |&rule: &usize| self.prices[self.kind(rule)] * self.misses[rule];
        (self.rules_of.get(block)).map_or(0.0, |rules| rules.iter().map(saving).sum())
    }

    /// The cost of the misses, for comparing floorplans.
    pub fn rating(&self) -> f64 {
        (0..2)
            .map(|kind| f64::from(self.ratings[kind]) * self.totals.now.0[kind])
            .sum()
    }

    #[inline]
    pub fn commit(&mut self) {
        self.rooms.commit();
        self.misses.commit();
        self.totals.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.rooms.undo();
        self.misses.undo();
        self.totals.undo();
    }

    /// 0 for a preferred rule, and 1 for a hard one.
    #[inline]
    fn kind(&self, rule: usize) -> usize {
        usize::from(match rule.checked_sub(self.rules.edge_rules.len()) {
            None => self.rules.edge_rules[rule].is_hard,
            Some(list) => self.rules.abut_rules[list].is_hard,
        })
    }

    #[inline]
    fn miss(&self, distance: f32) -> f32 {
        match distance > 0.0 {
            true => ANY_MISS + PER_SIDE * distance / self.side,
            false => 0.0,
        }
    }

    fn edge_miss(&self, &EdgeRule { block, edge, .. }: &EdgeRule, outline: Xy) -> f32 {
        let ([low, high], axis) = (self.rooms[block], edge.axis());
        let distance = if edge.is_far() {
            outline[axis] - high[axis]
        } else {
            low[axis]
        };
        self.miss(distance as f32)
    }

    /// The misses along a minimum spanning tree of the rooms (Prim).
    fn abut_miss(&mut self, rule: &AbutRule) -> f32 {
        let mut open = std::mem::take(&mut self.distances);
        open.extend(rule.blocks[1..].iter().map(|&block| (f32::MAX, block)));
        let (mut joined, mut total) = (rule.blocks[0], 0.0);
        while !open.is_empty() {
            let mut nearest = (f32::INFINITY, 0);
            for (index, (least, block)) in open.iter_mut().enumerate() {
                if *least > 0.0 {
                    *least = lesser(*least, distance(self.rooms[joined], self.rooms[*block]));
                }
                if *least < nearest.0 {
                    nearest = (*least, index);
                }
            }
            joined = open.swap_remove(nearest.1).1;
            total += self.miss(nearest.0);
        }
        self.distances = open;
        total
    }
}

/// How far two rooms are from abutting.
#[inline]
fn distance([low_a, high_a]: Corners, [low_b, high_b]: Corners) -> f32 {
    let [[gap_x, shared_x], [gap_y, shared_y]] = [0, 1].map(|axis| {
        let gap = low_a[axis].max(low_b[axis]) - high_a[axis].min(high_b[axis]);
        let shorter = (high_a[axis] - low_a[axis]).min(high_b[axis] - low_b[axis]);
        [gap as f32, gap as f32 + SHARED * shorter as f32].map(|length| greater(length, 0.0))
    });
    lesser(gap_x + shared_y, gap_y + shared_x)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::anneal::Random;
    use crate::model::Edge;
    use crate::search::testing::random_problem;

    #[test]
    fn the_price_after_moves_and_undos_is_that_of_the_rooms_alone() {
        let (problem, random) = (random_problem(1, 6), &mut Random::new(1, 0));
        let mut instance = Instance::new(&problem);
        let edge = |block, edge, is_hard| EdgeRule {
            block,
            edge,
            is_hard,
        };
        let abut = |blocks: &[usize], is_hard| AbutRule {
            blocks: blocks.into(),
            is_hard,
        };
        instance.rules.edge_rules = vec![edge(0, Edge::Top, true), edge(1, Edge::Left, false)];
        instance.rules.abut_rules = vec![abut(&[0, 2, 3, 4], false), abut(&[4, 5], true)];
        instance.rules.preference_price = 1.0;
        let priced = |rooms: &[Corners], outline| {
            let mut contacts = Contacts::new(&instance).unwrap();
            contacts.reprice(1.0, 1.0);
            (rooms.iter().enumerate()).for_each(|(block, &room)| contacts.set_room(block, room));
            let price = contacts.update(outline);
            contacts.commit();
            (contacts, price)
        };
        let mut rooms = [[[0, 0], [2, 2]]; 6];
        let (mut contacts, mut price) = priced(&rooms, [8, 8]);
        for _ in 0..300 {
            let (block, low) = (random.below(6), [(); 2].map(|()| random.below(5) as i32));
            let (mut moved, outline) = (rooms, [8, 6 + random.below(2) as i32]);
            moved[block] = [low, low.map(|at| at + 2)];
            contacts.set_room(block, moved[block]);
            let expected = priced(&moved, outline).1;
            assert!((price + contacts.update(outline) - expected).abs() < 1e-4);
            if random.coin() {
                contacts.commit();
                (rooms, price) = (moved, expected);
            } else {
                contacts.undo();
            }
        }
        assert!(price > 0.0);
    }
}
