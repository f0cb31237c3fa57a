//! The nets that tie cells and tied nets hold still.

use super::circuit::{Circuit, Gate};
use crate::jagged::Jagged;

pub fn constants(circuit: &Circuit) -> Vec<Option<bool>> {
    let mut values = Vec::from_iter(circuit.netlist.nets.iter().map(|net| net.constant));
    let mut drivers = vec![0_u8; values.len()];
    for (_, net) in (circuit.gates().flat_map(Gate::pins)).filter(|(pin, _)| pin.is_output) {
        drivers[net] = drivers[net].saturating_add(1);
    }
    let readers = Jagged::by_key(values.len(), || {
        circuit.gates().flat_map(|gate| {
            let inputs = gate.pins().filter(|(pin, _)| pin.is_input);
            inputs.map(move |(_, net)| (net, gate.index))
        })
    });
    let may_settle = |gate: &Gate| {
        let mut inputs = gate.pins().filter(|(pin, _)| pin.is_input).peekable();
        inputs.peek().is_none() || inputs.any(|(_, net)| values[net].is_some())
    };
    let mut waiting = Vec::from_iter(circuit.gates().filter(may_settle).map(|gate| gate.index));
    let mut nets = Vec::new();
    while let Some(gate) = waiting.pop().and_then(|index| circuit.gate(index)) {
        gate.nets_by_pin(&mut nets);
        for (pin, net) in gate.pins() {
            let is_open = pin.is_output && drivers[net] == 1 && values[net].is_none();
            let function = pin.function.as_ref().filter(|_| is_open);
            let tied = |pin: usize| values[nets[gate.logic.master_pins[pin]? as usize]? as usize];
            if let Some(value) = function.and_then(|function| function.constant(tied)) {
                values[net] = Some(value);
                waiting.extend(readers.list(net));
            }
        }
    }
    values
}
