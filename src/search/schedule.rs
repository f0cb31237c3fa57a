//! How the search cools. Nothing here depends on the design's units.

/// The last share of the schedule, over which the temperature falls to 0.
const QUENCH: f32 = 0.05;

/// From this share of the schedule on, lasting overflow raises its own price.
const LATE: f32 = 0.6;

/// The conditions of one temperature step.
#[derive(Clone, Copy, Debug)]
pub struct Parameters {
    /// In units of the cost of moving a typical block by a typical side.
    pub temperature: f32,
    /// The price, in the same units, of a block that overflows its room by a typical side.
    pub penalty_weight: f32,
    /// How far a move typically takes a block, in typical sides.
    pub reach: f32,
    /// Whether the floorplan should by now be legal at times.
    pub is_late: bool,
}

/// Each pair is the value at the start and at the end, with a geometric series between.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    pub temperature: [f32; 2],
    pub penalty_weight: [f32; 2],
    pub reach: [f32; 2],
    /// The moves that all chains try together at effort 1.
    pub moves: f64,
    /// The chains at the start.
    pub chains: usize,
}

impl Schedule {
    /// The parameters when `done`, from 0 to 1, of the run has passed.
    pub fn at(&self, done: f32) -> Parameters {
        let between = |[from, to]: [f32; 2]| from * libm::powf(to / from, done);
        Parameters {
            temperature: between(self.temperature) * ((1.0 - done) / QUENCH).min(1.0),
            penalty_weight: between(self.penalty_weight),
            reach: between(self.reach),
            is_late: done > LATE,
        }
    }

    /// The parameters in a round of reheating, counted from 1. Each round goes back further in the
    /// schedule, and weighs fitting more against all else.
    pub fn reheated(&self, round: usize, done: f32) -> Parameters {
        let from = 1.0 / (1 + round) as f32;
        let parameters = self.at(from + (1.0 - from) * done);
        let factor = libm::powf(2.0, round as f32);
        Parameters {
            temperature: parameters.temperature * factor / 2.0,
            penalty_weight: parameters.penalty_weight * factor,
            ..parameters
        }
    }
}
