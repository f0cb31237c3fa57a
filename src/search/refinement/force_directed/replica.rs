//! One simulation, with its own stretch of the schedule and its own prices.

use super::IslandPower;
use super::schedule::Cooling;
use super::simulation::Simulation;
use crate::anneal::Random;
use crate::layout::Layout;
use crate::search::context::Context;
use crate::search::gradient::Wires;
use crate::search::refinement::compaction::compact;
use crate::search::refinement::pricing::Pricing;

/// The steps in which the springs take up their loads, before anything is swapped.
const LOADING_STEPS: usize = 16;
/// The steps between two samples of the cost, and the weight of each in their running mean.
const SAMPLING_PERIOD: usize = 8;
const SAMPLE_WEIGHT: f64 = 0.1;
/// The steps of the quench, as a share of those of cooling. Pressure takes longer to even out in a
/// larger design, so there are at least so many for each block along its side.
const QUENCH: f64 = 0.15;
const QUENCH_STEPS_PER_SIDE: f64 = 5.0;
/// A simulation that sets with a row too long for its die is set again: from further back in the
/// schedule, in more steps, and with wider margins. So is one that is too hot, with heat priced higher.
const MOST_QUENCHES: u8 = 5;
const REHEATING: f32 = 0.1;
const SLOWING: f64 = 1.5;
const WIDENING: f32 = 0.003;

#[derive(Clone)]
pub struct Replica<'a> {
    pub simulation: Simulation<'a>,
    pub cooling: Cooling,
    /// The recent mean of the cost, which is steadier than its last value.
    pub mean_cost: f64,
    /// What the simulation's cost lacks to be the objective's.
    offset: f64,
    pricing: Pricing<'a>,
    wires: Wires,
}

impl<'a> Replica<'a> {
    /// `None` if nothing pulls.
    pub fn new(
        layout: Layout,
        mut pricing: Pricing<'a>,
        power: &'a IslandPower,
        cooling: Cooling,
        random: &mut Random,
    ) -> Option<Self> {
        let wires = pricing.wires(&layout);
        let mut simulation = Simulation::new(layout, &wires, power)?;
        simulation.seed(random);
        (0..LOADING_STEPS).for_each(|_| simulation.step(cooling.at(0.0), false));
        Some(Self {
            mean_cost: pricing.cost,
            offset: pricing.cost - simulation.cost(cooling.at(0.0)),
            simulation,
            cooling,
            pricing,
            wires,
        })
    }

    /// Takes a step at each of these shares of its cooling, and then renews its prices.
    pub fn cool(&mut self, shares: impl Iterator<Item = f32>) {
        let mut parameters = self.cooling.at(0.0);
        for (step, done) in shares.enumerate() {
            parameters = self.cooling.at(done);
            self.simulation.step(parameters, true);
            if step.is_multiple_of(SAMPLING_PERIOD) {
                self.mean_cost += SAMPLE_WEIGHT
                    * (self.simulation.cost(parameters) + self.offset - self.mean_cost);
            }
        }
        if self.pricing.varies() {
            self.wires = self.pricing.wires(self.simulation.layout());
            self.simulation.reprice(&self.wires);
            self.offset = self.pricing.cost - self.simulation.cost(parameters);
        }
    }

    /// The layout once it has set and is compacted, after any that were too hot. There is none if
    /// overlaps remain, or time runs out.
    pub fn set(mut self, rounds: usize, context: Context) -> Vec<Layout> {
        let layout = &self.simulation.layout;
        let least = QUENCH_STEPS_PER_SIDE * (layout.blocks as f64).sqrt();
        let mut steps = (QUENCH * self.simulation.steps as f64).max(least);
        let pitch = (layout.pitch / layout.side) as f32 * f32::from(!layout.has_grid);
        if layout.has_grid {
            self.simulation.fit_to_grid();
        }
        let is_due = |&attempt: &u8| !context.is_stopped() && (attempt == 0 || !context.is_late());
        let (mut layouts, mut misfits) = (Vec::new(), 0.0);
        for attempt in (0..MOST_QUENCHES).take_while(is_due) {
            // In a huge die, even the search's own pitch is coarse.
            let rounding = pitch * (misfits + 1.0) / f32::from(MOST_QUENCHES);
            let quench = self.cooling.quench(REHEATING * f32::from(attempt));
            for step in 0..steps as usize {
                let mut parameters = quench.at(step as f32 / steps as f32);
                parameters.margin += WIDENING * misfits + rounding;
                self.simulation.step(parameters, true);
            }
            steps *= SLOWING;
            let Some(layout) = compact(self.simulation.layout().clone(), &self.wires, rounds)
            else {
                misfits += 1.0;
                continue;
            };
            let dearer = self.pricing.if_too_hot(&layout);
            layouts.push(layout);
            let Some(wires) = dearer else { break };
            self.simulation.reprice(&wires);
            self.wires = wires;
        }
        layouts
    }
}
