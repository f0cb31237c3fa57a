//! Sizes the decap of all supplies at once, by adjoint gradients.
//!
//! Every node at every step of a scenario is a constraint: its drop is within the limit. The method
//! of multipliers turns them all into one smooth sum, whose gradient takes one adjoint run for each
//! scenario. Scenarios join in when they turn out to be among the worst.

use rayon::prelude::*;

use super::Testbench;
use super::descent::{descend, dot, level_holding};
use crate::circuit::{Simulator, Trace};
use crate::error::Result;

const MOST_ROUNDS: usize = 14;
const EVALUATIONS: usize = 20;
/// The penalty on the squared excess, with drops as shares of the limit and decap as a share of its
/// first total. It grows each round.
const FIRST_PENALTY: f64 = 32.0;
const PENALTY_GROWTH: f64 = 2.5;
const LAST_PENALTY: f64 = 4096.0;
/// The method nears its aim from the failing side, so it aims at this share of the limit.
const AIM: f64 = 0.999;
/// Sizing ends when a round changes the decap and the noise by less than this share.
const TOLERANCE: f64 = 0.005;
/// A share of the noise is worth about this many of the decap, so one penalty suits both aims.
const NOISE_WEIGHT: f64 = 4.0;
const MOST_SCENARIOS: usize = 8;

/// Room for decap, which the supplies share unless it lies in an island.
#[derive(Clone, Copy)]
pub struct Site {
    pub node: usize,
    /// The one supply that may use it, if there is only one.
    pub owner: Option<usize>,
    /// In farads; above 0, and perhaps infinite.
    pub capacity: f64,
    /// What a farad here counts for.
    pub price: f64,
}

/// The farads of each supply at each site.
pub type Sizes = Vec<Vec<f64>>;

#[derive(Clone, Copy)]
pub enum Aim {
    /// The least priced decap that keeps every drop within its limit.
    LeastDecap,
    /// The least worst drop, as a share of its limit, with at most so many farads.
    LeastNoise(f64),
}

/// The constraints of one supply in one scenario.
struct ActiveScenario {
    supply: usize,
    scenario: usize,
    /// The multipliers over the penalty, for each step and node. Empty while all are 0.
    shifts: Vec<f64>,
}

struct Sizer<'a> {
    testbenches: &'a [&'a Testbench<'a>],
    sites: &'a [Site],
    aim: Aim,
    /// The farads for which a variable's 1 stands. Variables go site by site, then supply by supply.
    unit: f64,
    penalty: f64,
    active_set: Vec<ActiveScenario>,
    /// For each supply, from a drop at the coarse step to the fine step's share of the limit.
    gains: Vec<f64>,
}

/// The result is close to the limit, on either side of it. `start` must hold some decap.
pub fn size(testbenches: &[&Testbench], sites: &[Site], aim: Aim, start: &Sizes) -> Result<Sizes> {
    let unit: f64 = start.iter().flatten().sum();
    let mut sizer = Sizer {
        testbenches,
        sites,
        aim,
        unit,
        penalty: FIRST_PENALTY,
        active_set: Vec::new(),
        gains: vec![0.0; testbenches.len()],
    };
    let mut point: Vec<f64> = (0..sites.len())
        .flat_map(|site| start.iter().map(move |sizes| sizes[site] / unit))
        .collect();
    sizer.project(&mut point);
    let mut earlier = [0.0; 2];
    for _ in 0..MOST_ROUNDS {
        let (noise, total) = (sizer.review_scenarios(&point)?, point.iter().sum::<f64>());
        let has_settled = match aim {
            Aim::LeastDecap => noise <= 1.0 && (total - earlier[1]).abs() <= TOLERANCE * total,
            Aim::LeastNoise(_) => (noise - earlier[0]).abs() <= TOLERANCE / NOISE_WEIGHT * noise,
        };
        if has_settled {
            break;
        }
        earlier = [noise, total];
        point = descend(
            point,
            EVALUATIONS,
            |p| sizer.project(p),
            |p| sizer.evaluate(p),
        )?;
        sizer.update_multipliers(&point)?;
    }
    let sizes = |supply| sizer.of(supply, &point).collect();
    Ok((0..testbenches.len()).map(sizes).collect())
}

