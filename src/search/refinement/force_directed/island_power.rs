//! What a block's power costs in each island, so that blocks can change islands.

use crate::floorplan::Floorplan;
use crate::model::{BlockId, Problem};
use crate::objective::{POWER, evaluate, tracked_terms};
use crate::timing;

pub struct IslandPower {
    blocks: usize,
    islands: usize,
    /// A row per block, with a column for each island and one for the background. It is infinite
    /// where the block may not go.
    costs: Vec<f32>,
}

impl IslandPower {
    pub fn new(problem: &Problem, floorplan: &Floorplan) -> Self {
        let (blocks, islands) = (floorplan.blocks.len(), floorplan.islands.len());
        let mut costs = Vec::with_capacity(blocks * (islands + 1));
        let slope = POWER
            .price(problem)
            .slope(evaluate(problem, floorplan).power.unwrap_or(0.0));
        // Timing, a goal and the terms that follow supplies are all priced at the present voltages.
        let keeps_voltages = tracked_terms(problem).next().is_some() || timing::applies(problem);
        let mut may_leave = vec![problem.settings.goal.is_none(); blocks];
        for block in problem.constraints.same_island.iter().flatten() {
            may_leave[block.index()] = false;
        }
        for (id, block) in (0..).map(BlockId).zip(&floorplan.blocks) {
            let cost = |island: Option<usize>| {
                let (model, island) = (
                    problem.power.as_ref()?,
                    island.map(|i| &floorplan.islands[i]),
                );
                let voltage = island.map_or(floorplan.background_voltage, |it| Some(it.voltage));
                let group = island.and_then(|island| island.sleeps_with(model));
                let is_allowed = (!keeps_voltages || voltage == block.voltage)
                    && group.is_none_or(|group| group.blocks.contains(&id));
                let level = model.level(id, voltage?).filter(|_| is_allowed)?;
                Some(slope * level.power * group.map_or(1.0, |group| 1.0 - group.idle))
            };
            let places = (0..islands).map(Some).chain([None]);
            costs.extend(places.map(|island| match cost(island) {
                Some(cost) if may_leave[id.index()] => cost as f32,
                _ if island == block.island => 0.0,
                _ => f32::INFINITY,
            }));
        }
        Self {
            blocks,
            islands,
            costs,
        }
    }

    /// `parent` is the body of an island or of the die in a layout.
    #[inline]
    pub fn cost(&self, block: usize, parent: usize) -> f32 {
        self.costs[block * (self.islands + 1) + (parent - self.blocks).min(self.islands)]
    }
}
