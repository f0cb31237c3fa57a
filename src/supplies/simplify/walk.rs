//! Annealing among the voltages that meet the cycle time. A move changes a patch of blocks.

use super::adjacency::Adjacency;
use crate::anneal::{Moves, Random, Verdict, metropolis};
use crate::objective::Price;
use crate::timing::Assignment;

const STEPS: usize = 30;
/// The last temperature, as a share of what one block typically adds to the cost.
const COLD: f64 = 0.03;
/// The price of a region that is too small, first and last, in that unit for each block it needs.
const SMALL_REGION_PRICES: [f64; 2] = [0.1, 30.0];
/// A patch has at most so many blocks, or twice the least region.
const PATCH: usize = 8;

/// Where a cooling starts.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Hot,
    Warm,
    /// For a repair, in which small regions are dear from the start.
    Cool,
}

impl Start {
    /// The first temperature, and the first price of a region that is too small.
    fn parameters(self) -> [f64; 2] {
        match self {
            Self::Hot => [0.8, SMALL_REGION_PRICES[0]],
            Self::Warm => [0.3, SMALL_REGION_PRICES[0]],
            Self::Cool => [0.1, 1.0],
        }
    }
}

pub struct Goal {
    pub adjacency: Adjacency,
    pub power_weight: f64,
    pub fragmentation: Price,
    /// The blocks that must keep their voltage, since they share it with others.
    pub is_tied: Vec<bool>,
    /// For each block.
    pub moves: usize,
}

impl Goal {
    fn cost(&self, power: f64, pairs: usize) -> f64 {
        self.power_weight * libm::log(power.max(f64::MIN_POSITIVE))
            + self.fragmentation.cost(pairs as f64)
    }
}

/// The best levels seen: those with the fewest regions that are too small, and then the cheapest.
pub fn anneal(
    start: Assignment,
    goal: &mut Goal,
    start_at: Start,
    random: &mut Random,
) -> Vec<usize> {
    let blocks: Vec<usize> = (0..start.levels().len()).collect();
    let pairs = (goal.adjacency).unlike_pairs(&blocks, |block| start.voltage(block));
    let small_regions = (goal.adjacency).small_regions(&blocks, |block| start.voltage(block));
    let cost = goal.cost(start.cost(), pairs);
    let unit = unit(&start, goal, pairs);
    let mut best = ((small_regions, cost), start.levels().to_vec());
    let moves = (goal.moves * blocks.len()).div_ceil(STEPS);
    let least = goal.adjacency.least as f64;
    let mut walk = Walk {
        limit: start.task.limit.max(start.critical_delay()),
        assignment: start,
        goal,
        small_region_price: 0.0,
        staged: (0, 0, 0.0),
        patch: Vec::new(),
        pairs,
        small_regions,
        cost,
    };
    let [hot, cheap] = start_at.parameters();
    for step in 0..STEPS {
        let between = |first: f64, last: f64| {
            unit * first * libm::pow(last / first, step as f64 / (STEPS - 1) as f64)
        };
        let temperature = between(hot, COLD) as f32;
        walk.small_region_price = least * between(cheap, SMALL_REGION_PRICES[1]);
        for _ in 0..moves {
            metropolis(&mut walk, temperature, 1, random);
            if (walk.small_regions, walk.cost) < best.0 {
                best.0 = (walk.small_regions, walk.cost);
                best.1.copy_from_slice(walk.assignment.levels());
            }
        }
    }
    best.1
}

/// About what one block's voltage can change in the cost.
fn unit(start: &Assignment, goal: &Goal, pairs: usize) -> f64 {
    let span = |costs: &Vec<f64>| {
        let costs = || costs.iter().copied();
        costs().fold(f64::MIN, f64::max) - costs().fold(f64::MAX, f64::min)
    };
    let costs = &start.task.costs;
    let mean_span = costs.iter().map(span).sum::<f64>() / costs.len() as f64;
    let change = goal.cost(start.cost() + mean_span, pairs + 1) - goal.cost(start.cost(), pairs);
    change.max(1e-12)
}

