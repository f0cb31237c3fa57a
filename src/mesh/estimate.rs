//! IR drop and decap from precomputed responses of a coarse mesh: cheap enough for every move.
//!
//! The die is cut into bins. The mesh is solved once for an ampere in each, and any floorplan's
//! drops are then a sum of those responses. Blockages and level shifters are left out, and every
//! supply is taken to have all the bumps of an array.

use std::sync::Arc;

use super::{Lattice, pads_of};
use crate::circuit::{Branch, Feed, Network};
use crate::model::{Point, Problem, Rect, Size};

/// The bins along each side of the die.
const SIDE: usize = 10;
const BINS: usize = SIDE * SIDE;
/// The mesh that stands in for the real one has this many gaps along each side.
const GAPS: usize = 2 * SIDE;
/// The greatest current that the blocks can draw together is this many parts.
const PARTS: f64 = (1 << 26) as f64;
/// A free outline is taken to be a square with this much whitespace.
const ASSUMED_WHITESPACE: f64 = 0.05;
/// A supply without pads is priced as if it had one, in a corner.
const NO_PAD: [Point; 1] = [Point { x: 0.0, y: 0.0 }];

/// A value for each bin, row by row.
type Field = [f32; BINS];

/// The current that one supply's blocks draw from each bin. It is counted in whole parts, so that
/// taking a block away leaves no trace.
#[derive(Clone, Copy, PartialEq)]
pub struct Demand([i32; BINS]);

impl Demand {
    pub const NONE: Self = Self([0; BINS]);

    /// Spreads `parts`, which may be negative, over a rectangle given in shares of the die's sides.
    pub fn add(&mut self, low: [f32; 2], high: [f32; 2], parts: f32) {
        let spans = |axis: usize| {
            let from = (low[axis] * SIDE as f32).clamp(0.0, SIDE as f32 - 0.001);
            let to = (high[axis] * SIDE as f32)
                .min(SIDE as f32)
                .max(from + 0.0005);
            (from as usize..(to as usize + 1).min(SIDE)).map(move |bin| {
                let length = to.min(bin as f32 + 1.0) - from.max(bin as f32);
                (bin, length / (to - from))
            })
        };
        let columns = spans(0);
        for (row, height) in spans(1) {
            for (column, width) in columns.clone() {
                self.0[row * SIDE + column] += (parts * height * width) as i32;
            }
        }
    }
}

/// For each bin, the volts that one part of current in it causes in every bin.
struct Response(Vec<Field>);

/// What depends only on the inputs.
#[derive(Clone)]
pub struct Estimator {
    /// Rising.
    voltages: Vec<f64>,
    /// For each voltage, to mean currents and to the peaks of pulses with that mean.
    responses: Vec<Arc<[Response; 2]>>,
    amperes_per_part: f64,
    watts_per_power: f64,
    period: f64,
    noise_limit: f64,
}

impl Estimator {
    /// There is none if the technology's resistances are too far apart for any solution.
    pub fn new(problem: &Problem) -> Option<Self> {
        let (technology, units) = (&problem.settings.technology, problem.units());
        let side = (problem.design.block_area() * (1.0 + ASSUMED_WHITESPACE)).sqrt();
        let die = problem.fixed_outline().unwrap_or(Size {
            width: side,
            height: side,
        });
        let lattice = Lattice {
            die,
            gaps: [GAPS; 2],
        };
        let levels = problem
            .power
            .iter()
            .flat_map(|power| power.levels.iter().flatten());
        let mut voltages: Vec<f64> = levels.map(|level| level.voltage).collect();
        voltages.push(problem.chip_voltage());
        voltages.sort_by(f64::total_cmp);
        voltages.dedup();
        let greatest_current = |block| {
            let at = |&voltage: &f64| Some(problem.block_power(block, voltage)? / voltage);
            voltages.iter().filter_map(at).fold(0.0, f64::max)
        };
        let total: f64 = (0..problem.design.blocks.len()).map(greatest_current).sum();
        let amperes_per_part = total * units.watts_per_power / PARTS;

        // A triangle peaks at twice its mean over its base, after half of that base.
        let peak = 2.0 / technology.switching_share;
        let rise = technology.switching_share * units.clock_period / 2.0;
        let sheet = technology.sheet_resistance * technology.pitch / technology.width;
        let pitch = technology.pad_pitch / units.micrometres_per_length;
        let mut known: Vec<(Vec<Point>, Arc<[Response; 2]>)> = Vec::new();
        let mut responses = Vec::new();
        for &voltage in &voltages {
            let pads = pads_of(&technology.pads, die, pitch, voltage);
            if known.iter().all(|(own, _)| *own != pads) {
                let response = |pad: f64, amperes| {
                    let pads = if pads.is_empty() { &NO_PAD } else { &pads[..] };
                    Response::new(&lattice, sheet, pads, pad, amperes)
                };
                let resistance = technology.pad_resistance;
                let impedance = resistance + technology.pad_inductance * 1e-9 / rise;
                let both = [
                    response(resistance, amperes_per_part)?,
                    response(impedance, peak * amperes_per_part)?,
                ];
                known.push((pads.clone(), Arc::new(both)));
            }
            responses.push(Arc::clone(&known.iter().find(|(own, _)| *own == pads)?.1));
        }
        Some(Self {
            voltages,
            responses,
            amperes_per_part,
            watts_per_power: units.watts_per_power,
            period: units.clock_period,
            noise_limit: technology.noise_limit,
        })
    }

