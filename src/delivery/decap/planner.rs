//! From a chip to placed decaps, and to the verdict of a simulation of exactly those.

use rayon::prelude::*;

use super::budgets::Budgets;
use super::scaling::{PRECISION, least_passing};
use super::scenarios::{Activity, Scenario, scenarios};
use super::sizing::{Aim, Site, Sizes, size};
use super::whitespace::{Placed, Whitespace};
use super::{Cause, Peak, Testbench};
use crate::delivery::Chip;
use crate::error::Result;
use crate::floorplan::Decap;
use crate::mesh::Mesh;

/// Sizing leaves tiny amounts. Those below this share of a supply's decap are not placed.
const NEGLIGIBLE_SHARE: f64 = 1e-4;
/// When whitespace is short, what a farad in it counts for against one that is missing.
const WHITESPACE_PRICE: f64 = 0.02;

#[derive(Clone, Copy)]
pub enum Goal {
    LeastDecap,
    /// With this area of decap, in the design's unit.
    LeastNoise(f64),
}

pub struct Outcome<'a> {
    pub mesh: Mesh,
    pub scenarios: Vec<String>,
    pub supplies: Vec<SupplyOutcome<'a>>,
    /// The farads that the whitespace can hold.
    pub room: f64,
    /// The farads with which filling all whitespace evenly passes, if it does.
    pub uniform: Option<f64>,
    /// The farads with which Zhao's budgets pass once they are scaled, if they do.
    pub zhao: Option<f64>,
}

pub struct SupplyOutcome<'a> {
    pub testbench: Testbench<'a>,
    pub before: Peak,
    pub after: Peak,
    pub placed: Placed,
    /// The farads that have room, but would raise the noise unless the missing ones came too.
    pub withheld: f64,
    /// The farads at each node that have no room, and with which the supply is known to pass.
    pub missing: Option<Vec<f64>>,
    /// If the supply fails, with the drop that shows it.
    pub cause: Option<(Cause, f64)>,
}

impl SupplyOutcome<'_> {
    pub fn passes(&self) -> bool {
        self.after.drop <= self.testbench.limit
    }

    fn remove_decap(&mut self) {
        self.placed = Placed::nothing(&self.testbench);
        self.after = self.before;
    }
}

impl Placed {
    fn nothing(testbench: &Testbench) -> Self {
        Self {
            decaps: Vec::new(),
            farads: testbench.no_decap(),
        }
    }
}

/// One supply's decap.
#[derive(Clone)]
struct Choice {
    placed: Placed,
    missing: Option<Vec<f64>>,
}

/// `activity` takes the place of the seeded patterns.
pub fn plan<'a>(chip: &'a Chip, goal: Goal, activity: Option<&Activity>) -> Result<Outcome<'a>> {
    let mut outcome = Outcome::bare(chip, &scenarios(chip, activity)?)?;
    outcome.place_decap(chip, goal, 0.0)?;
    outcome.conclude(chip)
}

impl<'a> Outcome<'a> {
    pub fn decaps(&self) -> Vec<Decap> {
        let each = self.supplies.iter().map(|supply| &supply.placed.decaps);
        each.flatten().cloned().collect()
    }

    pub(super) fn bare(chip: &'a Chip, scenarios: &[Scenario]) -> Result<Self> {
        let mesh = chip.mesh(chip.technology.pitch)?;
        let bare = |supply| {
            let testbench = Testbench::new(chip, supply, &mesh, scenarios)?;
            let before = testbench.peak(&testbench.no_decap())?;
            Ok(SupplyOutcome {
                before,
                after: before,
                placed: Placed::nothing(&testbench),
                withheld: 0.0,
                missing: None,
                cause: None,
                testbench,
            })
        };
        // Collected in two steps, so that the error is the first supply's at any thread count.
        let supplies: Vec<Result<_>> = chip.supplies.par_iter().map(bare).collect();
        Ok(Self {
            supplies: supplies.into_iter().collect::<Result<_>>()?,
            scenarios: scenarios.iter().map(|own| own.name.clone()).collect(),
            mesh,
            room: 0.0,
            uniform: None,
            zhao: None,
        })
    }

