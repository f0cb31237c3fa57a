//! Asking for an answer instead of giving weights, and the most that can be asked for.

mod bound;

use serde::{Deserialize, Serialize};

use super::{Method, Problem};

/// Savings that differ by less than this differ by rounding.
pub const SAVING_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    /// The least wire that saves this share of the power.
    MinPowerSaving(f64),
    /// The most saving for this share of wire beyond that of a single supply.
    MaxWirelengthOverhead(f64),
}

impl Problem {
    /// The share of the chip voltage's power below which a search need save no more.
    ///
    /// A search that is paid for power only down to there spends no wire on overshooting its goal.
    /// Where voltages and shifters are settled after the search, it cannot know when it is there.
    pub(crate) fn enough_power(&self) -> f64 {
        /// The search sums power in single precision.
        const MARGIN: f64 = 1e-5;
        let is_known = self.settings.voltage.method == Method::Islands
            && (self.power.as_ref()).is_some_and(|model| model.signals.is_empty());
        match self.settings.goal {
            Some(Goal::MinPowerSaving(saving)) if is_known => 1.0 - saving - MARGIN,
            _ => 0.0,
        }
    }
}