    /// A supply is an index into these.
    pub fn voltages(&self) -> &[f64] {
        &self.voltages
    }

    /// The parts of current of a block that draws `power` from `supply`.
    pub fn parts(&self, supply: usize, power: f64) -> f32 {
        (power * self.watts_per_power / self.voltages[supply] / self.amperes_per_part) as f32
    }

    /// The worst static drop, in volts.
    pub fn drop(&self, supply: usize, demand: &Demand) -> f64 {
        let drops = self.responses[supply][0].to(demand);
        f64::from(
            drops
                .into_iter()
                .fold(0.0, |a, b| if b > a { b } else { a }),
        )
    }

    /// The sum of the bins' budgets, in farads.
    pub fn decap(&self, supply: usize, demand: &Demand) -> f64 {
        let noise = self.responses[supply][1].to(demand);
        let limit = self.noise_limit * self.voltages[supply];
        let charge = |parts| f64::from(parts) * self.amperes_per_part * self.period;
        (demand.0.into_iter().zip(noise))
            .map(|(parts, noise)| zhao_budget(charge(parts), f64::from(noise), limit))
            .sum()
    }
}

/// The decap that supplies the share of `charge` by which `noise` exceeds `limit` (Zhao, Roy and
/// Koh, 2002). It guarantees nothing.
pub fn zhao_budget(charge: f64, noise: f64, limit: f64) -> f64 {
    (1.0 - limit / noise.max(limit)) * charge / limit
}

impl Response {
    fn new(lattice: &Lattice, sheet: f64, pads: &[Point], pad: f64, amperes: f64) -> Option<Self> {
        let spacing = lattice.spacing();
        let network = Network {
            branches: (lattice.segments())
                .map(|(ends, axis)| Branch {
                    ends: ends.map(|crossing| crossing as u32),
                    conductance: spacing[1 - axis] / spacing[axis] / sheet,
                })
                .collect(),
            feeds: (pads.iter())
                .map(|&place| Feed {
                    node: lattice.nearest(place) as u32,
                    resistance: pad,
                    inductance: 0.0,
                })
                .collect(),
            capacitance: vec![0.0; lattice.crossings()],
        };
        let steady = network.steady().ok()?;
        let [width, height] = [lattice.die.width, lattice.die.height].map(|s| s / SIDE as f64);
        let bin = |bin: usize| Rect {
            x: (bin % SIDE) as f64 * width,
            y: (bin / SIDE) as f64 * height,
            width,
            height,
        };
        let middles: [usize; BINS] = std::array::from_fn(|at| lattice.nearest(bin(at).centre()));
        let response_to = |source| {
            let mut currents = vec![0.0; lattice.crossings()];
            for (crossing, part) in lattice.cut(bin(source)) {
                currents[crossing] = amperes * part.area() / (width * height);
            }
            let drops = steady.drops(currents);
            middles.map(|middle| drops[middle] as f32)
        };
        Some(Self((0..BINS).map(response_to).collect()))
    }

    fn to(&self, demand: &Demand) -> Field {
        let mut sum = [0.0; BINS];
        for (&parts, response) in demand.0.iter().zip(&self.0) {
            if parts != 0 {
                for (sum, volts) in sum.iter_mut().zip(response) {
                    *sum += parts as f32 * volts;
                }
            }
        }
        sum
    }
}