impl Sizer<'_> {
    /// The supply's farads at each site.
    fn of(&self, supply: usize, point: &[f64]) -> impl Iterator<Item = f64> {
        let own = point.iter().skip(supply).step_by(self.testbenches.len());
        own.map(|size| size * self.unit)
    }

    fn decap(&self, supply: usize, point: &[f64]) -> Vec<f64> {
        let mut decap = self.testbenches[supply].no_decap();
        for (site, farads) in self.sites.iter().zip(self.of(supply, point)) {
            decap[site.node] += farads;
        }
        decap
    }

    /// Adds each supply's worst scenario to the active set, and measures how far off the coarse
    /// step is. Returns the worst drop as a share of its limit.
    fn review_scenarios(&mut self, point: &[f64]) -> Result<f64> {
        let review = |(supply, testbench): (usize, &&Testbench)| {
            let decap = self.decap(supply, point);
            let screened = testbench.screen(&decap)?;
            let worst = testbench.refine(&decap, &screened)?;
            let coarse = screened[worst.scenario].drop.max(f64::MIN_POSITIVE);
            Ok((worst.scenario, worst.drop / testbench.limit, coarse))
        };
        let reviews: Result<Vec<_>> = self
            .testbenches
            .par_iter()
            .enumerate()
            .map(review)
            .collect();
        let mut worst = 0.0_f64;
        for (supply, (scenario, noise, coarse)) in reviews?.into_iter().enumerate() {
            worst = worst.max(noise);
            self.gains[supply] = noise / coarse;
            let own = || {
                self.active_set
                    .iter()
                    .filter(|active| active.supply == supply)
            };
            if own().count() < MOST_SCENARIOS && own().all(|active| active.scenario != scenario) {
                self.active_set.push(ActiveScenario {
                    supply,
                    scenario,
                    shifts: Vec::new(),
                });
            }
        }
        Ok(worst)
    }

    /// Simulates the active scenarios, and gives `finish` each one's excess over the level at every
    /// step and node, with the means to differentiate. Also returns that level.
    fn simulate<T: Send>(
        &self,
        point: &[f64],
        finish: impl Fn(&ActiveScenario, &Simulator, &Trace, Trace) -> T + Sync,
    ) -> Result<(f64, Vec<T>)> {
        let run = |active: &ActiveScenario| {
            let testbench = self.testbenches[active.supply];
            let simulator =
                testbench.simulator(&self.decap(active.supply, point), testbench.coarse_step)?;
            let drops = simulator.record(&testbench.stimuli[active.scenario]);
            let mut shifted = drops.clone();
            let shifts = active.shifts.iter().chain(std::iter::repeat(&0.0));
            for (value, shift) in shifted.values.iter_mut().zip(shifts) {
                *value = *value * self.gains[active.supply] + shift;
            }
            Ok((simulator, drops, shifted))
        };
        let runs: Vec<_> = self.active_set.par_iter().map(run).collect::<Result<_>>()?;
        let level = match self.aim {
            Aim::LeastDecap => AIM,
            // The level is itself what is minimised, and this is where its derivative vanishes.
            Aim::LeastNoise(_) => {
                let all: Vec<&[f64]> = runs.iter().map(|run| &run.2.values[..]).collect();
                level_holding(&all.concat(), NOISE_WEIGHT / self.penalty)
            }
        };
        let results = (self.active_set.par_iter().zip(runs))
            .map(|(active, (simulator, drops, mut excess))| {
                (excess.values.iter_mut()).for_each(|value| *value = (*value - level).max(0.0));
                finish(active, &simulator, &drops, excess)
            })
            .collect();
        Ok((level, results))
    }

    /// The augmented Lagrangian and its gradient.
    fn evaluate(&self, point: &[f64]) -> Result<(f64, Vec<f64>)> {
        let (level, parts) = self.simulate(point, |active, simulator, drops, excess| {
            let squares = dot(&excess.values, &excess.values);
            (active.supply, squares, simulator.gradient(drops, &excess))
        })?;
        let supplies = self.testbenches.len();
        let (mut value, mut gradient) = match self.aim {
            Aim::LeastNoise(_) => (NOISE_WEIGHT * level, vec![0.0; point.len()]),
            Aim::LeastDecap => {
                let each = |site: &Site| std::iter::repeat_n(site.price, supplies);
                let prices: Vec<f64> = self.sites.iter().flat_map(each).collect();
                (dot(&prices, point), prices)
            }
        };
        for (supply, squares, by_node) in parts {
            value += self.penalty * squares / 2.0;
            let scale = self.penalty * self.gains[supply] * self.unit;
            for (site, slopes) in self.sites.iter().zip(gradient.chunks_mut(supplies)) {
                slopes[supply] += scale * by_node[site.node];
            }
        }
        Ok((value, gradient))
    }

    fn update_multipliers(&mut self, point: &[f64]) -> Result<()> {
        let (_, excesses) = self.simulate(point, |_, _, _, excess| excess.values)?;
        let penalty = LAST_PENALTY.min(PENALTY_GROWTH * self.penalty);
        for (active, excess) in self.active_set.iter_mut().zip(excesses) {
            active.shifts = excess.iter().map(|e| e * self.penalty / penalty).collect();
        }
        self.penalty = penalty;
        Ok(())
    }

    /// Onto the sizes that fit their sites and the total allowed.
    fn project(&self, point: &mut [f64]) {
        let supplies = self.testbenches.len();
        for (site, sizes) in self.sites.iter().zip(point.chunks_mut(supplies)) {
            for (supply, size) in sizes.iter_mut().enumerate() {
                if site.owner.is_some_and(|owner| owner != supply) {
                    *size = 0.0;
                }
            }
        }
        let floors: Vec<f64> = (self.sites.iter().zip(point.chunks(supplies)))
            .map(|(site, sizes)| match site.capacity.is_finite() {
                true => level_holding(sizes, site.capacity / self.unit),
                false => 0.0,
            })
            .collect();
        let lowered = |by: f64| {
            (floors.iter().zip(point.chunks(supplies))).flat_map(move |(floor, sizes)| {
                sizes
                    .iter()
                    .map(move |size| (size - floor.max(by)).max(0.0))
            })
        };
        let mut by = 0.0;
        if let Aim::LeastNoise(farads) = self.aim
            && lowered(0.0).sum::<f64>() > farads / self.unit
        {
            let mut too_little = 0.0;
            by = point.iter().copied().fold(0.0, f64::max);
            for _ in 0..f64::MANTISSA_DIGITS {
                let middle = by.midpoint(too_little);
                match lowered(middle).sum::<f64>() > farads / self.unit {
                    true => too_little = middle,
                    false => by = middle,
                }
            }
        }
        let projected: Vec<f64> = lowered(by).collect();
        point.copy_from_slice(&projected);
    }
}
