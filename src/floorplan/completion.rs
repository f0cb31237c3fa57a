//! Filling in what a placement from elsewhere leaves open.

use super::Floorplan;
use crate::model::{Problem, Rect, Size};

impl Floorplan {
    /// Gives the floorplan its outline, and the blocks that lack them their islands and voltages.
    pub(crate) fn complete(&mut self, problem: &Problem) {
        let power = problem.power.as_ref();
        let background = power.map(|power| self.background_voltage.unwrap_or(power.chip_voltage));
        self.background_voltage = background;
        if power.is_none() {
            (self.islands, self.level_shifters) = (Vec::new(), Vec::new());
        }
        for block in &mut self.blocks {
            let centre = block.rect.centre();
            let spot = Rect::between([centre.x, centre.y], [centre.x, centre.y]);
            let around = (self.islands.iter())
                .position(|island| island.die == block.die && island.rect.holds(&spot, 0.0));
            block.island = block.island.or(around);
            let island = block.island.and_then(|island| self.islands.get(island));
            let supply = island.map(|island| island.voltage);
            block.voltage = background.and(block.voltage.or(supply).or(background));
        }
        let rects = || {
            (self.blocks.iter().map(|block| block.rect))
                .chain(self.level_shifters.iter().map(|shifter| shifter.rect))
                .chain(self.islands.iter().map(|island| island.rect))
                .chain(self.decaps.iter().map(|decap| decap.rect))
        };
        self.outline = problem.fixed_outline().unwrap_or_else(|| {
            problem.settings.aspects.outline_around(Size {
                width: rects().map(|rect| rect.right()).fold(0.0, f64::max),
                height: rects().map(|rect| rect.top()).fold(0.0, f64::max),
            })
        });
    }
}
