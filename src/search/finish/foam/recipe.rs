//! How a foam is heated, cooled and set.

use super::{Climate, Foam};
use crate::search::Control;
use crate::search::dice::Dice;
use crate::search::finish::layout::Layout;
use crate::search::finish::settle::settle;
use crate::search::finish::wires::Wires;

/// The stages in which the springs take up their loads, before anything is swapped.
const LOADING_STAGES: usize = 12;

/// The stages of setting, as a share of those of cooling.
const SETTING_SHARE: f64 = 0.1;
const FEWEST_SETTING_STAGES: usize = 25;

/// A foam that sets with a row too long for its die is warmed and set again with wider margins.
const MOST_SETTINGS: i32 = 5;
const WIDENING: f64 = 1.5;

const COLD: Climate = Climate {
    give: 0.004,
    heat: 0.0005,
    stir: 0.0001,
    margin: 0.003,
};

pub struct Recipe {
    hot: Climate,
    warm: Climate,
}

/// The first stirs enough for hard blocks to find new neighbours. That would melt a floorplan of
/// soft blocks, which gains more from the second.
pub static RECIPES: [Recipe; 2] = [
    Recipe {
        hot: Climate {
            give: 0.05,
            heat: 0.08,
            stir: 0.015,
            margin: 0.015,
        },
        warm: Climate {
            give: 0.02,
            heat: 0.015,
            stir: 0.003,
            margin: 0.006,
        },
    },
    Recipe {
        hot: Climate {
            give: 0.05,
            heat: 0.05,
            stir: 0.004,
            margin: 0.01,
        },
        warm: Climate {
            give: 0.02,
            heat: 0.01,
            stir: 0.001,
            margin: 0.006,
        },
    },
];

impl Recipe {
    /// A settled layout, unless there is none to be had or the search is stopped.
    pub fn apply(
        &self,
        layout: Layout,
        wires: &Wires,
        stages: usize,
        dice: Dice,
        control: Control,
    ) -> Option<Layout> {
        let mut foam = Foam::new(layout, wires, dice)?;
        for _ in 0..LOADING_STAGES {
            foam.enter(self.hot);
            foam.drift();
        }
        foam.run(self.hot, self.warm, stages, control)?;
        let stages = ((SETTING_SHARE * stages as f64) as usize).max(FEWEST_SETTING_STAGES);
        (0..MOST_SETTINGS).find_map(|attempt| {
            // On a coarse grid, a block may take up to a pitch more than its size.
            let rounding = foam.layout.pitch / foam.layout.side * f64::from(attempt + 1)
                / f64::from(MOST_SETTINGS);
            let widened = |climate: Climate| Climate {
                margin: climate.margin * libm::pow(WIDENING, attempt.into()) + rounding,
                ..climate
            };
            foam.run(widened(self.warm), widened(COLD), stages, control)?;
            settle(foam.layout.clone(), wires)
        })
    }
}