    pub(super) fn add_scenarios(&mut self, chip: &Chip, scenarios: &[Scenario]) -> Result<()> {
        (self.scenarios).extend(scenarios.iter().map(|own| own.name.clone()));
        for supply in &mut self.supplies {
            let testbench = &mut supply.testbench;
            let stimulus = |own: &Scenario| own.stimulus(chip, testbench.supply, &self.mesh);
            testbench.stimuli.extend(scenarios.iter().map(stimulus));
            supply.before = testbench.peak(&testbench.no_decap())?;
            supply.after = testbench.peak(&supply.placed.farads)?;
        }
        Ok(())
    }

    /// Replaces all decap. A supply that needs any is held `margin` below its limit, as a share.
    pub(super) fn place_decap(&mut self, chip: &Chip, goal: Goal, margin: f64) -> Result<()> {
        for supply in &mut self.supplies {
            supply.remove_decap();
            supply.missing = None;
        }
        let is_curable = |own: &SupplyOutcome| own.testbench.static_drop() < own.testbench.limit;
        let can_pass = self.supplies.iter().all(is_curable);
        let mut sized: Vec<&mut SupplyOutcome> = (self.supplies.iter_mut())
            .filter(|supply| match goal {
                Goal::LeastDecap => !supply.passes() && is_curable(supply),
                Goal::LeastNoise(_) => supply.before.drop > 0.0,
            })
            .collect();
        let limits = Vec::from_iter(sized.iter().map(|supply| supply.testbench.limit));
        for supply in &mut sized {
            supply.testbench.limit *= 1.0 - margin;
        }
        let whitespace = Whitespace::new(chip, &self.mesh);
        let planner = Planner {
            testbenches: sized.iter().map(|supply| &supply.testbench).collect(),
            capacities: whitespace.capacities(),
            whitespace,
        };
        self.room = planner.capacities.iter().sum();
        let (choices, baselines) = match goal {
            Goal::LeastDecap => planner.least_decap(chip, &self.mesh)?,
            Goal::LeastNoise(area) => {
                let farads = area * chip.problem.decap_per_area();
                (planner.least_noise(farads)?, [None; 2])
            }
        };
        for (supply, limit) in sized.iter_mut().zip(limits) {
            supply.testbench.limit = limit;
        }
        for (supply, Choice { placed, missing }) in sized.iter_mut().zip(choices) {
            supply.after = supply.testbench.peak(&placed.farads)?;
            supply.missing = missing.filter(|_| !supply.passes());
            supply.placed = placed;
        }
        [self.uniform, self.zhao] = baselines.map(|farads| farads.filter(|_| can_pass));
        Ok(())
    }

    /// Takes back the decap that does harm, and finds out why supplies fail. Too little decap can
    /// tune the package's resonance to the clock.
    pub(super) fn conclude(mut self, chip: &Chip) -> Result<Self> {
        for supply in &mut self.supplies {
            if supply.after.drop >= supply.before.drop {
                supply.withheld = supply.placed.farads.iter().sum();
                supply.remove_decap();
            }
            if !supply.passes() {
                let (decap, ohms) = (&supply.placed.farads, chip.technology.pad_resistance);
                supply.cause = Some(Cause::find(&supply.testbench, decap, ohms)?);
            }
        }
        Ok(self)
    }
}

struct Planner<'a> {
    /// The supplies that get decap.
    testbenches: Vec<&'a Testbench<'a>>,
    whitespace: Whitespace,
    /// Of the whitespace, at each node.
    capacities: Vec<f64>,
}

