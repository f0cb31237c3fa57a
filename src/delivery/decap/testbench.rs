//! One supply under every scenario, ready to be simulated with any decap.

use super::scenarios::Scenario;
use crate::circuit::{Network, Simulator, Steady, Stimulus, Unsolvable};
use crate::delivery::Chip;
use crate::delivery::supply::Supply;
use crate::error::{Error, Result};
use crate::mesh::Mesh;

/// The first step tried is this share of the shortest pulse.
const FIRST_STEP: f64 = 1.0 / 16.0;
const MOST_HALVINGS: usize = 6;
/// The step is halved until that changes the peak by less than this share.
const TOLERANCE: f64 = 0.003;
/// A step serves for sizing and for screening if its peak is off by less than this share.
const COARSE_TOLERANCE: f64 = 0.02;
/// The most drops of one simulation that sizing may have to keep.
const MOST_SAMPLES: f64 = 5e7;

pub struct Testbench<'a> {
    pub supply: &'a Supply,
    /// In volts.
    pub limit: f64,
    pub network: Network,
    steady: Steady,
    /// One for each scenario.
    pub stimuli: Vec<Stimulus>,
    pub coarse_step: f64,
    pub fine_step: f64,
}

/// The greatest drop, and where and when it is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Peak {
    pub drop: f64,
    pub node: u32,
    pub time: f64,
    pub scenario: usize,
}

impl Peak {
    pub(super) fn of(simulator: &Simulator, stimulus: &Stimulus) -> Self {
        let mut peak = Self::default();
        simulator.watch(stimulus, |time, drops| {
            for (node, &drop) in (0..).zip(drops) {
                if drop > peak.drop {
                    (peak.drop, peak.node, peak.time) = (drop, node, time);
                }
            }
        });
        peak
    }

    fn worst(peaks: impl IntoIterator<Item = Self>) -> Self {
        let worse = |a: Self, b: Self| if b.drop > a.drop { b } else { a };
        peaks.into_iter().fold(Self::default(), worse)
    }
}

impl<'a> Testbench<'a> {
    pub(super) fn new(
        chip: &Chip,
        supply: &'a Supply,
        mesh: &Mesh,
        scenarios: &[Scenario],
    ) -> Result<Self> {
        let network = mesh.network(&supply.pads);
        let stimuli: Vec<Stimulus> = (scenarios.iter())
            .map(|scenario| scenario.stimulus(chip, supply, mesh))
            .collect();
        let mut pulse = chip.technology.switching_share * chip.units.clock_period;
        if scenarios.iter().any(Scenario::wakes) {
            pulse = pulse.min(chip.technology.wake_time * 1e-9);
        }
        let step = FIRST_STEP * pulse;
        let steps = stimuli
            .iter()
            .map(|s| s.duration / step)
            .fold(0.0, f64::max);
        if steps * network.nodes() as f64 > MOST_SAMPLES {
            let nodes = network.nodes();
            let error = Error::new(format!(
                "{nodes} nodes over {steps:.0} steps are too many to simulate"
            ));
            return Err(error.help(
                "check `pitch`, `cycles`, `switching_share` and `wake_time` in `[technology]`",
            ));
        }
        let mut testbench = Self {
            supply,
            limit: chip.technology.noise_limit * supply.voltage,
            steady: supply.factor(mesh, &network)?,
            network,
            stimuli,
            coarse_step: step,
            fine_step: step,
        };
        testbench.choose_steps()?;
        Ok(testbench)
    }

    /// Decap only slows the network down, so steps that suit the bare mesh suit any decap.
    fn choose_steps(&mut self) -> Result<()> {
        let bare = self.no_decap();
        let first = Peak::worst(self.screen(&bare)?);
        let mut tried = vec![(self.coarse_step, first.drop)];
        let mut converged = first.drop;
        for _ in 0..MOST_HALVINGS {
            self.fine_step /= 2.0;
            let finer = self.peak_in(&self.simulator(&bare, self.fine_step)?, first.scenario);
            tried.push((self.fine_step, finer.drop));
            let change = (finer.drop - std::mem::replace(&mut converged, finer.drop)).abs();
            if change <= TOLERANCE * converged {
                break;
            }
        }
        tried.retain(|(_, drop)| (drop - converged).abs() <= COARSE_TOLERANCE * converged);
        self.coarse_step = tried.first().map_or(self.fine_step, |&(step, _)| step);
        Ok(())
    }

    /// The same, but each pad has no inductance and `ohms` less.
    pub(super) fn with_pads_relieved(&self, ohms: f64) -> Result<Self> {
        let mut network = self.network.clone();
        for feed in &mut network.feeds {
            (feed.resistance, feed.inductance) = (feed.resistance - ohms, 0.0);
        }
        Ok(Self {
            steady: network.steady().map_err(|why| self.fault(why))?,
            network,
            stimuli: self.stimuli.clone(),
            ..*self
        })
    }

    pub fn no_decap(&self) -> Vec<f64> {
        vec![0.0; self.network.nodes()]
    }

    pub(super) fn simulator(&self, decap: &[f64], step: f64) -> Result<Simulator<'_>> {
        Simulator::new(&self.network, &self.steady, decap, step).map_err(|why| self.fault(why))
    }

    fn fault(&self, why: Unsolvable) -> Error {
        let voltage = self.supply.voltage;
        Error::new(format!("the {voltage:?} V mesh cannot be simulated: {why}"))
    }

    /// The worst drop that mean currents cause. No decap lowers it.
    pub fn static_drop(&self) -> f64 {
        let nodes = self.network.nodes();
        let at_start = |stimulus: &Stimulus| self.steady.drops(stimulus.currents(0.0, nodes));
        self.stimuli.iter().flat_map(at_start).fold(0.0, f64::max)
    }

    fn peak_in(&self, simulator: &Simulator, scenario: usize) -> Peak {
        Peak {
            scenario,
            ..Peak::of(simulator, &self.stimuli[scenario])
        }
    }

    /// Each scenario's peak at the coarse step.
    pub(super) fn screen(&self, decap: &[f64]) -> Result<Vec<Peak>> {
        let simulator = self.simulator(decap, self.coarse_step)?;
        let scenarios = 0..self.stimuli.len();
        Ok(scenarios
            .map(|index| self.peak_in(&simulator, index))
            .collect())
    }

    /// The worst peak at the fine step, among the scenarios that screening leaves in question.
    pub(super) fn refine(&self, decap: &[f64], screened: &[Peak]) -> Result<Peak> {
        let bar = Peak::worst(screened.iter().copied()).drop * (1.0 - 2.0 * COARSE_TOLERANCE);
        let simulator = self.simulator(decap, self.fine_step)?;
        let close = screened.iter().filter(|peak| peak.drop >= bar);
        Ok(Peak::worst(
            close.map(|peak| self.peak_in(&simulator, peak.scenario)),
        ))
    }

    /// The worst drop with `decap` farads at each node. Every verdict comes from here.
    pub fn peak(&self, decap: &[f64]) -> Result<Peak> {
        self.refine(decap, &self.screen(decap)?)
    }

    /// Each node's worst drop over all scenarios.
    pub fn noise_map(&self, decap: &[f64]) -> Result<Vec<f64>> {
        let simulator = self.simulator(decap, self.coarse_step)?;
        let mut worst = self.no_decap();
        for stimulus in &self.stimuli {
            simulator.watch(stimulus, |_, drops| {
                for (worst, &drop) in worst.iter_mut().zip(drops) {
                    *worst = worst.max(drop);
                }
            });
        }
        Ok(worst)
    }
}
