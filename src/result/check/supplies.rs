//! The rules on the number of voltages and the size of their regions.

use super::Checker;
use crate::floorplan::Neighbours;
use crate::floorplan::Violation;

impl Checker<'_> {
    pub(super) fn check_supplies(&mut self) {
        let settings = &self.problem.settings.supplies;
        let supplies = self.floorplan.voltages().len();
        if let Some(limit) = settings.most.filter(|&limit| supplies > limit) {
            self.report(Violation::TooManySupplies { supplies, limit });
        }
        let Some(least) = settings.min_region else {
            return;
        };
        let voltages: Vec<_> = self.floorplan.blocks.iter().map(|b| b.voltage).collect();
        for region in Neighbours::new(self.floorplan).regions(&voltages) {
            if region.len() < least.min(voltages.len()) {
                self.report(Violation::SmallRegion {
                    block: self.block(region[0]),
                    blocks: region.len(),
                    least,
                });
            }
        }
    }
}
