//! The rules on temperature.

use super::Checker;
use crate::floorplan::Violation;
use crate::objective::minds_temperature;
use crate::thermal::{Heating, Runaway};

impl Checker<'_> {
    pub(super) fn check_heat(&mut self) {
        if !minds_temperature(self.problem) {
            return;
        }
        let steady = Heating::of(self.problem, self.floorplan).steady();
        match (
            steady.map(|own| own.peak),
            self.problem.settings.thermal.limit,
        ) {
            (Err(Runaway), _) => self.report(Violation::ThermalRunaway),
            (Ok(peak), Some(limit)) if peak > limit => {
                self.report(Violation::TooHot { peak, limit })
            }
            _ => {}
        }
    }
}
