//! Follows a coarse map of one die's temperature from move to move.
//!
//! Sleep and level shifters are left out. Leakage is taken at the limit, which is safe for any
//! floorplan that meets it, and at the ambient if there is none.

use std::sync::Arc;

use crate::anneal::Staged;
use crate::mesh::spread;
use crate::objective::counted_blocks::{CountedBlocks, LoadMap};
use crate::objective::placement::Placement;
use crate::objective::term::Price;
use crate::objective::tracker::{GridProblem, Tracker};
use crate::thermal::{Responses, SmoothPeak, leakage_share, watts_at};

const BINS: usize = Responses::BINS * Responses::BINS;
/// The most power that the blocks can draw together is this many parts. Whole parts let a block be
/// taken away without a trace.
const PARTS: f64 = (1 << 26) as f64;
/// The rises are summed anew after so many commits, before rounding errors add up.
const COMMITS_PER_SUM: u32 = 1024;
/// The penalty for the limit starts at this share of the rise that is allowed.
const SAFE_SHARE: f64 = 0.97;
/// Beyond that, 1% more rise costs as much as this many percent of wire at weight 1.
const LIMIT_WEIGHT: f64 = 4.0;
/// Beyond this multiple of its stated value, leakage only swamps the rest of the map.
const MOST_LEAKAGE_FACTOR: f64 = 1e3;

/// What depends only on the inputs.
struct Inputs {
    responses: Arc<Responses>,
    /// For each supply, each block's parts of power.
    parts: Vec<Vec<f32>>,
    watts_per_part: f64,
    price: Price,
    safe_rise: Option<f64>,
}

#[derive(Clone, Copy)]
struct Map {
    parts: [i32; BINS],
    /// As if each part were a watt.
    rises: [f32; BINS],
    cost: f64,
}

#[derive(Clone)]
struct Temperature {
    inputs: Arc<Inputs>,
    map: Staged<Map>,
    counted: CountedBlocks,
    commits: u32,
}

pub fn boxed(on_grid: &GridProblem, price: Price) -> Option<Box<dyn Tracker>> {
    let problem = on_grid.problem;
    if problem.is_stacked() {
        return None;
    }
    let (settings, blocks) = (&problem.settings.thermal, problem.design.blocks.len());
    let factor = settings.leakage_factor(settings.limit.unwrap_or(settings.ambient));
    let (factor, stated) = (factor.min(MOST_LEAKAGE_FACTOR), watts_at(problem));
    let watts = |block, voltage| {
        stated(block, voltage) * (1.0 + leakage_share(problem, block, voltage) * (factor - 1.0))
    };
    let chip = [problem.nominal_voltage()];
    let voltages = on_grid.voltages.unwrap_or(&chip).iter();
    let most = |block| {
        voltages
            .clone()
            .map(|&own| watts(block, own))
            .fold(0.0, f64::max)
    };
    let watts_per_part = (0..blocks).map(most).sum::<f64>() / PARTS;
    let parts = |&voltage: &f64| {
        Vec::from_iter((0..blocks).map(|block| (watts(block, voltage) / watts_per_part) as f32))
    };
    let inputs = Inputs {
        responses: Responses::of(problem),
        parts: voltages.clone().map(parts).collect(),
        watts_per_part,
        price,
        safe_rise: (settings.limit).map(|limit| SAFE_SHARE * (limit - settings.ambient)),
    };
    Some(Box::new(Temperature {
        inputs: Arc::new(inputs),
        map: Staged::new(Map {
            parts: [0; BINS],
            rises: [0.0; BINS],
            cost: 0.0,
        }),
        counted: CountedBlocks::none(on_grid),
        commits: 0,
    }))
}

/// The parts of power in each bin, and those of each block.
struct PowerMap<'a> {
    bins: &'a mut [i32; BINS],
    parts: &'a [Vec<f32>],
}

impl LoadMap for PowerMap<'_> {
    fn add(&mut self, block: usize, supply: usize, [low, high]: [[f32; 2]; 2], sign: f32) {
        spread::<{ Responses::BINS }>(self.bins, low, high, sign * self.parts[supply][block]);
    }

    fn clear(&mut self) {
        *self.bins = [0; BINS];
    }
}

impl Temperature {
    /// Adds the responses to the changes since the map had the parts `before`.
    fn respond(&mut self, before: &[i32; BINS]) {
        let map = &mut self.map.now;
        for (bin, (now, before)) in map.parts.iter().zip(before).enumerate() {
            if now != before {
                let change = (now - before) as f32;
                for (rise, response) in map.rises.iter_mut().zip(self.inputs.responses.row(bin)) {
                    *rise += change * response;
                }
            }
        }
    }
}

impl Tracker for Temperature {
    fn update(&mut self, placement: &Placement) {
        let before = self.map.now.parts;
        let mut power = PowerMap {
            bins: &mut self.map.now.parts,
            parts: &self.inputs.parts,
        };
        self.counted.update(placement, &mut power);
        if self.counted.is_changed() {
            self.respond(&before);
            self.map.now.cost = self.inputs.cost(&self.map.now.rises);
        }
    }

    fn cost(&self) -> f64 {
        self.map.now.cost
    }

    fn commit(&mut self) {
        if self.counted.is_changed() {
            self.commits = (self.commits + 1) % COMMITS_PER_SUM;
            if self.commits == 0 {
                self.map.now.rises = [0.0; BINS];
                self.respond(&[0; BINS]);
            }
            self.map.commit();
            self.counted.commit();
        }
    }

    fn undo(&mut self) {
        if self.counted.is_changed() {
            self.map.undo();
            self.counted.undo();
        }
    }
}

impl Inputs {
    fn cost(&self, rises: &[f32; BINS]) -> f64 {
        let rise = f64::from(SmoothPeak::of(rises).value) * self.watts_per_part;
        let exceeded = self.safe_rise.filter(|&safe| rise > safe);
        self.price.cost(rise) + exceeded.map_or(0.0, |safe| LIMIT_WEIGHT * libm::log(rise / safe))
    }
}
