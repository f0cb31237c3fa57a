//! How long the placements are annealed, in sweeps over the blocks.

use crate::search::instance::Instance;

/// The sweeps of all generations together at effort 1, where there are regions to choose.
const REGION_SWEEPS: f64 = 85e3;
const GENERATIONS: f64 = 110.0;
/// With fewer blocks than this there are fewer good partitions to tell apart.
const FULL_CHOICE: f32 = 100.0;
/// The best placements' last annealing gets as many sweeps as this many generations.
const FINAL_ROUNDS: usize = 6;

/// The sweeps that order the blocks across the chip at effort 1, and the rounds that they make up.
const ORDERING_SWEEPS: f64 = 2.5e3;
const PLAIN_ROUNDS: usize = 6;
/// No tree repairs a poor order, so below effort 1 these sweeps fall only by this power of it.
const EFFORT_EXPONENT: f64 = 0.4;
/// The placements' share of a time limit with regions, and without them.
const REGION_SHARE: f64 = 0.5;
const PLAIN_SHARE: f64 = 0.2;

/// The sweeps, and the rounds of equal length among which they are shared.
pub struct Budget {
    pub sweeps: f64,
    pub generations: usize,
    pub final_rounds: usize,
    pub ordering: usize,
}

impl Budget {
    pub fn new(instance: &Instance, effort: f64) -> Self {
        let ordering = ORDERING_SWEEPS
            * f64::from(instance.size_discount())
            * libm::pow(effort, EFFORT_EXPONENT).max(effort);
        if instance.island_supplies().is_none() {
            return Self {
                sweeps: ordering,
                generations: 1,
                final_rounds: 0,
                ordering: PLAIN_ROUNDS,
            };
        }
        let choice = (instance.blocks() as f32 / FULL_CHOICE).clamp(0.5, 1.0);
        let effort =
            effort * f64::from(choice * instance.size_discount() * instance.size_discount());
        let generations = (GENERATIONS * effort.sqrt()) as usize + 1;
        let round = REGION_SWEEPS * effort / (generations + FINAL_ROUNDS) as f64;
        let ordering = (ordering / round).ceil() as usize;
        Self {
            sweeps: round * (generations + FINAL_ROUNDS + ordering) as f64,
            generations,
            final_rounds: FINAL_ROUNDS,
            ordering,
        }
    }

    /// About how many partitioned placements the sweeps pay for, since none takes less than a whole
    /// sweep.
    pub fn most_placements(&self) -> usize {
        self.sweeps as usize / FINAL_ROUNDS
    }

    pub fn rounds(&self) -> usize {
        self.generations + self.final_rounds + self.ordering
    }
}

/// The placements' share of a time limit, and of the progress bar.
pub fn share_of_time(instance: &Instance) -> f64 {
    match instance.island_supplies() {
        Some(_) => REGION_SHARE,
        None => (PLAIN_SHARE * f64::from(instance.size_discount())).min(REGION_SHARE),
    }
}
