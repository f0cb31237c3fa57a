//! The forces that part hot blocks.

use wide::f32x4;

use super::simulation::Simulation;
use crate::model::Rect;

/// Heat pushes a block with no more than this, in the most that a typical block's nets pull. The
/// springs bear little more.
const STRONGEST: f32 = 1.0;

impl Simulation<'_> {
    /// Finds the temperatures, and the force on each block where it now lies.
    pub(super) fn renew_heat(&mut self) {
        let Some(heat) = &mut self.heat else { return };
        let [left, bottom, across, up] = self.rectangles[self.layout.die()].to_array();
        let rect = |at: f32x4| {
            let [x, y, own_across, own_up] = at.to_array();
            let (x, y) = (x - left + across, y - bottom + up);
            let [low, high] = [-1.0, 1.0].map(|side| [x + side * own_across, y + side * own_up]);
            Rect::between(low.map(f64::from), high.map(f64::from))
        };
        let mut places = vec![(Rect::default(), 0); self.layout.blocks];
        for (site, &at) in self.sites.iter().zip(&self.rectangles).take(places.len()) {
            places[site.occupant.body] = (rect(at), site.tier.into());
        }
        let (outline, limit) = (
            rect(self.rectangles[self.layout.die()]),
            f32x4::splat(STRONGEST),
        );
        let force = |[x, y]: [f32; 2]| {
            let slope = f32x4::from_array([x / across, y / up, 0.0, 0.0]) / 2.0;
            (-slope / self.nets.unit_cost as f32)
                .fast_min(limit)
                .fast_max(-limit)
        };
        self.heat_forces = heat
            .spread(outline.size(), places)
            .into_iter()
            .map(force)
            .collect();
    }

    /// Lets two blocks' heat change places, and returns what that costs.
    pub(super) fn exchange_heat(&mut self, blocks: [usize; 2]) -> f32 {
        let rise = self.heat.as_mut().map_or(0.0, |heat| heat.exchange(blocks));
        rise / self.nets.unit_cost as f32
    }
}
