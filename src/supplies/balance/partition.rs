//! Blocks on rails, and the local changes that even out their loads.

use crate::supplies::table::{PowerTable, cheapest};
use crate::supplies::work::Work;

/// A smaller gain than this share of a load is not worth a step.
const LEAST_GAIN: f64 = 1e-5;
/// The most steps for levelling one partition.
const LEVELLING_STEPS: u64 = 20_000_000;

#[derive(Clone, Debug)]
pub struct Rail {
    pub supply: usize,
    pub blocks: Vec<usize>,
    pub load: f64,
}

impl Rail {
    pub fn empty(supply: usize) -> Self {
        Self {
            supply,
            blocks: Vec::new(),
            load: 0.0,
        }
    }

    pub fn add(&mut self, table: &PowerTable, block: usize) {
        self.blocks.push(block);
        self.load += table.row(block)[self.supply];
    }

    fn remove(&mut self, table: &PowerTable, place: usize) -> usize {
        let block = self.blocks.swap_remove(place);
        self.load -= table.row(block)[self.supply];
        block
    }

    /// Takes the supply that suits the blocks best, and sums the load afresh.
    fn choose_voltage(&mut self, table: &PowerTable) {
        self.blocks.sort_unstable();
        let loads = table.sums(self.blocks.iter().copied());
        self.supply = cheapest(&loads, [self.supply].into_iter().chain(0..loads.len()));
        self.load = loads[self.supply];
    }
}

#[derive(Clone, Debug)]
pub struct Partition {
    /// Some may be empty.
    pub rails: Vec<Rail>,
}

impl Partition {
    pub fn on(supplies: &[usize]) -> Self {
        Self {
            rails: supplies.iter().copied().map(Rail::empty).collect(),
        }
    }

    pub fn peak(&self) -> f64 {
        self.rails.iter().map(|rail| rail.load).fold(0.0, f64::max)
    }

    pub fn total(&self) -> f64 {
        self.rails.iter().map(|rail| rail.load).sum()
    }

    /// Moves and exchanges blocks between pairs of rails while the greater load of the two falls.
    pub(super) fn level(&mut self, table: &PowerTable, work: &mut Work) {
        let mut own = Work(LEVELLING_STEPS);
        let rails = self.rails.len();
        loop {
            self.choose_voltage(table);
            let mut has_changed = false;
            for (heavy, light) in (0..rails).flat_map(|a| (0..rails).rev().map(move |b| (a, b))) {
                if let Ok([heavy, light]) = self.rails.get_disjoint_mut([heavy, light]) {
                    while heavy.load > light.load && relieve(table, heavy, light, &mut own) {
                        has_changed = true;
                    }
                }
            }
            if !own.spend(table.blocks() * table.supplies()) || !has_changed {
                break;
            }
        }
        self.choose_voltage(table);
        work.spend((LEVELLING_STEPS - own.0) as usize);
    }

    /// Moves blocks to rails on which they draw less, where that leaves the peak as it is.
    pub(super) fn trim_total(&mut self, table: &PowerTable) {
        let peak = self.peak();
        for from in 0..self.rails.len() {
            for place in (0..self.rails[from].blocks.len()).rev() {
                let row = table.row(self.rails[from].blocks[place]);
                let power = |rail: usize| row[self.rails[rail].supply];
                let to = (0..self.rails.len())
                    .filter(|&to| power(to) < power(from))
                    .filter(|&to| self.rails[to].load + power(to) <= peak)
                    .min_by(|&a, &b| power(a).total_cmp(&power(b)));
                if let Some(to) = to {
                    let block = self.rails[from].remove(table, place);
                    self.rails[to].add(table, block);
                }
            }
        }
        self.choose_voltage(table);
    }

    /// Chooses each rail's voltage, and puts the most loaded first.
    pub(super) fn choose_voltage(&mut self, table: &PowerTable) {
        self.rails
            .iter_mut()
            .for_each(|rail| rail.choose_voltage(table));
        self.rails.sort_by(|a, b| b.load.total_cmp(&a.load));
    }
}

/// Makes the best move from `heavy` to `light` or, if none helps, the best exchange.
fn relieve(table: &PowerTable, heavy: &mut Rail, light: &mut Rail, work: &mut Work) -> bool {
    let powers = |block: usize| [heavy.supply, light.supply].map(|supply| table.row(block)[supply]);
    let (mut least, mut best) = (heavy.load * (1.0 - LEAST_GAIN), None);
    for returned in [None].into_iter().chain((0..light.blocks.len()).map(Some)) {
        if !work.spend(2 * heavy.blocks.len()) || (returned == Some(0) && best.is_some()) {
            break;
        }
        let [taken_on, shed] = returned.map_or([0.0; 2], |place| powers(light.blocks[place]));
        for (place, &block) in heavy.blocks.iter().enumerate() {
            let [here, there] = powers(block);
            let greater = (heavy.load - here + taken_on).max(light.load - shed + there);
            if greater < least {
                (least, best) = (greater, Some((place, returned)));
            }
        }
    }
    let Some((place, returned)) = best else {
        return false;
    };
    let block = heavy.remove(table, place);
    if let Some(place) = returned {
        heavy.add(table, light.remove(table, place));
    }
    light.add(table, block);
    true
}