impl Planner<'_> {
    /// Also returns the farads with which uniform filling and Zhao's budgets pass.
    fn least_decap(&self, chip: &Chip, mesh: &Mesh) -> Result<(Vec<Choice>, [Option<f64>; 2])> {
        let budgets: Vec<Budgets> = (self.testbenches.iter())
            .map(|testbench| Budgets::new(chip, mesh, testbench, &self.room_for(testbench)))
            .collect::<Result<_>>()?;
        let guesses: Vec<f64> = budgets.iter().map(Budgets::total).collect();
        let uniform = self.scale_each(&guesses, |_, total, room| evenly(total, room))?;
        let zhao = self.scale_each(&guesses, |s, total, room| budgets[s].spread(total, room))?;
        let baselines = [&uniform, &zhao].map(|placed| placed.as_deref().map(farads_in));
        if self.testbenches.is_empty() {
            return Ok((Vec::new(), baselines));
        }

        let start: Sizes = match zhao.as_ref().or(uniform.as_ref()) {
            Some(placed) => placed.iter().map(|own| own.farads.clone()).collect(),
            None => (budgets.iter())
                .map(|budgets| budgets.spread(budgets.total(), &self.capacities))
                .collect(),
        };
        let is_promising = zhao.is_some() || uniform.is_some() || self.each_passes_alone()?;
        let sized = match is_promising && start.iter().flatten().any(|&farads| farads > 0.0) {
            true => self.size_within_whitespace(&start)?,
            false => None,
        };
        let least = ([sized, zhao, uniform].into_iter().flatten())
            .min_by(|a, b| farads_in(a).total_cmp(&farads_in(b)));
        let choices = match least {
            Some(placed) => placed.into_iter().map(Choice::complete).collect(),
            None => self.size_beyond_whitespace(&start, chip.units.clock_period)?,
        };
        Ok((choices, baselines))
    }

    /// Whether each supply would pass if it had all the whitespace.
    fn each_passes_alone(&self) -> Result<bool> {
        for testbench in &self.testbenches {
            if testbench.peak(&self.room_for(testbench))?.drop > testbench.limit {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn size_within_whitespace(&self, start: &Sizes) -> Result<Option<Vec<Placed>>> {
        let sizes = self.size(Aim::LeastDecap, start)?;
        let totals: Vec<f64> = sizes.iter().map(|own| own.iter().sum()).collect();
        self.scale_each(&totals, |supply, total, room| {
            // Growing must leave the later supplies what they were given.
            let promised =
                |node: usize| sizes[supply + 1..].iter().map(|own| own[node]).sum::<f64>();
            let open = |node: usize| (room[node] - promised(node)).max(0.0);
            let scale = total / totals[supply].max(f64::MIN_POSITIVE);
            let scaled: Vec<f64> = (sizes[supply].iter().enumerate())
                .map(|(node, size)| (size * scale).min(open(node)))
                .collect();
            // What the chosen sites cannot take is spread over the others.
            let spare: Vec<f64> = (0..room.len())
                .map(|node| open(node) - scaled[node])
                .collect();
            let surplus = (total - scaled.iter().sum::<f64>()).min(spare.iter().sum());
            let spilt = evenly(surplus.max(0.0), &spare);
            scaled.iter().zip(spilt).map(|(a, b)| a + b).collect()
        })
    }

    /// Makes the best of the whitespace, and finds the least decap elsewhere that would then do.
    fn size_beyond_whitespace(&self, start: &Sizes, period: f64) -> Result<Vec<Choice>> {
        let (mut sites, nodes) = (self.sites(WHITESPACE_PRICE), self.capacities.len());
        let real = sites.len();
        let start: Sizes = (start.iter().zip(&self.testbenches))
            .map(|(start, testbench)| {
                let guess = testbench.supply.current() * period / testbench.limit / 4.0;
                let elsewhere = std::iter::repeat_n(guess / nodes as f64, nodes);
                let within = sites.iter().map(|site| start[site.node]);
                within.chain(elsewhere).collect()
            })
            .collect();
        sites.extend((0..nodes).map(|node| Site {
            node,
            owner: None,
            capacity: f64::INFINITY,
            price: 1.0,
        }));
        let sizes = size(&self.testbenches, &sites, Aim::LeastDecap, &start)?;

        let mut whitespace = self.whitespace.clone();
        let mut choices = Vec::new();
        for (testbench, sizes) in self.testbenches.iter().zip(sizes) {
            let within = self.by_node(&sites[..real], &sizes);
            let placed = whitespace.fill(testbench.supply.voltage, &within);
            let mut shape = self.by_node(&sites[real..], &sizes[real..]);
            if shape.iter().all(|&farads| farads == 0.0) {
                shape[testbench.peak(&placed.farads)?.node as usize] =
                    NEGLIGIBLE_SHARE * start[0].iter().sum::<f64>();
            }
            let guess: f64 = shape.iter().sum();
            let missing = least_passing(testbench, guess, |total| {
                let extra = evenly(total, &shape);
                let all = placed.farads.iter().zip(&extra).map(|(a, b)| a + b);
                (all.collect(), extra)
            })?;
            choices.push(Choice { placed, missing });
        }
        Ok(choices)
    }

    fn least_noise(&self, farads: f64) -> Result<Vec<Choice>> {
        let total = farads.min(self.capacities.iter().sum());
        if total <= 0.0 || self.testbenches.is_empty() {
            return Ok(Vec::new());
        }
        let share = evenly(total / self.testbenches.len() as f64, &self.capacities);
        let sizes = self.size(Aim::LeastNoise(total), &vec![share; self.testbenches.len()])?;
        // Rounding up to the least decap must not overdraw the area.
        let mut allowed = 1.0;
        loop {
            let mut whitespace = self.whitespace.clone();
            let fill = |(testbench, own): (&&Testbench, &Vec<f64>)| {
                let wanted: Vec<f64> = own.iter().map(|size| allowed * size).collect();
                whitespace.fill(testbench.supply.voltage, &wanted)
            };
            let placed: Vec<Placed> = self.testbenches.iter().zip(&sizes).map(fill).collect();
            if farads_in(&placed) <= farads {
                return Ok(placed.into_iter().map(Choice::complete).collect());
            }
            allowed *= (farads / farads_in(&placed)).min(1.0 - PRECISION);
        }
    }

    /// Sizes within the whitespace. Both `start` and the result go by node.
    fn size(&self, aim: Aim, start: &Sizes) -> Result<Sizes> {
        let sites = self.sites(1.0);
        let by_site = |own: &Vec<f64>| sites.iter().map(|site| own[site.node]).collect();
        let sizes = size(
            &self.testbenches,
            &sites,
            aim,
            &start.iter().map(by_site).collect(),
        )?;
        Ok(sizes.iter().map(|own| self.by_node(&sites, own)).collect())
    }

    fn room_for(&self, testbench: &Testbench) -> Vec<f64> {
        self.whitespace.capacities_for(testbench.supply.voltage)
    }

    fn sites(&self, price: f64) -> Vec<Site> {
        let owners = std::iter::once(None).chain((0..self.testbenches.len()).map(Some));
        let of_owner = |owner: Option<usize>| {
            let voltage = owner.map(|supply| self.testbenches[supply].supply.voltage);
            let capacities = self
                .whitespace
                .capacities_in(voltage)
                .into_iter()
                .enumerate();
            capacities.map(move |(node, capacity)| Site {
                node,
                owner,
                capacity,
                price,
            })
        };
        owners
            .flat_map(of_owner)
            .filter(|site| site.capacity > 0.0)
            .collect()
    }

    fn by_node(&self, sites: &[Site], sizes: &[f64]) -> Vec<f64> {
        let negligible = NEGLIGIBLE_SHARE * sizes[..sites.len()].iter().sum::<f64>();
        let mut farads = vec![0.0; self.capacities.len()];
        for (site, &size) in sites.iter().zip(sizes) {
            if size > negligible.min(site.capacity / 2.0) {
                farads[site.node] += size;
            }
        }
        farads
    }

    /// Gives each supply in turn the least of its shape that passes, if every supply has one.
    /// `shape` takes the supply, its farads in all, and the room that is left at each node.
    fn scale_each(
        &self,
        guesses: &[f64],
        shape: impl Fn(usize, f64, &[f64]) -> Vec<f64>,
    ) -> Result<Option<Vec<Placed>>> {
        let mut whitespace = self.whitespace.clone();
        let mut all = Vec::new();
        for (supply, (testbench, &guess)) in self.testbenches.iter().zip(guesses).enumerate() {
            let room = whitespace.capacities_for(testbench.supply.voltage);
            let found = least_passing(testbench, guess, |total| {
                let mut rest = whitespace.clone();
                let placed = rest.fill(testbench.supply.voltage, &shape(supply, total, &room));
                (placed.farads.clone(), (placed, rest))
            })?;
            let Some((placed, rest)) = found else {
                return Ok(None);
            };
            whitespace = rest;
            all.push(placed);
        }
        Ok(Some(all))
    }
}

impl Choice {
    fn complete(placed: Placed) -> Self {
        Self {
            placed,
            missing: None,
        }
    }
}

fn farads_in(placed: &[Placed]) -> f64 {
    (placed.iter().flat_map(|own| &own.farads)).fold(0.0, |sum, farads| sum + farads)
}

/// `total`, in proportion to `weights`.
fn evenly(total: f64, weights: &[f64]) -> Vec<f64> {
    let sum = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    weights.iter().map(|weight| weight / sum * total).collect()
}
