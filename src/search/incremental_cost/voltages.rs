//! The moves of the `per-block` method, which change voltages and leave every block where it is.

use super::IncrementalCost;
use super::timing::Timing;
use crate::anneal::{Moves, Random, Verdict, metropolis};
use crate::floorplan::Floorplan;
use crate::timing::{Assignment, Walk};

/// The voltage moves for each move of the representation.
const SHARE: f64 = 0.25;

impl<'a> IncrementalCost<'a> {
    /// What to add to a move's limit. A tree refuses moves by their wires alone, before it can know
    /// that they would reduce lateness. [`change`](Self::change) charges the same amount again.
    #[inline]
    pub fn headroom(&self) -> f32 {
        self.timing.as_ref().map_or(0.0, Timing::headroom)
    }

    /// Each block's supply, if the representation chose it and more than power depends on it.
    pub fn priced_supplies(&self) -> Option<&[u8]> {
        self.needs_supplies().then(|| &self.placement.supplies[..])
    }

    /// Each block's island, if the islands' shapes or places were priced.
    pub fn priced_islands(&self) -> Option<&[Option<u32>]> {
        let settings = &self.instance.problem.settings;
        let has_limit = settings.aspects.island.is_some() || settings.voltage.rectangles > 1;
        let is_priced =
            has_limit || settings.weights.pin_distance > 0.0 || self.instance.rules.has_borders();
        (is_priced && self.needs_supplies()).then(|| &self.placement.islands[..])
    }

    /// Gives the floorplan's blocks their voltages, if each has its own.
    pub fn apply_own_voltages(&self, floorplan: &mut Floorplan) {
        if let Some((_, voltages)) = self.own_voltages() {
            for (block, &supply) in floorplan.blocks.iter_mut().zip(&*self.placement.supplies) {
                block.voltage = Some(voltages[usize::from(supply)]);
            }
        }
    }

    /// Makes the voltage moves that go with `tries` other moves, if each block has its own voltage.
    ///
    /// A move must pass Metropolis' rule twice: for power and timing, and then for the further terms.
    pub fn anneal_voltages(&mut self, random: &mut Random, temperature: f32, tries: u64) {
        let Some((timing, voltages)) = self.own_voltages() else {
            return;
        };
        let (task, prices) = (timing.task(&self.placement), timing.prices);
        let level = |(block, &supply): (usize, &u8)| {
            (task.circuit.level_at(block, voltages[usize::from(supply)]))
                .expect("a block's supply is one of its levels")
        };
        let levels = self
            .placement
            .supplies
            .iter()
            .enumerate()
            .map(level)
            .collect();
        let time_price = task.limit.is_finite().then_some(prices.time / prices.power);
        let mut walk = Walk::new(Assignment::new(&task, levels), time_price);
        if walk.movable.is_empty() {
            return;
        }
        let mut moves = VoltageMoves {
            walk_temperature: (f64::from(temperature) / prices.power) as f32,
            walk: &mut walk,
            voltages,
            cost: self,
        };
        metropolis(
            &mut moves,
            temperature,
            (SHARE * tries as f64).ceil() as u64,
            random,
        );
    }

    fn own_voltages(&self) -> Option<(&Timing<'a>, &'a [f64])> {
        let timing = self
            .timing
            .as_ref()
            .filter(|timing| timing.is_per_block())?;
        Some((timing, &self.instance.supplies.as_ref()?.voltages))
    }
}

/// The assigner's walk proposes voltages that keep the paths in time, and the whole cost judges them.
struct VoltageMoves<'m, 'a, 't> {
    cost: &'m mut IncrementalCost<'a>,
    walk: &'m mut Walk<'t>,
    walk_temperature: f32,
    voltages: &'m [f64],
}

impl Moves for VoltageMoves<'_, '_, '_> {
    fn try_move(&mut self, random: &mut Random, limit: f32) -> Verdict {
        if metropolis(self.walk, self.walk_temperature, 1, random).accepted == 0 {
            return Verdict::NoMove;
        }
        for block in self.walk.changed() {
            let voltage = self.walk.assignment.voltage(block);
            let supply = self.voltages.partition_point(|&other| other < voltage);
            self.cost.set_supply(block, supply);
        }
        Verdict::accept_if(self.cost.change_before_timing() <= limit)
    }

    fn commit(&mut self) {
        if let Some(timing) = &mut self.cost.timing {
            timing.change(&self.cost.placement);
        }
        self.cost.commit();
    }

    fn undo(&mut self) {
        self.cost.undo();
        self.walk.step_back();
    }
}
