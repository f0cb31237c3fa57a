//! Annealing among the voltages that meet the cycle time. A move changes a patch of blocks.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::patchwork::Patchwork;
use crate::result::ExtraTerm;
use crate::timing::Assignment;

const STEPS: usize = 30;
/// The last temperature, as a share of what one block typically adds to the cost.
const COLD: f64 = 0.03;
/// The price of a region that is too small, first and last, in that unit for each block it needs.
const STRAY_PRICES: [f64; 2] = [0.1, 30.0];
/// A patch has at most so many blocks, or twice the least region.
const PATCH: usize = 8;

/// Where a cooling starts.
#[derive(Clone, Copy, PartialEq)]
pub enum Heat {
    Hot,
    Warm,
    /// For a repair, in which small regions are dear from the start.
    Cool,
}

impl Heat {
    /// The first temperature, and the first price of a region that is too small.
    fn start(self) -> [f64; 2] {
        match self {
            Self::Hot => [0.8, STRAY_PRICES[0]],
            Self::Warm => [0.3, STRAY_PRICES[0]],
            Self::Cool => [0.1, 1.0],
        }
    }
}

pub struct Goal {
    pub patchwork: Patchwork,
    pub power_weight: f64,
    pub fragmentation: ExtraTerm,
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
    heat: Heat,
    random: &mut ChaCha8Rng,
) -> Vec<usize> {
    let blocks: Vec<usize> = (0..start.levels().len()).collect();
    let pairs = (goal.patchwork).unlike_pairs(&blocks, |block| start.voltage(block));
    let strays = (goal.patchwork).strays(&blocks, |block| start.voltage(block));
    let cost = goal.cost(start.cost(), pairs);
    let unit = unit(&start, goal, pairs);
    let mut best = ((strays, cost), start.levels().to_vec());
    let moves = (goal.moves * blocks.len()).div_ceil(STEPS);
    let least = goal.patchwork.least as f64;
    let mut walk = Walk {
        limit: start.task.limit.max(start.critical_delay()),
        assignment: start,
        goal,
        random,
        patch: Vec::new(),
        pairs,
        strays,
        cost,
    };
    let [hot, cheap] = heat.start();
    for step in 0..STEPS {
        let between = |first: f64, last: f64| {
            unit * first * libm::pow(last / first, step as f64 / (STEPS - 1) as f64)
        };
        let (temperature, stray_price) =
            (between(hot, COLD), least * between(cheap, STRAY_PRICES[1]));
        for _ in 0..moves {
            if walk.try_move(temperature, stray_price) && (walk.strays, walk.cost) < best.0 {
                best.0 = (walk.strays, walk.cost);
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
    random: &'b mut ChaCha8Rng,
    patch: Vec<usize>,
    pairs: usize,
    strays: usize,
    cost: f64,
}

impl Walk<'_, '_> {
    fn try_move(&mut self, temperature: f64, stray_price: f64) -> bool {
        let Some((old, new)) = self.stage_patch() else {
            return false;
        };
        let allowance = -temperature * libm::log(1.0 - self.random.random::<f64>());
        let (assignment, patch) = (&self.assignment, &self.patch);
        let after = |block: usize| assignment.voltage(block);
        let before = |block: usize| match after(block) {
            voltage if voltage == new && patch.contains(&block) => old,
            voltage => voltage,
        };
        let patchwork = &mut self.goal.patchwork;
        let pairs = self.pairs + patchwork.unlike_pairs(patch, after)
            - patchwork.unlike_pairs(patch, before);
        let cost = self.goal.cost(assignment.cost(), pairs);
        let is_affordable = |strays: usize| {
            cost - self.cost + stray_price * (strays as f64 - self.strays as f64) <= allowance
        };
        let patchwork = &mut self.goal.patchwork;
        // Counting regions is the slow part, so a move must first be affordable with none left.
        let strays = is_affordable(0)
            .then(|| self.strays + patchwork.strays(patch, after) - patchwork.strays(patch, before))
            .filter(|&strays| is_affordable(strays));
        let Some(strays) = strays else {
            self.assignment.retract();
            return false;
        };
        let is_in_time = self.assignment.settle(self.limit);
        if is_in_time {
            (self.pairs, self.strays, self.cost) = (pairs, strays, cost);
        }
        is_in_time
    }

    /// Stages one voltage for some blocks that shared another, and returns both. The patch grows
    /// across the die, or along the signals that would otherwise need shifters.
    fn stage_patch(&mut self) -> Option<(f64, f64)> {
        let circuit = self.assignment.task.circuit;
        let seed = self.random.random_range(0..circuit.blocks());
        let levels = &circuit.levels[seed];
        if levels.len() < 2 || self.goal.is_tied[seed] {
            return None;
        }
        let level = self.random.random_range(0..levels.len() - 1);
        let level = level + usize::from(level >= self.assignment.levels()[seed]);
        let (old, new) = (self.assignment.voltage(seed), levels[level].voltage);
        let largest = PATCH.max(2 * self.goal.patchwork.least);
        let (size, follows_signals) = match self.random.random_range(0..4) {
            0 => (self.random.random_range(2..=largest), false),
            1 => (self.random.random_range(2..=PATCH), true),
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
                &self.goal.patchwork.neighbours[self.patch[next]],
            );
            let count = if follows_signals {
                links.len()
            } else {
                neighbours.len()
            };
            let first = self.random.random_range(0..count.max(1));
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
