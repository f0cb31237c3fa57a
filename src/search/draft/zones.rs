//! The outline cut into zones, each of which is an island or a part of the background.

use std::iter::repeat_n;

use super::{Place, Plot};
use crate::search::dice::Dice;
use crate::search::instance::Instance;
use crate::search::islands::{Mode, Supplies, thriftiest_modes};

/// The zones that the background may be divided into.
const BACKGROUNDS: usize = 2;

/// Each zone but the first is split off an earlier one.
#[derive(Clone, Copy, Default)]
pub struct Split {
    pub of: usize,
    pub axis: usize,
    /// Whether the new zone is the lower (0) or the upper (1) part.
    pub side: usize,
    /// The lower part's share.
    pub share: f32,
}

#[derive(Clone)]
pub struct Zones {
    /// `None` stands for the background.
    pub modes: Vec<Option<Mode>>,
    pub background: usize,
    /// Split `i` makes zone `i + 1`.
    pub splits: Vec<Split>,
}

impl Zones {
    /// The zones that would draw least power, or a single one if there are to be no islands.
    pub fn thriftiest(instance: &Instance) -> Self {
        let Some((background, islands)) = instance.island_supplies().map(thriftiest_modes) else {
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

    /// One zone, of background.
    pub fn whole(instance: &Instance) -> Self {
        Self {
            modes: vec![None],
            background: (instance.supplies.as_ref()).map_or(0, |all| all.backgrounds[0]),
            splits: Vec::new(),
        }
    }

    /// The same modes in a random arrangement.
    pub fn shuffled(&self, dice: &mut Dice) -> Self {
        let mut zones = self.clone();
        for zone in 1..self.len() {
            zones.modes.swap(zone, dice.below(zone + 1));
            zones.splits[zone - 1] = split_for(zone, dice);
        }
        zones
    }

    pub fn len(&self) -> usize {
        self.modes.len()
    }

    pub fn mode(&self, zone: usize) -> Mode {
        self.modes[zone].unwrap_or(Mode {
            supply: self.background,
            group: None,
        })
    }

    pub fn plots(&self, outline: Place) -> Vec<Plot> {
        let mut plots = Vec::with_capacity(self.len());
        plots.push(Plot {
            low: [0.0; 2],
            high: outline,
        });
        for split in &self.splits {
            let parts = plots[split.of].split(split.axis, split.share);
            plots[split.of] = parts[split.side ^ 1];
            plots.push(parts[split.side]);
        }
        plots
    }

    /// Moves the cuts so that the zones' areas are in proportion to `areas`.
    pub fn share_out(&mut self, mut areas: Vec<f32>) {
        for (index, split) in self.splits.iter_mut().enumerate().rev() {
            let (new, old) = (areas[index + 1], areas[split.of]);
            areas[split.of] += new;
            split.share = if split.side == 0 { new } else { old } / (new + old).max(1.0);
        }
    }

    /// Gives a random zone another mode, unless it is the background and that has no choice.
    pub fn change_mode(&mut self, supplies: &Supplies, dice: &mut Dice) -> bool {
        let [zone, other] = [(); 2].map(|()| dice.below(self.len()));
        let Some(mode) = self.modes[zone] else {
            self.background = supplies.backgrounds[dice.below(supplies.backgrounds.len())];
            return supplies.backgrounds.len() > 1;
        };
        self.modes[zone] = Some(match dice.below(2 + supplies.sleep_groups().min(1)) {
            0 => self.mode(other),
            1 => Mode {
                supply: dice.below(supplies.voltages.len()),
                ..mode
            },
            _ => Mode {
                group: dice.below(supplies.sleep_groups() + 1).checked_sub(1),
                ..mode
            },
        });
        true
    }

    /// Splits a zone off somewhere else, or lets two change places, and returns those two.
    pub fn rearrange(&mut self, dice: &mut Dice) -> [usize; 2] {
        let zone = 1 + dice.below(self.splits.len());
        if dice.coin() {
            self.splits[zone - 1] = split_for(zone, dice);
            return [zone; 2];
        }
        let other = dice.below(zone);
        self.modes.swap(zone, other);
        [zone, other]
    }
}

fn split_for(zone: usize, dice: &mut Dice) -> Split {
    Split {
        of: dice.below(zone),
        axis: dice.below(2),
        side: dice.below(2),
        share: 0.5,
    }
}