struct Walk<'a, 'b> {
    assignment: Assignment<'a>,
    limit: f64,
    goal: &'b mut Goal,
    small_region_price: f64,
    /// The pairs, small regions and cost after the move that is being tried.
    staged: (usize, usize, f64),
    patch: Vec<usize>,
    pairs: usize,
    small_regions: usize,
    cost: f64,
}

impl Moves for Walk<'_, '_> {
    fn try_move(&mut self, random: &mut Random, limit: f32) -> Verdict {
        let Some((old, new)) = self.stage_patch(random) else {
            return Verdict::NoMove;
        };
        let (assignment, patch) = (&self.assignment, &self.patch);
        let after = |block: usize| assignment.voltage(block);
        let before = |block: usize| match after(block) {
            voltage if voltage == new && patch.contains(&block) => old,
            voltage => voltage,
        };
        let adjacency = &mut self.goal.adjacency;
        let pairs = self.pairs + adjacency.unlike_pairs(patch, after)
            - adjacency.unlike_pairs(patch, before);
        let cost = self.goal.cost(assignment.cost(), pairs);
        let is_affordable = |small_regions: usize| {
            cost - self.cost
                + self.small_region_price * (small_regions as f64 - self.small_regions as f64)
                <= limit.into()
        };
        let adjacency = &mut self.goal.adjacency;
        // Counting regions is the slow part, so a move must first be affordable with none left.
        let small_regions = is_affordable(0)
            .then(|| {
                self.small_regions + adjacency.small_regions(patch, after)
                    - adjacency.small_regions(patch, before)
            })
            .filter(|&small_regions| is_affordable(small_regions));
        let Some(small_regions) = small_regions else {
            return Verdict::Refuse;
        };
        self.staged = (pairs, small_regions, cost);
        Verdict::accept_if(self.assignment.commit_within(self.limit))
    }

    fn commit(&mut self) {
        (self.pairs, self.small_regions, self.cost) = self.staged;
    }

    fn undo(&mut self) {
        self.assignment.retract();
    }
}

impl Walk<'_, '_> {
    /// Stages one voltage for some blocks that shared another, and returns both. The patch grows
    /// across the die, or along the signals that would otherwise need shifters.
    fn stage_patch(&mut self, random: &mut Random) -> Option<(f64, f64)> {
        let circuit = self.assignment.task.circuit;
        let seed = random.below(circuit.blocks());
        let levels = &circuit.levels[seed];
        if levels.len() < 2 || self.goal.is_tied[seed] {
            return None;
        }
        let level = random.below(levels.len() - 1);
        let level = level + usize::from(level >= self.assignment.levels()[seed]);
        let (old, new) = (self.assignment.voltage(seed), levels[level].voltage);
        let largest = PATCH.max(2 * self.goal.adjacency.least);
        let (size, follows_signals) = match random.below(4) {
            0 => (2 + random.below(largest - 1), false),
            1 => (2 + random.below(PATCH - 1), true),
            _ => (1, false),
        };
        self.assignment.stage((seed, level));
        self.patch.clear();
        self.patch.push(seed);
        let links = if new < old {
            &circuit.outputs
        } else {
            &circuit.inputs
        };
        let mut next = 0;
        while next < self.patch.len() && self.patch.len() < size {
            let (links, neighbours) = (
                &links[self.patch[next]],
                &self.goal.adjacency.neighbours[self.patch[next]],
            );
            let count = if follows_signals {
                links.len()
            } else {
                neighbours.len()
            };
            let first = random.below(count.max(1));
            for index in (first..count).chain(0..first) {
                let other = if follows_signals {
                    links[index].other
                } else {
                    neighbours[index]
                };
                if self.patch.len() < size
                    && self.assignment.voltage(other) == old
                    && !self.goal.is_tied[other]
                    && let Some(level) = circuit.level_at(other, new)
                {
                    self.assignment.stage((other, level));
                    self.patch.push(other);
                }
            }
            next += 1;
        }
        Some((old, new))
    }
}
