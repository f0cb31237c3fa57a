//! Which die each island lies on, if geometry did not matter.

use crate::anneal::Random;
use crate::search::island_partitioning::{Mode, Supplies, least_power_modes};

/// Prices a block that has no supply on its die. It exceeds what any island could save.
const FORBIDDEN: f64 = 4.0;
/// Savings below this share of the chip's power are rounding error.
const NOISE: f64 = 1e-9;

pub struct DieSupplies<'a> {
    supplies: &'a Supplies,
    dies: usize,
    /// The supply that the blocks in no island share, on all dies.
    background: usize,
    islands: Vec<(u8, Mode)>,
}

impl<'a> DieSupplies<'a> {
    /// The islands that would save most, spread over the dies at random.
    pub fn new(supplies: &'a Supplies, dies: usize, random: &mut Random) -> Self {
        let (background, mut modes) = least_power_modes(supplies);
        let first = random.below(dies);
        let islands = (first..first + modes.len()).map(|turn| {
            let mode = modes.swap_remove(random.below(modes.len()));
            ((turn % dies) as u8, mode)
        });
        Self {
            supplies,
            dies,
            background,
            islands: islands.collect(),
        }
    }

    /// The least power that the block can have on `die`.
    #[inline]
    pub fn power(&self, block: usize, die: u8) -> f64 {
        self.power_without(block, die, usize::MAX)
    }

    /// That power, as a share of what the block draws in no island.
    pub fn share_drawn(&self, block: usize, die: u8) -> f64 {
        (self.power(block, die) / self.supplies.drawn(block, self.background)).min(1.0)
    }

    fn power_without(&self, block: usize, die: u8, absent: usize) -> f64 {
        let outside =
            self.supplies.power(block)[self.background] + self.supplies.stray_penalty(block);
        (self.islands.iter().enumerate())
            .filter(|&(island, &(own, _))| own == die && island != absent)
            .map(|(_, &(_, mode))| self.supplies.power_in(block, mode))
            .fold(outside.min(FORBIDDEN), f64::min)
    }

    /// Gives each island in turn the die and the mode that save most beside the others.
    pub fn adapt_to(&mut self, dies: &[u8]) {
        let supplies = self.supplies;
        let groups = || std::iter::once(None).chain((0..supplies.sleep_groups()).map(Some));
        let modes = (0..supplies.voltages.len())
            .flat_map(|supply| groups().map(move |group| Mode { supply, group }));
        for island in 0..self.islands.len() {
            let others = Vec::from_iter(
                (dies.iter().enumerate())
                    .map(|(block, &die)| self.power_without(block, die, island)),
            );
            let savings = |mode: Mode| {
                let mut savings = vec![0.0; self.dies];
                for (block, (&die, other)) in dies.iter().zip(&others).enumerate() {
                    savings[usize::from(die)] += (other - supplies.power_in(block, mode)).max(0.0);
                }
                savings
            };
            let (die, mode) = self.islands[island];
            let mut most = savings(mode)[usize::from(die)];
            for mode in modes.clone() {
                for (die, saving) in (0..).zip(savings(mode)) {
                    if saving > most + NOISE {
                        (self.islands[island], most) = ((die, mode), saving);
                    }
                }
            }
        }
    }

    pub fn background_voltage(&self) -> f64 {
        self.supplies.voltages[self.background]
    }

    /// The number of islands on each die.
    pub fn counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.dies];
        (self.islands.iter()).for_each(|&(die, _)| counts[usize::from(die)] += 1);
        counts
    }
}
