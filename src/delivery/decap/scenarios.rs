//! The situations that the decap must cover: activity patterns, sleep, and waking up.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::circuit::{Load, Stimulus, Waveform};
use crate::delivery::Chip;
use crate::delivery::supply::{Consumer, Supply};
use crate::error::{Error, Result};
use crate::mesh::Mesh;

/// The share of a cycle in which the mean current that starts a scenario dies away.
const LEAD_IN: f64 = 1.0 / 64.0;
const MOST_CHARGING_CYCLES: usize = 256;

/// For each cycle, each block's charge as a multiple of its mean.
pub type Activity = Vec<Vec<f64>>;

pub struct Scenario {
    pub name: String,
    /// The activity whose mean currents have been flowing before the first cycle.
    before: Vec<f64>,
    cycles: Activity,
    /// The blocks that are switched on in the first cycle.
    waking: Vec<usize>,
}

/// `given` takes the place of steady and seeded activity.
pub fn scenarios(chip: &Chip, given: Option<&Activity>) -> Result<Vec<Scenario>> {
    let mut all = match given {
        Some(trace) => windows(trace, chip.technology.cycles),
        None => patterns(chip),
    };
    all.extend(sleep_modes(chip)?);
    Ok(all)
}

fn patterns(chip: &Chip) -> Vec<Scenario> {
    let (technology, blocks) = (chip.technology, chip.floorplan.blocks.len());
    let scenario = |name, activity: &mut dyn FnMut() -> f64| Scenario {
        name,
        before: vec![1.0; blocks],
        cycles: (0..technology.cycles)
            .map(|_| (0..blocks).map(|_| activity()).collect())
            .collect(),
        waking: Vec::new(),
    };
    let mut random = ChaCha8Rng::seed_from_u64(chip.problem.settings.search.seed);
    let mut draw = || 1.0 + technology.activity_spread * random.random_range(-1.0..1.0);
    let mut all = vec![scenario("steady".into(), &mut || 1.0)];
    all.extend((1..=technology.patterns).map(|n| scenario(format!("pattern {n}"), &mut draw)));
    all
}

/// Cuts a trace into windows that overlap by a cycle, so that no two neighbours are parted.
fn windows(trace: &Activity, length: usize) -> Vec<Scenario> {
    let overlap = usize::from(length > 1);
    (0..trace.len().saturating_sub(overlap).max(1))
        .step_by(length - overlap)
        .map(|first| {
            let end = trace.len().min(first + length);
            Scenario {
                name: format!("cycles {} to {end}", first + 1),
                before: trace[first.saturating_sub(1)].clone(),
                cycles: trace[first..end].to_vec(),
                waking: Vec::new(),
            }
        })
        .collect()
}

/// Each sleep group's islands, and then all of them, asleep and waking.
fn sleep_modes(chip: &Chip) -> Result<Vec<Scenario>> {
    let floorplan = chip.floorplan;
    let group_of = |block: usize| {
        floorplan.islands[floorplan.blocks[block].island?]
            .sleep_group
            .as_ref()
    };
    let blocks = 0..floorplan.blocks.len();
    let mut sleepers: Vec<(String, Vec<usize>)> = Vec::new();
    for group in (chip.problem.power.iter()).flat_map(|power| &power.sleep_groups) {
        let members = blocks
            .clone()
            .filter(|&block| group_of(block) == Some(&group.name));
        sleepers.push((format!("group {}", group.name), members.collect()));
    }
    sleepers.retain(|(_, members)| !members.is_empty());
    if sleepers.len() > 1 {
        let all = blocks.clone().filter(|&block| group_of(block).is_some());
        sleepers.push(("every group".into(), all.collect()));
    }

    let technology = chip.technology;
    let charging = (technology.wake_time * 1e-9 / chip.units.clock_period).ceil() as usize;
    if charging > MOST_CHARGING_CYCLES && !sleepers.is_empty() {
        return Err(Error::new(format!(
            "`technology.wake_time` is {charging} cycles, and at most {MOST_CHARGING_CYCLES} are simulated"
        )));
    }
    let mut modes = Vec::new();
    for (name, members) in sleepers {
        let awake = vec![1.0; blocks.len()];
        let mut asleep = awake.clone();
        members.iter().for_each(|&block| asleep[block] = 0.0);
        modes.push(Scenario {
            name: format!("{name} falling asleep"),
            before: awake.clone(),
            cycles: vec![asleep.clone(); technology.cycles],
            waking: Vec::new(),
        });
        modes.push(Scenario {
            name: format!("{name} waking"),
            cycles: [
                vec![asleep.clone(); charging],
                vec![awake; technology.cycles],
            ]
            .concat(),
            before: asleep,
            waking: members,
        });
    }
    Ok(modes)
}

impl Scenario {
    pub fn new(name: &str, before: Vec<f64>, cycles: Activity) -> Self {
        Self {
            name: name.into(),
            before,
            cycles,
            waking: Vec::new(),
        }
    }

    pub fn wakes(&self) -> bool {
        !self.waking.is_empty()
    }

    /// With a load for each of [`Supply::drawing`].
    pub fn stimulus(&self, chip: &Chip, supply: &Supply, mesh: &Mesh) -> Stimulus {
        let load = |consumer: &Consumer| {
            let mut taps = Vec::new();
            for &(rect, current) in &consumer.parts {
                let part = current / consumer.current();
                let own = mesh.taps(rect).into_iter();
                taps.extend(own.map(|(node, share, _)| (node, share * part)));
            }
            let current = self.current(chip, supply.voltage, consumer);
            Load { taps, current }
        };
        Stimulus {
            loads: supply.drawing().map(load).collect(),
            duration: self.cycles.len() as f64 * chip.units.clock_period,
        }
    }

    /// A triangle in the middle of each cycle, after the rush of current if the block wakes.
    fn current(&self, chip: &Chip, voltage: f64, consumer: &Consumer) -> Waveform {
        let (technology, period) = (chip.technology, chip.units.clock_period);
        let charge = consumer.current() * period;
        let duration = technology.switching_share * period;
        let idle = (period - duration) / 2.0;
        let mut current = Waveform::starting_at(self.before[consumer.block] * consumer.current());
        if self.waking.contains(&consumer.block) {
            // Both the capacitance that switches and that which does not start from 0 V.
            let micrometres = chip.units.micrometres_per_length;
            let area = consumer.rect().area() * micrometres * micrometres;
            let stored = technology.intrinsic_capacitance * 1e-15 * area * voltage;
            current.pulse(0.0, technology.wake_time * 1e-9, charge + stored);
        } else {
            current.line_to(LEAD_IN * period, 0.0);
        }
        for (cycle, activity) in self.cycles.iter().enumerate() {
            if activity[consumer.block] > 0.0 {
                let start = cycle as f64 * period + idle;
                current.pulse(start, duration, activity[consumer.block] * charge);
            }
        }
        current
    }
}
