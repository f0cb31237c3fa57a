//! The limits on how elongated the outline and the islands are.

use crate::floorplan::{Checker, Violation};

impl Checker<'_> {
    pub(super) fn check_aspects(&mut self) {
        let (limits, floorplan) = (self.problem.settings.aspects, self.floorplan);
        if let Some(limit) = limits
            .outline
            .filter(|&limit| floorplan.outline.is_longer_than(limit))
        {
            let aspect = floorplan.outline.elongation();
            self.report(Violation::ElongatedOutline { aspect, limit });
        }
        for (index, island) in floorplan.islands.iter().enumerate() {
            let size = island.rect.size();
            if let Some(limit) = limits.island.filter(|&limit| size.is_longer_than(limit)) {
                let aspect = size.elongation();
                let fault =
                    format!("has an aspect ratio of {aspect:.3}, but may have at most {limit}");
                self.breach(self.island(index), fault);
            }
        }
    }
}
