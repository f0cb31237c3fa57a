//! The ports that an instance of a module or of a LEF macro can connect to.

use std::collections::HashMap;

use super::{Binding, Bit, Bus, Fault, MAX_BUS_BITS, Module, Symbol, Symbols};

pub struct Interface {
    name: String,
    /// From each port's least significant bit: a module's own bits, or a macro's pin numbers.
    /// A pin that the macro lacks is open.
    ports: HashMap<Symbol, Vec<Bit>>,
    /// Unknown for a macro without a stub.
    order: Option<Vec<Symbol>>,
    names: Vec<String>,
}

impl Interface {
    pub fn of_module(module: &Module, symbols: &Symbols) -> Self {
        let ports = || module.ports.iter();
        Self {
            name: symbols.name(module.name).into(),
            ports: (ports().map(|port| (port.name, module.bits(&port.bits).to_vec()))).collect(),
            order: Some(ports().map(|port| port.name).collect()),
            names: ports().map(|port| symbols.name(port.name).into()).collect(),
        }
    }

    /// A bus has its highest index on the left, unless the `stub` says otherwise.
    pub fn of_macro(name: &str, pins: &[String], stub: Option<&Module>, symbols: &Symbols) -> Self {
        let numbers: HashMap<&str, u32> = pins.iter().map(String::as_str).zip(0..).collect();
        let mut buses: HashMap<&str, Option<Bus>> = HashMap::new();
        for (base, index) in pins.iter().filter_map(|pin| split_index(pin)) {
            let (left, right) = (index, index);
            let bus = (buses.entry(base).or_default()).get_or_insert(Bus { left, right });
            (bus.left, bus.right) = (bus.left.max(index), bus.right.min(index));
        }
        buses.retain(|_, bus| Bus::width_of(*bus) <= MAX_BUS_BITS);
        buses.extend(pins.iter().map(|pin| (pin.as_str(), None)));
        for port in stub.iter().flat_map(|stub| &stub.ports) {
            let bus = buses.entry(symbols.name(port.name)).or_default();
            if Bus::width_of(port.bus) > 1 {
                *bus = port.bus;
            }
        }
        let bits = |name: &str, bus| {
            let pin = |offset| numbers.get(Bus::bit_name(bus, name, offset).as_str());
            let bit = |offset| pin(offset).map_or(Bit::OPEN, |&number| Bit(number));
            (0..Bus::width_of(bus)).map(bit).collect()
        };
        let ports = (buses.iter())
            .filter_map(|(&name, &bus)| Some((*symbols.by_name.get(name)?, bits(name, bus))));
        let base = |pin: &String| split_index(pin).map_or(&**pin, |(base, _)| base).to_owned();
        Self {
            name: name.into(),
            ports: ports.collect(),
            order: stub.map(|stub| stub.ports.iter().map(|port| port.name).collect()),
            names: pins.iter().map(base).collect(),
        }
    }

    /// The port that `binding`, which is at `position` in its list, connects.
    pub fn port(
        &self,
        binding: &Binding,
        position: usize,
        symbols: &Symbols,
    ) -> Result<(Symbol, &[Bit]), Fault> {
        let (master, span) = (&self.name, binding.span);
        let port = match (binding.port, &self.order) {
            (Some(port), _) => port,
            (None, Some(order)) => *order
                .get(position)
                .ok_or_else(|| span.fault(format!("`{master}` has only {} ports", order.len())))?,
            (None, None) => {
                let message = format!("the order of the pins of `{master}` is unknown");
                let help = "connect them by name, or add an empty module that lists them";
                return Err(span.fault(message).help(help));
            }
        };
        match self.ports.get(&port) {
            Some(bits) => Ok((port, bits)),
            None => {
                let name = symbols.name(port);
                let fault = span.fault(format!("`{master}` has no pin `{name}`"));
                Err(fault.suggest_nearest(name, self.names.iter().map(String::as_str)))
            }
        }
    }
}

/// `A[3]` as `A` and 3.
fn split_index(pin: &str) -> Option<(&str, i32)> {
    let (base, index) = pin.strip_suffix(']')?.rsplit_once('[')?;
    Some((base, index.parse().ok()?))
}
