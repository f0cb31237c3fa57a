//! Sizing against the worst currents that the variation allows.
//!
//! The worst case depends on the decap, so searching and sizing take turns, and every case that was
//! found stays among the scenarios.

use rayon::prelude::*;

use super::planner::{Goal, Outcome, SupplyOutcome};
use super::scenarios::{Activity, Scenario, scenarios};
use super::variation::{Currents, Variation};
use super::{Peak, Testbench};
use crate::circuit::{Load, Simulator, Stimulus, Waveform};
use crate::delivery::Chip;
use crate::error::Result;
use crate::mesh::Mesh;

/// In each round, sizing stays this share below the limit. The least decap just passes the known
/// cases, and without a margin would fail each next one by a hair.
const MARGINS: [f64; 4] = [0.005, 0.01, 0.02, 0.04];
/// A case that is worse than the known ones by less than this share starts no new round.
const TOLERANCE: f64 = 0.01;
/// The search climbs from this many places, for at most so many steps.
const STARTS: usize = 4;
const MOST_STEPS: usize = 4;

pub fn plan_for_worst_case<'a>(
    chip: &'a Chip,
    goal: Goal,
    activity: Option<&Activity>,
    variation: Variation,
) -> Result<Outcome<'a>> {
    let currents = Currents::new(chip, activity, variation);
    let mut outcome = Outcome::bare(chip, &scenarios(chip, activity)?)?;
    add_worst_cases(chip, &currents, &mut outcome, 1)?;
    for (margin, round) in MARGINS.into_iter().zip(2..) {
        outcome.place_decap(chip, goal, margin)?;
        let known = Vec::from_iter(outcome.supplies.iter().map(|supply| supply.after.drop));
        add_worst_cases(chip, &currents, &mut outcome, round)?;
        let holds = |(supply, known): (&SupplyOutcome, f64)| match goal {
            Goal::LeastDecap if known <= supply.testbench.limit => supply.passes(),
            _ => supply.after.drop <= known * (1.0 + TOLERANCE),
        };
        if outcome.supplies.iter().zip(known).all(holds) {
            break;
        }
    }
    outcome.conclude(chip)
}

/// Adds each supply's worst case under its present decap, if that is worse than the known ones.
fn add_worst_cases(
    chip: &Chip,
    currents: &Currents,
    outcome: &mut Outcome,
    round: usize,
) -> Result<()> {
    let search =
        |supply: &SupplyOutcome| {
            let search = Search::new(
                chip,
                &outcome.mesh,
                &supply.testbench,
                &supply.placed.farads,
            )?;
            let (drop, cycles) = search.worst(currents, &supply.placed.farads)?;
            let name = format!(
                "worst case {round} of {:?} V",
                supply.testbench.supply.voltage
            );
            Ok((drop > (1.0 - TOLERANCE) * supply.after.drop)
                .then(|| currents.scenario(&name, cycles)))
        };
    let found: Vec<Result<_>> = outcome.supplies.par_iter().map(search).collect();
    let found: Vec<Option<Scenario>> = found.into_iter().collect::<Result<_>>()?;
    outcome.add_scenarios(chip, &Vec::from_iter(found.into_iter().flatten()))
}

pub(super) struct Search<'a> {
    chip: &'a Chip<'a>,
    mesh: &'a Mesh,
    testbench: &'a Testbench<'a>,
    simulator: Simulator<'a>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        chip: &'a Chip,
        mesh: &'a Mesh,
        testbench: &'a Testbench,
        decap: &[f64],
    ) -> Result<Self> {
        Ok(Self {
            simulator: testbench.simulator(decap, testbench.coarse_step)?,
            chip,
            mesh,
            testbench,
        })
    }

    /// The greatest drop that was found, with its activities. The worst activities for one place
    /// and time may peak at another, for which others are worse still.
    pub(super) fn worst(&self, currents: &Currents, decap: &[f64]) -> Result<(f64, Activity)> {
        let mut peaks = self.testbench.screen(decap)?;
        peaks.sort_by(|a, b| b.drop.total_cmp(&a.drop));
        let mut nodes = std::collections::HashSet::new();
        peaks.retain(|peak| nodes.insert(peak.node));
        let period = self.chip.units.clock_period;
        // The first cycle may ring the most, and the last has the most cycles that bear on it.
        let starts = peaks.iter().take(STARTS).flat_map(|peak| {
            [0, currents.cycles - 1].map(|cycle| Peak {
                time: peak.time % period + cycle as f64 * period,
                drop: 0.0,
                ..*peak
            })
        });
        let mut worst = (
            0.0,
            currents.worst(&self.slopes(Peak::default(), currents.cycles)),
        );
        for mut at in starts {
            for _ in 0..MOST_STEPS {
                let cycles = currents.worst(&self.slopes(at, currents.cycles));
                let peak = self.peak(&currents.scenario("", cycles.clone()));
                if peak.drop > worst.0 {
                    worst = (peak.drop, cycles);
                }
                if peak.drop <= at.drop {
                    break;
                }
                at = peak;
            }
        }
        Ok(worst)
    }

    pub(super) fn peak(&self, scenario: &Scenario) -> Peak {
        Peak::of(&self.simulator, &self.stimulus(scenario))
    }

    fn stimulus(&self, scenario: &Scenario) -> Stimulus {
        scenario.stimulus(self.chip, self.testbench.supply, self.mesh)
    }

    /// The derivative of the drop at one place and time by each block's activity in each cycle.
    /// The network is reciprocal, so one impulse at that place gives them all.
    fn slopes(&self, at: Peak, cycles: usize) -> Vec<f64> {
        let (blocks, step) = (self.chip.floorplan.blocks.len(), self.testbench.coarse_step);
        let pulses = Scenario::new("", vec![0.0; blocks], vec![vec![1.0; blocks]; cycles]);
        let loads = self.stimulus(&pulses).loads;
        let mut current = Waveform::starting_at(0.0);
        current.pulse(0.0, 2.0 * step, step);
        let impulse = Stimulus {
            loads: vec![Load {
                taps: vec![(at.node, 1.0)],
                current,
            }],
            duration: at.time,
        };
        let mut slopes = vec![0.0; cycles * blocks];
        self.simulator.watch(&impulse, |delay, drops| {
            let time = at.time - (delay - step);
            let cycle = ((time / self.chip.units.clock_period) as usize).min(cycles - 1);
            for (load, consumer) in loads.iter().zip(self.testbench.supply.drawing()) {
                let taps = load.taps.iter();
                let ohms: f64 = taps
                    .map(|&(node, share)| share * drops[node as usize])
                    .sum();
                slopes[cycle * blocks + consumer.block] += ohms * load.current.at(time);
            }
        });
        slopes
    }
}
