//! What a longer signal costs in power, because its blocks must run faster.

use super::assign::Relaxation;
use super::{Assignment, Circuit, Task, with_via_delays};
use crate::floorplan::Floorplan;
use crate::model::{Method, Problem};

/// The multipliers of the convex relaxation, which are the flows along the signals.
#[derive(Clone)]
pub struct LengthPrices {
    circuit: Circuit,
    relaxation: Option<Relaxation>,
}

impl LengthPrices {
    /// `None` unless each block has a voltage of its own, and wires take time. The blocks keep the
    /// dies that they have in `floorplan`.
    pub fn new(problem: &Problem, floorplan: &Floorplan) -> Option<Self> {
        let circuit = Circuit::new(&with_via_delays(
            problem,
            problem.power.as_ref()?,
            floorplan,
        ));
        let is_priced =
            problem.settings.voltage.method == Method::PerBlock && circuit.wire_delay > 0.0;
        is_priced.then_some(Self {
            circuit,
            relaxation: None,
        })
    }

    /// The relaxation's power for signals of these lengths, and the power per unit of each length.
    pub fn at(&mut self, lengths: &[f64]) -> Option<(f64, Vec<f64>)> {
        let circuit = &self.circuit;
        let mut task = Task::new(circuit, lengths.iter().copied());
        // Where no voltages are in time, the prices tell which signals to shorten most.
        let fastest = Assignment::new(&task, circuit.fastest()).critical_delay();
        task.limit = task.limit.max(fastest);
        let relaxation = self
            .relaxation
            .get_or_insert_with(|| Relaxation::new(&task));
        let power = relaxation.solve(&task)?;
        let prices = relaxation
            .delay_prices()
            .map(|price| price * circuit.wire_delay)
            .collect();
        Some((power, prices))
    }
}
