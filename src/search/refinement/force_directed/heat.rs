//! The forces that part hot blocks.

use wide::f32x4;

use super::simulation::Simulation;
use crate::search::gradient::cell_at;

/// Heat pushes a block with no more than this, in the most that a typical block's nets pull. The
/// springs bear little more.
const STRONGEST: f32 = 1.0;

impl Simulation<'_> {
    /// Finds the force on each block where it now lies.
    pub(super) fn renew_heat(&mut self) {
        let blocks = self.layout.blocks;
        (0..blocks).for_each(|site| self.follow_heat(site));
        let Some(heat) = &self.heat else { return };
        let [.., across, up] = self.rectangles[self.layout.die()].to_array();
        let force = |block: usize| {
            let [x, y] = heat.slope(block);
            let slope = f32x4::from_array([x / across, y / up, 0.0, 0.0]) / 2.0;
            let limit = f32x4::splat(STRONGEST);
            (-slope / self.nets.unit_cost as f32)
                .fast_min(limit)
                .fast_max(-limit)
        };
        self.heat_forces = (0..blocks).map(force).collect();
    }

    /// Takes the heat of a site's block to where that site lies.
    pub(super) fn follow_heat(&mut self, site: usize) {
        let Some(heat) = &mut self.heat else { return };
        let [own, die] = [site, self.layout.die()].map(|site| self.rectangles[site].to_array());
        let share = |axis: usize| f64::from(0.5 + (own[axis] - die[axis]) / (2.0 * die[axis + 2]));
        let site = &self.sites[site];
        heat.place(site.occupant.body, cell_at([0, 1].map(share), site.tier));
    }
}
