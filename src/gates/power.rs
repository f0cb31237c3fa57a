//! The leakage, internal and switching power of gates at a stated activity.

use super::timing::{Circuit, Clocks, Waves};

const CLOCK_TRANSITIONS: f64 = 2.0;
/// The share of a data pin's transitions to which a power table without a condition applies.
const UNCONDITIONAL_SHARE: f64 = 0.5;

/// In mW.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Draw {
    pub leakage: f64,
    pub dynamic: f64,
}

impl Draw {
    pub fn total(self) -> f64 {
        self.leakage + self.dynamic
    }
}

/// The transitions of each net in a nanosecond. `frequency` serves for nets that no clock governs.
pub fn rates(circuit: &Circuit, clocks: &Clocks, activity: f64, frequency: f64) -> Vec<f64> {
    let rate = |net: usize| {
        let (transitions, beat) = match clocks.is_clock[net] {
            true => (CLOCK_TRANSITIONS, clocks.ticks[net]),
            false => (activity, clocks.launches[net]),
        };
        match circuit.constants[net] {
            Some(_) => 0.0,
            None if beat.exists() && beat.period > 0.0 => transitions / beat.period,
            None => transitions * frequency,
        }
    };
    (0..circuit.netlist.nets.len()).map(rate).collect()
}

/// What each block draws at its corner, at which `waves` must have been calculated.
pub fn block_draws(
    circuit: &Circuit,
    clocks: &Clocks,
    waves: &Waves,
    rates: &[f64],
    corners: &[usize],
) -> Vec<Draw> {
    let (mut draws, mut nets) = (vec![Draw::default(); corners.len()], Vec::new());
    let load = |net: usize| waves.loads[net][0].most.max(waves.loads[net][1].most);
    let mut is_charged = vec![false; rates.len()];
    for gate in circuit.gates() {
        let corner = corners[gate.block as usize];
        let Some(view) = &gate.model.views[corner] else {
            continue;
        };
        let draw = &mut draws[gate.block as usize];
        draw.leakage += view.cell.leakage;

        let voltage = circuit.corners.list[corner].voltage;
        for (_, net) in gate.pins().filter(|(pin, _)| pin.is_output) {
            if !std::mem::replace(&mut is_charged[net], true) {
                draw.dynamic += 0.5 * load(net) * voltage * voltage * rates[net];
            }
        }

        gate.nets_by_pin(&mut nets);
        let net = |pin: usize| Some(nets[view.master_pins[pin]? as usize]? as usize);
        let internal = view.cell.internal_power.iter().filter_map(|group| {
            let (own, cause) = (net(group.pin)?, net(group.cause.unwrap_or(group.pin))?);
            let load = if view.cell.pins[group.pin].is_output {
                load(own)
            } else {
                0.0
            };
            let tables = group.energy.iter().zip(waves.slews[cause]);
            // Both edges count for each transition, as in OpenSTA 2.0. See `docs/gate-timing.md`.
            let energies =
                tables.filter_map(|(table, slew)| Some(table.as_ref()?.at(slew.most, load)));
            let usual_share = if clocks.is_clock[cause] {
                1.0
            } else {
                UNCONDITIONAL_SHARE
            };
            Some(group.share.unwrap_or(usual_share) * energies.sum::<f64>() * rates[own])
        });
        // Tables can give energy back, but a cell as a whole cannot.
        draw.dynamic += internal.sum::<f64>().max(0.0);
    }
    draws
}
