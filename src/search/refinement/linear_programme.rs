//! A linear programme in whole-numbered coordinates, with difference constraints and convex costs.
//!
//! It is the dual of a minimum-cost flow: each coordinate is a node's potential. Every coordinate
//! has a range, and a constraint or a kink in the cost that lies outside it needs no arc.

use crate::flow::{FlowError, Network, UNLIMITED};

/// The node at coordinate 0.
const ORIGIN: usize = 0;

/// How far a length may miss a whole number of steps through rounding alone.
const NOISE: f64 = 1e-7;

/// A variable plus a constant.
#[derive(Clone, Copy)]
pub struct Coordinate {
    node: usize,
    offset: f64,
}

impl Coordinate {
    pub fn fixed(offset: f64) -> Self {
        Self {
            node: ORIGIN,
            offset,
        }
    }

    pub fn plus(self, steps: f64) -> Self {
        Self {
            offset: self.offset + steps,
            ..self
        }
    }
}

pub struct LinearProgramme {
    network: Network,
    /// Each node's least and greatest potential.
    ranges: Vec<[f64; 2]>,
}

/// The variables' values.
pub struct Solution(Network);

impl LinearProgramme {
    pub fn new() -> Self {
        Self {
            network: Network::new(1),
            ranges: vec![[0.0; 2]],
        }
    }

    /// A new variable within `reach` of `at`.
    pub fn variable(&mut self, at: f64, reach: f64) -> Coordinate {
        let (at, reach) = (at.round(), reach.ceil());
        let coordinate = self.node([-reach, reach]);
        self.network
            .add_arc(ORIGIN, coordinate.node, UNLIMITED, reach as i64);
        self.network
            .add_arc(coordinate.node, ORIGIN, UNLIMITED, reach as i64);
        coordinate.plus(at)
    }

    fn node(&mut self, range: [f64; 2]) -> Coordinate {
        self.ranges.push(range);
        Coordinate {
            node: self.network.add_node(),
            offset: 0.0,
        }
    }

    fn range(&self, coordinate: Coordinate) -> [f64; 2] {
        self.ranges[coordinate.node].map(|bound| bound + coordinate.offset)
    }

    /// Requires `a <= b`.
    pub fn at_most(&mut self, a: Coordinate, b: Coordinate) {
        if self.range(a)[1] > self.range(b)[0] {
            let room = (b.offset - a.offset + NOISE).floor();
            self.network.add_arc(b.node, a.node, UNLIMITED, room as i64);
        }
    }

    /// Adds `weight × (a - b)` to the cost.
    pub fn charge(&mut self, a: Coordinate, b: Coordinate, weight: i64) {
        self.network.add_supply(a.node, weight);
        self.network.add_supply(b.node, -weight);
    }

    /// Adds `weight × max(0, a - b)` to the cost.
    pub fn charge_excess(&mut self, a: Coordinate, b: Coordinate, weight: i64) {
        let ([least_a, most_a], [least_b, most_b]) = (self.range(a), self.range(b));
        if least_a >= most_b {
            self.charge(a, b, weight);
        } else if most_a > least_b {
            self.network
                .add_arc(b.node, a.node, weight, (b.offset - a.offset).round() as i64);
        }
    }

    /// Adds `weight × (max - min)` of the coordinates to the cost.
    pub fn charge_span(&mut self, coordinates: &[Coordinate], weight: i64) {
        let [least, most] = [-1.0, 1.0].map(|sign| self.extreme(coordinates, sign, weight));
        self.charge(most, least, weight);
    }

    /// A coordinate that stands for the greatest of `sign × coordinate`, once it is charged `weight`.
    fn extreme(&mut self, coordinates: &[Coordinate], sign: f64, weight: i64) -> Coordinate {
        let signed = |coordinate: &Coordinate| {
            let [a, b] = self.range(*coordinate).map(|bound| sign * bound);
            (a.min(b), a.max(b))
        };
        let floor = coordinates
            .iter()
            .map(|coordinate| signed(coordinate).0)
            .fold(f64::MIN, f64::max);
        let contenders: Vec<Coordinate> = coordinates
            .iter()
            .copied()
            .filter(|coordinate| signed(coordinate).1 >= floor)
            .collect();
        let ordered = |inner, outer| {
            if sign > 0.0 {
                (inner, outer)
            } else {
                (outer, inner)
            }
        };
        match contenders[..] {
            [only] => only,
            [first, second] => {
                let (a, b) = ordered(second, first);
                self.charge_excess(a, b, weight);
                first
            }
            _ => {
                let bound = self.node([f64::MIN, f64::MAX]).plus((sign * floor).round());
                for contender in contenders {
                    let (a, b) = ordered(
                        Coordinate {
                            offset: contender.offset.round(),
                            ..contender
                        },
                        bound,
                    );
                    self.at_most(a, b);
                }
                bound
            }
        }
    }

    /// Fails if the constraints contradict each other.
    pub fn solve(mut self) -> Result<Solution, FlowError> {
        self.network.solve()?;
        Ok(Solution(self.network))
    }
}

impl Solution {
    pub fn value(&self, coordinate: Coordinate) -> f64 {
        (self.0.potential(coordinate.node) - self.0.potential(ORIGIN)) as f64 + coordinate.offset
    }
}
