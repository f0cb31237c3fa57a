//! The best islands of a finished floorplan, runs of sibling subtrees included.

use std::ops::Range;

use super::{Mode, Supplies};
use crate::search::polish_expression::{Expression, Token};

/// Islands as ranges of an expression's blocks, in the order in which it lists them.
#[derive(Clone, Debug)]
pub struct Partition {
    pub power: f64,
    pub background: usize,
    pub islands: Vec<(Range<usize>, Mode)>,
}

/// Savings below this are rounding, and are not worth an island.
const NEGLIGIBLE: f64 = 1e-13;

/// Consecutive blocks that fill a rectangle.
#[derive(Clone)]
struct Run {
    blocks: Range<usize>,
    power: Vec<f64>,
    groups: u64,
    list_key: u64,
}

/// A subtree whose cuts of one direction are taken together, as a row of siblings.
struct Chain {
    siblings: Vec<Run>,
    /// The best partitions of the first 0, 1, 2 ... siblings, each with at most 0, 1, ... K islands.
    prefixes: Vec<Vec<Partition>>,
    /// The operator that joins the siblings, or the block if there is just one.
    last: Token,
}

/// The partition of least power into at most K islands and a background.
pub fn best_partition(expression: &Expression, supplies: &Supplies) -> Partition {
    (supplies.backgrounds.iter())
        .map(|&background| {
            Programme {
                supplies,
                background,
            }
            .solve(expression)
        })
        .reduce(|best, next| {
            if next.power < best.power - NEGLIGIBLE {
                next
            } else {
                best
            }
        })
        .expect("the chip voltage is always a background")
}

struct Programme<'a> {
    supplies: &'a Supplies,
    background: usize,
}

impl Programme<'_> {
    fn solve(&self, expression: &Expression) -> Partition {
        let mut stack: Vec<Chain> = Vec::new();
        let mut position = 0;
        for &token in expression.tokens() {
            let chain = if let Token::Block(block) = token {
                let power = self.supplies.power(block).to_vec();
                let plain = self
                    .without_islands(power[self.background] + self.supplies.stray_penalty(block));
                let run = Run {
                    blocks: position..position + 1,
                    power,
                    groups: self.supplies.groups(block),
                    list_key: self.supplies.list_key(block),
                };
                position += 1;
                self.begin(token, (run, plain))
            } else {
                let [right, left] = [stack.pop(), stack.pop()]
                    .map(|chain| chain.expect("an operator has two operands"));
                // A normalized expression chains along the left alone.
                let mut chain = if left.last == token {
                    left
                } else {
                    self.begin(token, left.close())
                };
                self.extend(&mut chain, right.close());
                chain
            };
            stack.push(chain);
        }
        let (_, mut best) = stack.pop().expect("an expression has a block").close();
        best.swap_remove(self.supplies.islands)
    }

    fn without_islands(&self, power: f64) -> Vec<Partition> {
        vec![
            Partition {
                power,
                background: self.background,
                islands: Vec::new()
            };
            self.supplies.islands + 1
        ]
    }

    fn begin(&self, last: Token, first: (Run, Vec<Partition>)) -> Chain {
        let mut chain = Chain {
            siblings: Vec::new(),
            prefixes: vec![self.without_islands(0.0)],
            last,
        };
        self.extend(&mut chain, first);
        chain
    }

    /// Adds a sibling, which either keeps its own islands or ends one that spans a run of siblings.
    fn extend(&self, chain: &mut Chain, (sibling, own): (Run, Vec<Partition>)) {
        let before = &chain.prefixes[chain.siblings.len()];
        let mut best: Vec<Partition> = (0..own.len())
            .map(|count| {
                let power = |i: usize| before[i].power + own[count - i].power;
                let i =
                    (1..=count).fold(0, |best, i| if power(i) < power(best) { i } else { best });
                let islands = [&before[i].islands[..], &own[count - i].islands].concat();
                Partition {
                    power: power(i),
                    background: self.background,
                    islands,
                }
            })
            .collect();
        let mut run = sibling.clone();
        for first in (0..=chain.siblings.len()).rev() {
            if let Some(earlier) = chain.siblings.get(first) {
                run.prepend(earlier);
            }
            let (mode, power) = self.as_island(&run);
            for (best, rest) in best[1..].iter_mut().zip(&chain.prefixes[first]) {
                let total = rest.power + power;
                let fewer =
                    total < best.power + NEGLIGIBLE && rest.islands.len() + 1 < best.islands.len();
                if total < best.power - NEGLIGIBLE || fewer {
                    best.power = total;
                    best.islands = [&rest.islands[..], &[(run.blocks.clone(), mode)]].concat();
                }
            }
        }
        chain.siblings.push(sibling);
        chain.prefixes.push(best);
    }

    fn as_island(&self, run: &Run) -> (Mode, f64) {
        let supply = (0..run.power.len()).fold(0, |best, i| {
            if run.power[i] < run.power[best] {
                i
            } else {
                best
            }
        });
        let (group, awake) = self.supplies.deepest_sleep(run.groups);
        let power = run.power[supply];
        (
            Mode { supply, group },
            if power.is_finite() {
                power * awake + self.supplies.split_penalty(run.list_key)
            } else {
                power
            },
        )
    }
}

impl Run {
    fn prepend(&mut self, earlier: &Run) {
        self.blocks.start = earlier.blocks.start;
        self.groups &= earlier.groups;
        self.list_key ^= earlier.list_key;
        for (power, more) in self.power.iter_mut().zip(&earlier.power) {
            *power += more;
        }
    }
}

impl Chain {
    /// The whole chain as one sibling of a chain in the other direction.
    fn close(mut self) -> (Run, Vec<Partition>) {
        let mut whole = self.siblings.pop().expect("a chain has a sibling");
        for earlier in self.siblings.iter().rev() {
            whole.prepend(earlier);
        }
        (whole, self.prefixes.pop().expect("a chain has a prefix"))
    }
}
