//! Random changes of level, accepted by Metropolis' rule.
//!
//! Shifters make single changes dear, and the limit makes them impossible, so a move may take
//! neighbours along to avoid shifters, and may buy its time from another block on its path.

use crate::anneal::{Moves, Random, Verdict};
use crate::timing::assignment::{Assignment, Change};

/// The most blocks that follow the first in one move.
const FOLLOWERS: usize = 8;
/// How far along its path a move looks for time to buy.
const REACH: usize = 6;

pub struct Walk<'a> {
    pub assignment: Assignment<'a>,
    /// The blocks that have a choice.
    pub movable: Vec<usize>,
    /// The cost of each unit of time by which the limit is missed. Without one, lateness never grows.
    time_price: Option<f64>,
    moved: Vec<usize>,
    /// The levels that the last move replaced, oldest first.
    replaced: Vec<Change>,
}

/// Some block must be movable.
impl Moves for Walk<'_> {
    fn try_move(&mut self, random: &mut Random, tolerated: f32) -> Verdict {
        let change @ (block, _) = self.any_change(random);
        let refund = self
            .time_price
            .map_or(0.0, |price| price * self.assignment.lateness());
        let budget = refund + f64::from(tolerated);
        let is_alone = random.below(2) == 0;
        if is_alone && self.assignment.price(change) > budget {
            return Verdict::Refuse;
        }
        let longest = self.assignment.longest_through(change);
        self.stage(change, is_alone);
        let mut limit = self.affordable_limit(budget);
        if let Some(excess) = limit
            .map(|limit| longest - limit)
            .filter(|&excess| excess > 0.0)
        {
            limit = self
                .buy_time(block, excess, random)
                .and_then(|()| self.affordable_limit(budget));
        }
        let Some(limit) = limit else {
            return Verdict::Refuse;
        };
        self.replaced.clear();
        self.replaced.extend(self.assignment.staged());
        Verdict::accept_if(self.assignment.commit_within(limit))
    }

    /// Timing the move has already kept it.
    fn commit(&mut self) {}

    fn undo(&mut self) {
        self.assignment.retract();
    }
}

impl<'a> Walk<'a> {
    pub fn new(assignment: Assignment<'a>, time_price: Option<f64>) -> Self {
        let costs = &assignment.task.costs;
        Self {
            movable: (0..costs.len())
                .filter(|&block| costs[block].len() > 1)
                .collect(),
            assignment,
            time_price,
            moved: Vec::new(),
            replaced: Vec::new(),
        }
    }

    /// The blocks that the move just made has changed.
    pub fn changed(&self) -> impl Iterator<Item = usize> {
        self.replaced.iter().map(|&(block, _)| block)
    }

    /// Reverses the move just made.
    pub fn step_back(&mut self) {
        while let Some(change) = self.replaced.pop() {
            self.assignment.stage(change);
        }
        self.assignment.commit_within(f64::INFINITY);
    }

    /// The critical delay that `budget` can pay for besides the staged changes, if it covers those.
    fn affordable_limit(&self, budget: f64) -> Option<f64> {
        let left = budget - self.assignment.staged_price();
        let limit = self.assignment.task.limit;
        (left >= 0.0).then(|| match self.time_price {
            Some(price) => limit + left / price,
            None => limit.max(self.assignment.critical_delay()),
        })
    }

    fn any_change(&self, random: &mut Random) -> Change {
        let index = random.below(self.movable.len());
        let block = self.movable[index];
        let level = random.below(self.assignment.task.costs[block].len() - 1);
        (
            block,
            level + usize::from(level >= self.assignment.levels()[block]),
        )
    }

    /// Unless the block goes alone, the neighbours to which it would need new shifters follow it.
    fn stage(&mut self, change @ (block, level): Change, is_alone: bool) {
        let circuit = self.assignment.task.circuit;
        let (old, new) = (
            self.assignment.voltage(block),
            circuit.levels[block][level].voltage,
        );
        self.assignment.stage(change);
        if is_alone {
            return;
        }
        let links = if new < old {
            &circuit.outputs
        } else {
            &circuit.inputs
        };
        self.moved.clear();
        self.moved.push(block);
        let mut next = 0;
        while next < self.moved.len() {
            for link in &links[self.moved[next]] {
                if self.moved.len() <= FOLLOWERS
                    && self.assignment.voltage(link.other) == old
                    && let Some(level) = circuit.level_at(link.other, new)
                {
                    self.assignment.stage((link.other, level));
                    self.moved.push(link.other);
                }
            }
            next += 1;
        }
    }

    /// Stages a change that takes at least `excess` off the longest path through `block`.
    fn buy_time(&mut self, block: usize, excess: f64, random: &mut Random) -> Option<()> {
        let (draw, mut seller) = (random.below(2 * REACH), block);
        for _ in 0..=draw / 2 {
            seller = match draw % 2 {
                0 => self.assignment.upstream(seller)?,
                _ => self.assignment.downstream(seller)?,
            };
        }
        let own = &self.assignment.task.circuit.levels[seller];
        let needed = own[self.assignment.levels()[seller]].delay - excess;
        let level = own.iter().position(|level| level.delay <= needed)?;
        self.assignment.stage((seller, level));
        Some(())
    }
}
