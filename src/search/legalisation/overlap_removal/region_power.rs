//! What it costs a block to live in each island, or in none.

use super::model::OverlapModel;
use crate::floorplan::Floorplan;
use crate::model::{BlockId, Method};

/// For a unit of weight, a typical block's whole power is worth moving it this many sides.
const SIDES_PER_POWER: f64 = 3.0;

/// A row for each block: the background, and then each island. Infinite where it may not move.
pub struct RegionPower(Vec<Vec<f64>>);

impl RegionPower {
    pub fn new(model: &OverlapModel, floorplan: &Floorplan) -> Self {
        let (problem, settings) = (model.problem, &model.problem.settings);
        let power = problem.power.as_ref();
        let Some(power) = power.filter(|_| settings.voltage.method == Method::Islands) else {
            return Self(vec![vec![0.0]; model.layout.blocks]);
        };
        let ids = || (0..model.layout.blocks as u32).map(BlockId);
        let at_chip = ids().filter_map(|id| power.level(id, power.chip_voltage));
        let typical = at_chip.map(|level| level.power).sum::<f64>() / model.layout.blocks as f64;
        let worth = SIDES_PER_POWER * model.side * settings.weights.power;
        let price = if typical > 0.0 { worth / typical } else { 0.0 };
        let background = floorplan.background_voltage.unwrap_or(power.chip_voltage);
        let islands = (floorplan.islands.iter()).map(|i| (i.voltage, i.sleeps_with(power)));
        let homes: Vec<_> = [(background, None)].into_iter().chain(islands).collect();
        let bound = problem.constraints.same_island.concat();
        let row = |id: BlockId| {
            let placed = &floorplan.blocks[id.index()];
            let own = placed.island.map_or(0, |island| island + 1);
            let power_cost = |home: usize| {
                let (voltage, sleep) = homes[home];
                let is_late = power.timing.is_some() && voltage < homes[own].0;
                let is_barred = sleep.is_some_and(|group| !group.blocks.contains(&id));
                if home != own && (is_late || is_barred || bound.contains(&id)) {
                    return None;
                }
                let awake = sleep.map_or(1.0, |group| 1.0 - group.idle);
                Some(price * awake * power.level(id, voltage)?.power)
            };
            let region_power =
                (0..homes.len()).map(|home| power_cost(home).unwrap_or(f64::INFINITY));
            region_power.collect()
        };
        Self(ids().map(row).collect())
    }

    /// As a length by which a typical block might move. `home` is an island's body.
    pub fn of(&self, block: usize, home: Option<usize>) -> f64 {
        self.0[block][home.map_or(0, |body| 1 + body - self.0.len())]
    }
}
