//! IR drop and decap from precomputed responses of a coarse mesh: cheap enough for every move.
//!
//! The die is cut into bins. The mesh is solved once for an ampere in each, and any floorplan's
//! drops are then a sum of those responses. Blockages and level shifters are left out, and every
//! supply is taken to have all the bumps of an array.

use std::sync::{Arc, OnceLock};

use super::bins::{BINS, Demand, Field, SIDE, Slopes};
use super::{Lattice, pads_of};
use crate::circuit::{Branch, Feed, Network, Steady};
use crate::model::{Point, Problem, Rect, Size};

/// The mesh that stands in for the real one has this many gaps along each side.
const GAPS: usize = 2 * SIDE;
/// The greatest current that the blocks can draw together is this many parts.
const PARTS: f64 = (1 << 26) as f64;
/// A free outline is taken to be a square with this much whitespace.
const ASSUMED_WHITESPACE: f64 = 0.05;
/// A supply without pads is priced as if it had one, in a corner.
const NO_PAD: [Point; 1] = [Point { x: 0.0, y: 0.0 }];

/// The volts that a demand causes in the middle of each bin.
struct Response {
    lattice: Lattice,
    steady: Steady,
    amperes_per_part: f64,
    /// For one part of current in each bin.
    table: OnceLock<Vec<Field>>,
}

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
        voltages.push(problem.nominal_voltage());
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
                    Response::new(lattice, sheet, pads, pad, amperes)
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

    /// [`drop`](Self::drop) and [`decap`](Self::decap) without their tables: quicker if asked once.
    pub fn solve(&self, supply: usize, demand: &Demand) -> (f64, f64) {
        let [drops, noise] = (self.responses[supply].each_ref()).map(|own| own.solve(demand));
        (
            drops[highest(&drops)].into(),
            self.budgets(supply, demand, noise),
        )
    }

    /// The worst static drop, in volts.
    pub fn drop(&self, supply: usize, demand: &Demand) -> f64 {
        let drops = self.responses[supply][0].to(demand);
        f64::from(drops[highest(&drops)])
    }

    /// The gradient of [`drop`](Self::drop).
    pub fn drop_slopes(&self, supply: usize, demand: &Demand) -> Slopes {
        let response = &self.responses[supply][0];
        let worst = highest(&response.to(demand));
        Slopes(std::array::from_fn(|source| {
            response.table()[source][worst]
        }))
    }

    /// The sum of the bins' budgets, in farads.
    pub fn decap(&self, supply: usize, demand: &Demand) -> f64 {
        self.budgets(supply, demand, self.responses[supply][1].to(demand))
    }

    fn budgets(&self, supply: usize, demand: &Demand, noise: Field) -> f64 {
        let limit = self.noise_limit * self.voltages[supply];
        let charge = |parts| f64::from(parts) * self.amperes_per_part * self.period;
        (demand.0.into_iter().zip(noise))
            .map(|(parts, noise)| zhao_budget(charge(parts), f64::from(noise), limit))
            .sum()
    }

    /// The gradient of [`decap`](Self::decap): a bin's current needs its own budget, and adds to
    /// the noise of all others.
    pub fn decap_slopes(&self, supply: usize, demand: &Demand) -> Slopes {
        let response = &self.responses[supply][1];
        let noise = response.to(demand).map(f64::from);
        let limit = self.noise_limit * self.voltages[supply];
        let charge = self.amperes_per_part * self.period;
        let by_noise: [f64; BINS] = std::array::from_fn(|bin| match noise[bin] > limit {
            true => f64::from(demand.0[bin]) * charge / (noise[bin] * noise[bin]),
            false => 0.0,
        });
        Slopes(std::array::from_fn(|source| {
            let others = response.table()[source].iter().zip(&by_noise);
            let others: f64 = others.map(|(&volts, slope)| f64::from(volts) * slope).sum();
            (zhao_budget(charge, noise[source], limit) + others) as f32
        }))
    }
}

fn highest(field: &Field) -> usize {
    let mut best = (0, field[0]);
    for (bin, &value) in field.iter().enumerate() {
        if value > best.1 {
            best = (bin, value);
        }
    }
    best.0
}

/// The decap that supplies the share of `charge` by which `noise` exceeds `limit` (Zhao, Roy and
/// Koh, 2002). It guarantees nothing.
pub fn zhao_budget(charge: f64, noise: f64, limit: f64) -> f64 {
    (1.0 - limit / noise.max(limit)) * charge / limit
}

impl Response {
    fn new(lattice: Lattice, sheet: f64, pads: &[Point], pad: f64, amperes: f64) -> Option<Self> {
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
        Some(Self {
            lattice,
            steady: network.steady().ok()?,
            amperes_per_part: amperes,
            table: OnceLock::new(),
        })
    }

    fn solve(&self, demand: &Demand) -> Field {
        let lattice = &self.lattice;
        let [width, height] = [lattice.die.width, lattice.die.height].map(|s| s / SIDE as f64);
        let bin = |bin: usize| Rect {
            x: (bin % SIDE) as f64 * width,
            y: (bin / SIDE) as f64 * height,
            width,
            height,
        };
        let mut currents = vec![0.0; lattice.crossings()];
        for (source, parts) in demand.0.into_iter().enumerate().filter(|bin| bin.1 != 0) {
            let density = f64::from(parts) * self.amperes_per_part / (width * height);
            for (crossing, part) in lattice.cut(bin(source)) {
                currents[crossing] += density * part.area();
            }
        }
        let drops = self.steady.drops(currents);
        std::array::from_fn(|at| drops[lattice.nearest(bin(at).centre())] as f32)
    }

    fn table(&self) -> &[Field] {
        let one_part_in = |source| Demand(std::array::from_fn(|bin| i32::from(bin == source)));
        (self.table).get_or_init(|| (0..BINS).map(|bin| self.solve(&one_part_in(bin))).collect())
    }

    /// What [`solve`](Self::solve) gives, as a sum over the table.
    fn to(&self, demand: &Demand) -> Field {
        // Half of the sums fit in a processor's registers.
        const HALF: usize = BINS / 2;
        let mut sums = [0.0; BINS];
        for (half, sums) in sums.as_chunks_mut::<HALF>().0.iter_mut().enumerate() {
            let mut own = [0.0; HALF];
            for (&parts, response) in demand.0.iter().zip(self.table()) {
                if parts != 0 {
                    for (sum, volts) in own.iter_mut().zip(&response.as_chunks::<HALF>().0[half]) {
                        *sum += parts as f32 * volts;
                    }
                }
            }
            *sums = own;
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::result::testing::example;

    #[test]
    fn slopes_agree_with_finite_differences() {
        let estimator = Estimator::new(&example().0).unwrap();
        let mut demand = Demand::NONE;
        demand.add([0.1, 0.2], [0.63, 0.57], PARTS as f32);
        let step = PARTS / 4096.0;
        for bin in [0, 23, 34, 55, 87] {
            let mut more = demand;
            more.0[bin] += step as i32;
            let drop = estimator.drop(0, &more) - estimator.drop(0, &demand);
            let decap = estimator.decap(0, &more) - estimator.decap(0, &demand);
            let middle = [bin % SIDE, bin / SIDE].map(|at| (at as f32 + 0.5) / SIDE as f32);
            for (change, slopes) in [
                (drop, estimator.drop_slopes(0, &demand)),
                (decap, estimator.decap_slopes(0, &demand)),
            ] {
                let ratio = f64::from(slopes.at(middle)) * step / change;
                assert!((ratio - 1.0).abs() < 0.1, "{bin}: {ratio}");
            }
        }
    }
}
