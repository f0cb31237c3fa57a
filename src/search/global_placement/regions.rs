//! The outline cut into regions, each of which is an island or a part of the background.

use std::iter::repeat_n;

use super::{Bounds, Position};
use crate::anneal::Random;
use crate::search::instance::Instance;
use crate::search::island_partitioning::{Mode, Supplies, least_power_modes};

/// The regions that the background may be divided into.
const BACKGROUNDS: usize = 2;

/// Each region but the first is split off an earlier one.
#[derive(Clone, Copy, Default)]
pub struct Split {
    pub of: usize,
    pub axis: usize,
    /// Whether the new region is the lower (0) or the upper (1) part.
    pub side: usize,
    /// The lower part's share.
    pub share: f32,
}

#[derive(Clone)]
pub struct Regions {
    /// `None` stands for the background.
    pub modes: Vec<Option<Mode>>,
    pub background: usize,
    /// Split `i` makes region `i + 1`.
    pub splits: Vec<Split>,
}

impl Regions {
    /// The regions that would draw least power, or a single one if there are to be no islands.
    pub fn least_power(instance: &Instance) -> Self {
        let Some((background, islands)) = instance.island_supplies().map(least_power_modes) else {
            return Self::whole(instance);
        };
        let islands = islands.into_iter().map(Some);
        let modes: Vec<_> = islands.chain(repeat_n(None, BACKGROUNDS)).collect();
        Self {
            splits: vec![Split::default(); modes.len() - 1],
            modes,
            background,
        }
    }

    /// One region, of background.
    pub fn whole(instance: &Instance) -> Self {
        Self {
            modes: vec![None],
            background: (instance.supplies.as_ref()).map_or(0, |all| all.backgrounds[0]),
            splits: Vec::new(),
        }
    }

    /// The same modes in a random arrangement.
    pub fn shuffled(&self, random: &mut Random) -> Self {
        let mut regions = self.clone();
        for region in 1..self.len() {
            regions.modes.swap(region, random.below(region + 1));
            regions.splits[region - 1] = split_for(region, random);
        }
        regions
    }

    pub fn len(&self) -> usize {
        self.modes.len()
    }

    pub fn mode(&self, region: usize) -> Mode {
        self.modes[region].unwrap_or(Mode {
            supply: self.background,
            group: None,
        })
    }

    /// The block's power in the region. It is infinite if the block cannot run there, or must be in an
    /// island and the region is none.
    pub fn power(&self, supplies: &Supplies, block: usize, region: usize) -> f64 {
        match self.modes[region].is_none() && supplies.stray_penalty(block) > 0.0 {
            true => f64::INFINITY,
            false => supplies.power_in(block, self.mode(region)),
        }
    }

    /// Whether the region is run otherwise than the background.
    pub fn is_island(&self, region: usize) -> bool {
        let Mode { supply, group } = self.mode(region);
        supply != self.background || group.is_some()
    }

    pub fn bounds(&self, outline: Position) -> Vec<Bounds> {
        let mut bounds = Vec::with_capacity(self.len());
        bounds.push(Bounds {
            low: [0.0; 2],
            high: outline,
        });
        for split in &self.splits {
            let parts = bounds[split.of].split(split.axis, split.share);
            bounds[split.of] = parts[split.side ^ 1];
            bounds.push(parts[split.side]);
        }
        bounds
    }

    /// Moves the cuts so that the regions' areas are in proportion to `areas`.
    pub fn share_out(&mut self, mut areas: Vec<f32>) {
        for (index, split) in self.splits.iter_mut().enumerate().rev() {
            let (new, old) = (areas[index + 1], areas[split.of]);
            areas[split.of] += new;
            split.share = if split.side == 0 { new } else { old } / (new + old).max(1.0);
        }
    }

    /// Gives a random region another mode, unless it is the background and that has no choice.
    pub fn change_mode(&mut self, supplies: &Supplies, random: &mut Random) -> bool {
        let [region, other] = [(); 2].map(|()| random.below(self.len()));
        let Some(mode) = self.modes[region] else {
            self.background = supplies.backgrounds[random.below(supplies.backgrounds.len())];
            return supplies.backgrounds.len() > 1;
        };
        self.modes[region] = Some(match random.below(2 + supplies.sleep_groups().min(1)) {
            0 => self.mode(other),
            1 => Mode {
                supply: random.below(supplies.voltages.len()),
                ..mode
            },
            _ => Mode {
                group: random.below(supplies.sleep_groups() + 1).checked_sub(1),
                ..mode
            },
        });
        true
    }

    /// Splits a region off somewhere else, or lets two change places, and returns those two.
    pub fn rearrange(&mut self, random: &mut Random) -> [usize; 2] {
        let region = 1 + random.below(self.splits.len());
        if random.coin() {
            self.splits[region - 1] = split_for(region, random);
            return [region; 2];
        }
        let other = random.below(region);
        self.modes.swap(region, other);
        [region, other]
    }
}

fn split_for(region: usize, random: &mut Random) -> Split {
    Split {
        of: random.below(region),
        axis: random.below(2),
        side: random.below(2),
        share: 0.5,
    }
}
