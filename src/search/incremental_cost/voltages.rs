//! The moves of the `per-block` method, which change voltages and leave every block where it is.

use super::IncrementalCost;
use super::timing::Timing;
use crate::anneal::Random;
use crate::result::Floorplan;
use crate::timing::{Assignment, Walk};

/// The voltage moves for each move of the representation.
const SHARE: f64 = 0.25;

impl<'a> IncrementalCost<'a> {
    /// What to add to a move's limit. A representation refuses moves by their wires alone, before
    /// it can know that they would ease lateness; [`change`](Self::change) takes the loan back.
    #[inline]
    pub fn headroom(&self) -> f32 {
        self.timing.as_ref().map_or(0.0, Timing::headroom)
    }

    /// Each block's supply, if it was timed with islands that the representation chose.
    pub fn timed_supplies(&self) -> Option<&[u8]> {
        let timing = self.timing.as_ref().filter(|timing| !timing.is_per_block());
        timing.map(|_| &self.placement.supplies[..])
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
    pub fn stir_voltages(&mut self, random: &mut Random, temperature: f32, tries: u64) {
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
        let mut walk = Walk::new(
            Assignment::new(&task, levels),
            time_price,
            random.below(u32::MAX as usize) as u64,
        );
        if walk.movable.is_empty() {
            return;
        }
        for _ in 0..(SHARE * tries as f64).ceil() as u64 {
            if !walk.step(f64::from(temperature) / prices.power) {
                continue;
            }
            for block in walk.changed() {
                let voltage = walk.assignment.voltage(block);
                self.set_supply(block, voltages.partition_point(|&other| other < voltage));
            }
            if self.change_before_timing() <= temperature * random.exponential() {
                if let Some(timing) = &mut self.timing {
                    timing.change(&self.placement);
                }
                self.commit();
            } else {
                self.undo();
                walk.step_back();
            }
        }
    }

    fn own_voltages(&self) -> Option<(&Timing<'a>, &'a [f64])> {
        let timing = self
            .timing
            .as_ref()
            .filter(|timing| timing.is_per_block())?;
        Some((timing, &self.instance.supplies.as_ref()?.voltages))
    }
}
