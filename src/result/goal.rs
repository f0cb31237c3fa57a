//! How a goal was pursued, and whether a plan meets it.

use serde::{Deserialize, Serialize};

use super::Plan;
use crate::model::{Goal, SAVING_TOLERANCE};

/// The `goal` of a result file.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pursuit {
    /// The searches that were made.
    pub searches: usize,
    /// The `weights.power` of the one that was kept.
    pub power_weight: f64,
    /// The wirelength with a single supply, if the goal is an overhead.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline_hpwl: Option<f64>,
}

impl Plan {
    /// The share of wire beyond that of a single supply, if the goal called for a baseline.
    pub(crate) fn wirelength_overhead(&self) -> Option<f64> {
        let baseline = self.pursuit?.baseline_hpwl?;
        Some(match self.metrics.hpwl {
            hpwl if hpwl == baseline => 0.0,
            hpwl => hpwl / baseline - 1.0,
        })
    }

    /// By what share the plan misses its goal: 0 if it meets it, or has none.
    pub(crate) fn shortfall(&self) -> f64 {
        let excess = match self.problem.settings.goal {
            Some(Goal::MinPowerSaving(least)) => {
                least - SAVING_TOLERANCE - self.metrics.power_saving.unwrap_or(0.0)
            }
            Some(Goal::MaxWirelengthOverhead(most)) => {
                self.wirelength_overhead().unwrap_or(0.0) - most
            }
            None => 0.0,
        };
        excess.max(0.0)
    }

    /// Such as "missed: 23.41% saved, of at least 25%".
    pub(crate) fn goal_verdict(&self) -> Option<String> {
        // In hundredths of a percent, and never rounded towards the goal.
        let percent = |share: f64, round: fn(f64) -> f64| round(1e4 * share) / 100.0 + 0.0;
        let asked = |share: f64| (1e8 * share).round() / 1e6;
        let verdict = if self.meets_goal() { "met" } else { "missed" };
        Some(match self.problem.settings.goal? {
            Goal::MinPowerSaving(least) => format!(
                "{verdict}: {}% saved, of at least {}%",
                percent(self.metrics.power_saving? + SAVING_TOLERANCE, f64::floor),
                asked(least)
            ),
            Goal::MaxWirelengthOverhead(most) => format!(
                "{verdict}: {}% more wire than with a single supply, of at most {}%",
                percent(self.wirelength_overhead()?, f64::ceil),
                asked(most)
            ),
        })
    }

    /// Whether the floorplan meets the config's `[goal]`. Without one, it does.
    pub fn meets_goal(&self) -> bool {
        self.shortfall() == 0.0
    }
}
