//! A harsher schedule for designs that overflow more than the temperature explains.
//!
//! Where a few blocks hold much of the area, wire or power, a typical block is a poor measure. The
//! schedule's price then lets the floorplan set in a shape that cannot be made to fit.

use crate::search::schedule::Parameters;

/// The most that a block's penalty should cost at the schedule's price, in temperatures.
const TOLERANCE: f32 = 0.8;
/// The factors on the penalty factor after a step with more penalty than that, and after one with
/// less.
const RISE: f32 = 1.4;
const FALL: f32 = 0.95;
const MOST_FACTOR: f32 = 6.0;
/// The temperature rises by this power of the factor, as the barriers between floorplans do.
const TEMPERATURE_EXPONENT: f32 = 0.6;

/// A factor on the price of overflow.
#[derive(Clone, Copy)]
pub struct PenaltyFactor(f32);

impl PenaltyFactor {
    pub const NONE: Self = Self(1.0);

    /// `penalty` is the mean over the blocks, in typical sides.
    pub fn adapt(&mut self, parameters: &Parameters, penalty: f32) -> Parameters {
        if !parameters.is_late {
            let is_excessive =
                penalty * parameters.penalty_weight > TOLERANCE * parameters.temperature;
            self.0 = (self.0 * if is_excessive { RISE } else { FALL }).clamp(1.0, MOST_FACTOR);
        }
        Parameters {
            temperature: parameters.temperature * libm::powf(self.0, TEMPERATURE_EXPONENT),
            penalty_weight: parameters.penalty_weight * self.0,
            ..*parameters
        }
    }
}
