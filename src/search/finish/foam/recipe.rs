//! How a foam is heated, cooled and set.

use super::{Climate, Foam};
use crate::search::Control;
use crate::search::dice::Dice;
use crate::search::finish::layout::Layout;
use crate::search::finish::settle::settle;
use crate::search::finish::wires::Wires;

/// The stages in which the springs take up their loads, before anything is swapped.
const LOADING_STAGES: usize = 12;

const FEWEST_SETTING_STAGES: usize = 25;

/// A foam that sets with a row too long for its die is warmed and set again, with margins wider by
/// this many sides of a typical block.
const WIDENING: f64 = 0.0025;
const MOST_SETTINGS: i32 = 5;

/// A foam cools from `hot` to `warm`, and sets from there to `cold`.
pub struct Recipe {
    hot: Climate,
    warm: Climate,
    cold: Climate,
    /// The stages of setting, as a share of those of cooling.
    setting: f64,
}

pub static RECIPES: [Recipe; 2] = [
    // Stirs enough for hard blocks to find new neighbours.
    Recipe {
        hot: Climate {
            give: 0.068,
            heat: 0.036,
            stir: 0.016,
            margin: 0.014,
        },
        warm: Climate {
            give: 0.015,
            heat: 0.011,
            stir: 0.0035,
            margin: 0.005,
        },
        cold: Climate {
            give: 0.004,
            heat: 0.0005,
            stir: 0.0001,
            margin: 0.0025,
        },
        setting: 0.07,
    },
    // Stirs little, and leaves next to no gaps, which soft blocks can fill.
    Recipe {
        hot: Climate {
            give: 0.11,
            heat: 0.03,
            stir: 0.003,
            margin: 0.007,
        },
        warm: Climate {
            give: 0.01,
            heat: 0.005,
            stir: 0.001,
            margin: 0.003,
        },
        cold: Climate {
            give: 0.001,
            heat: 0.00003,
            stir: 0.000003,
            margin: 0.0003,
        },
        setting: 0.2,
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
        let stages = ((self.setting * stages as f64) as usize).max(FEWEST_SETTING_STAGES);
        (0..MOST_SETTINGS).find_map(|attempt| {
            // On a coarse grid, a block may take up to a pitch more than its size.
            let rounding = foam.layout.pitch / foam.layout.side * f64::from(attempt + 1)
                / f64::from(MOST_SETTINGS);
            let widened = |climate: Climate| Climate {
                margin: climate.margin + WIDENING * f64::from(attempt) + rounding,
                ..climate
            };
            foam.run(widened(self.warm), widened(self.cold), stages, control)?;
            settle(foam.layout.clone(), wires)
        })
    }
}
