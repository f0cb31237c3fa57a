//! How a simulation is heated, cooled and set.

use super::{Parameters, Simulation};
use crate::anneal::Random;
use crate::layout::Layout;
use crate::search::context::Context;
use crate::search::refinement::compaction::compact;
use crate::search::refinement::wires::Wires;

/// The steps in which the springs take up their loads, before anything is swapped.
const LOADING_STEPS: usize = 12;

const FEWEST_QUENCH_STEPS: usize = 25;

/// A simulation that sets with a row too long for its die is warmed and set again, with margins
/// wider by this many sides of a typical block.
const WIDENING: f64 = 0.0025;
const MOST_QUENCHES: i32 = 5;

/// A simulation cools from `hot` to `warm`, and sets from there to `cold`.
pub struct Schedule {
    hot: Parameters,
    warm: Parameters,
    cold: Parameters,
    /// The steps of quench, as a share of those of cooling.
    quench: f64,
}

pub static SCHEDULES: [Schedule; 2] = [
    // Stirs enough for hard blocks to find new neighbours.
    Schedule {
        hot: Parameters {
            compliance: 0.068,
            swap_temperature: 0.036,
            drift_temperature: 0.016,
            margin: 0.014,
        },
        warm: Parameters {
            compliance: 0.015,
            swap_temperature: 0.011,
            drift_temperature: 0.0035,
            margin: 0.005,
        },
        cold: Parameters {
            compliance: 0.004,
            swap_temperature: 0.0005,
            drift_temperature: 0.0001,
            margin: 0.0025,
        },
        quench: 0.07,
    },
    // Stirs little, and leaves next to no gaps, which soft blocks can fill.
    Schedule {
        hot: Parameters {
            compliance: 0.11,
            swap_temperature: 0.03,
            drift_temperature: 0.003,
            margin: 0.007,
        },
        warm: Parameters {
            compliance: 0.01,
            swap_temperature: 0.005,
            drift_temperature: 0.001,
            margin: 0.003,
        },
        cold: Parameters {
            compliance: 0.001,
            swap_temperature: 0.00003,
            drift_temperature: 0.000003,
            margin: 0.0003,
        },
        quench: 0.2,
    },
];

impl Schedule {
    /// A compacted layout, unless there is none to be had or the search is stopped.
    pub fn apply(
        &self,
        layout: Layout,
        wires: &Wires,
        [steps, rounds]: [usize; 2],
        random: Random,
        context: Context,
    ) -> Option<Layout> {
        let mut simulation = Simulation::new(layout, wires, random)?;
        for _ in 0..LOADING_STEPS {
            simulation.enter(self.hot);
            simulation.drift();
        }
        simulation.run(self.hot, self.warm, steps, context)?;
        let steps = ((self.quench * steps as f64) as usize).max(FEWEST_QUENCH_STEPS);
        (0..MOST_QUENCHES).find_map(|attempt| {
            // On a coarse grid, a block may take up to a pitch more than its size.
            let rounding = simulation.layout.pitch / simulation.layout.side
                * f64::from(attempt + 1)
                / f64::from(MOST_QUENCHES);
            let widened = |parameters: Parameters| Parameters {
                margin: parameters.margin + WIDENING * f64::from(attempt) + rounding,
                ..parameters
            };
            simulation.run(widened(self.warm), widened(self.cold), steps, context)?;
            compact(simulation.layout.clone(), wires, rounds)
        })
    }
}
