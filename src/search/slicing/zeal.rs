//! A harsher climate for designs that overflow more than the temperature explains.
//!
//! Where a few blocks hold much of the area, wire or power, a typical block is a poor yardstick. The
//! schedule's price then lets the floorplan set in a shape that cannot be made to fit.

use crate::search::anneal::Climate;

/// The most that a block's strain should cost at the schedule's price, in temperatures.
const TOLERANCE: f32 = 0.8;
/// The factors on the zeal after a step with more strain than that, and after one with less.
const RISE: f32 = 1.4;
const FALL: f32 = 0.95;
const MOST_ZEAL: f32 = 6.0;
/// The temperature rises by this power of the zeal, as the barriers between floorplans do.
const FEVER: f32 = 0.6;

/// A factor on the price of overflow.
#[derive(Clone, Copy)]
pub struct Zeal(f32);

impl Zeal {
    pub const NONE: Self = Self(1.0);

    /// `strain` is the mean over the blocks, in typical sides.
    pub fn adapt(&mut self, climate: &Climate, strain: f32) -> Climate {
        if !climate.strict {
            let is_excessive = strain * climate.stiffness > TOLERANCE * climate.temperature;
            self.0 = (self.0 * if is_excessive { RISE } else { FALL }).clamp(1.0, MOST_ZEAL);
        }
        Climate {
            temperature: climate.temperature * libm::powf(self.0, FEVER),
            stiffness: climate.stiffness * self.0,
            ..*climate
        }
    }
}
