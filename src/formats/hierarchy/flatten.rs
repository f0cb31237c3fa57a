//! Spells out every instance of the linked modules, and joins their wires into nets.

use super::limits::Size;
use super::link::{Linked, Target};
use super::{Bit, Bus, Fault, Span};
use crate::gates::{Connection, Instance, Net, Netlist, Port, Scope};

/// The flat bits 0 and 1 are the constants.
const CONSTANTS: u32 = 2;

/// The module of a scope, and the flat number of its first wire bit.
#[derive(Clone, Copy)]
struct Frame {
    module: usize,
    first: u32,
}

impl Frame {
    fn flat(self, bit: Bit) -> Option<u32> {
        match bit {
            Bit::ZERO => Some(0),
            Bit::ONE => Some(1),
            Bit::OPEN => None,
            Bit(number) => Some(self.first + number),
        }
    }
}

pub fn flatten(mut linked: Linked) -> Result<Netlist, Fault> {
    let size = flat_size(&linked)?;
    let (modules, symbols) = (&linked.hierarchy.modules, &linked.hierarchy.symbols);
    let mut netlist = Netlist {
        name: symbols.name(modules[linked.top].name).into(),
        scopes: vec![Scope {
            path: String::new(),
            parent: None,
        }],
        masters: std::mem::take(&mut linked.masters),
        instances: Vec::with_capacity(size.cells as usize),
        ..Netlist::default()
    };
    let mut sets = JoinedBits((0..CONSTANTS).collect());
    let mut frames = vec![Frame {
        module: linked.top,
        first: sets.grow(modules[linked.top].wire_bits),
    }];
    // Breadth first, so that the least bit of a net is in the highest scope.
    let mut scope = 0;
    while let Some(&frame) = frames.get(scope as usize) {
        let body = &linked.bodies[frame.module];
        for (span, pairs) in &body.assignments {
            for &(left, right) in body.pairs(pairs) {
                sets.join(frame.flat(left), frame.flat(right), *span)?;
            }
        }
        for instance in &body.instances {
            let pairs = body.pairs(&instance.pairs);
            match instance.target {
                Target::Master(master) => {
                    let start = netlist.connections.len() as u32;
                    // Until all bits are joined, a connection holds a flat bit in place of its net.
                    let connection = |&(Bit(pin), bit)| {
                        let net = frame.flat(bit)?;
                        Some(Connection { pin, net })
                    };
                    (netlist.connections).extend(pairs.iter().filter_map(connection));
                    netlist.instances.push(Instance {
                        name: instance.name.as_ref().into(),
                        scope,
                        master,
                        start: instance.span.start,
                        connections: start..netlist.connections.len() as u32,
                    });
                }
                Target::Module(module) => {
                    let module = module as usize;
                    let first = sets.grow(modules[module].wire_bits);
                    let child = Frame { module, first };
                    for &(inner, outer) in pairs {
                        sets.join(child.flat(inner), frame.flat(outer), instance.span)?;
                    }
                    frames.push(child);
                    netlist.scopes.push(Scope {
                        path: netlist.path(scope, &instance.name),
                        parent: Some(scope),
                    });
                }
            }
        }
        scope += 1;
    }
    name_nets(&mut netlist, &linked, &frames, sets);
    Ok(netlist)
}

/// Makes the ports, and a net of each set of bits that reaches a port or a pin.
fn name_nets(netlist: &mut Netlist, linked: &Linked, frames: &[Frame], mut sets: JoinedBits) {
    const UNNUMBERED: u32 = u32::MAX;
    let (modules, symbols) = (&linked.hierarchy.modules, &linked.hierarchy.symbols);
    let top = &modules[linked.top];
    let mut numbers = vec![UNNUMBERED; sets.0.len()];
    let mut net_of = |bit: u32, port: Option<&str>| {
        let least = sets.least(bit);
        if numbers[least as usize] == UNNUMBERED {
            numbers[least as usize] = netlist.nets.len() as u32;
            let (name, scope) = match port {
                _ if least < CONSTANTS => (format!("1'b{least}"), 0),
                Some(port) => (port.into(), 0),
                None => {
                    let scope = frames.partition_point(|frame| frame.first <= least) - 1;
                    let Frame { module, first } = frames[scope];
                    (modules[module].bit_name(least - first), scope as u32)
                }
            };
            netlist.nets.push(Net {
                name: name.into(),
                scope,
                constant: (least < CONSTANTS).then_some(least == 1),
            });
        }
        numbers[least as usize]
    };
    for port in &top.ports {
        for (offset, &bit) in top.bits(&port.bits).iter().enumerate() {
            let name = Bus::bit_name(port.bus, symbols.name(port.name), offset as u32);
            if let Some(bit) = frames[0].flat(bit) {
                netlist.ports.push(Port {
                    net: net_of(bit, Some(&name)),
                    name,
                    direction: port.direction,
                });
            }
        }
    }
    for connection in &mut netlist.connections {
        connection.net = net_of(connection.net, None);
    }
}

/// The size of the top, found without spelling it out. It refuses recursion.
fn flat_size(linked: &Linked) -> Result<Size, Fault> {
    let (modules, symbols) = (&linked.hierarchy.modules, &linked.hierarchy.symbols);
    let own_size = |index: usize| -> Result<Size, Fault> {
        let (module, mut size) = (&modules[index], Size::default());
        let assigned = (linked.bodies[index].assignments.iter()).map(|(_, pairs)| pairs.len());
        let names = module.wires.iter();
        let names = names.map(|wire| wire.name.len() as u64 * u64::from(Bus::width_of(wire.bus)));
        let own = Size {
            bits: u64::from(module.wire_bits) + assigned.sum::<usize>() as u64,
            name_bytes: names.sum(),
            ..size
        };
        size.add(own, module.span).map(|()| size)
    };
    let mut sizes: Vec<Option<Size>> = vec![None; modules.len()];
    let mut is_entered = vec![false; modules.len()];
    is_entered[linked.top] = true;
    let mut stack = vec![(linked.top, 0, own_size(linked.top)?)];
    while let Some((module, next, size)) = stack.last_mut() {
        let Some(instance) = linked.bodies[*module].instances.get(*next) else {
            sizes[*module] = Some(*size);
            stack.pop();
            continue;
        };
        let mut more = Size::default();
        match instance.target {
            Target::Master(_) => more.cells = 1,
            Target::Module(inner) => match (inner as usize, sizes[inner as usize]) {
                (_, Some(inner)) => (more, more.scopes) = (inner, inner.scopes + 1),
                (inner, None) if is_entered[inner] => {
                    let name = symbols.name(modules[inner].name);
                    let message = format!("module `{name}` is recursive: it contains itself");
                    return Err(instance.span.fault(message));
                }
                (inner, None) => {
                    is_entered[inner] = true;
                    stack.push((inner, 0, own_size(inner)?));
                    continue;
                }
            },
        }
        more.bits += instance.pairs.len() as u64;
        // Each scope below repeats this name in its path.
        more.name_bytes += (instance.name.len() as u64 + 1) * more.scopes.max(1);
        size.add(more, instance.span)?;
        *next += 1;
    }
    Ok(sizes[linked.top].unwrap_or_default())
}

/// Disjoint sets of flat bits, each led by its least.
struct JoinedBits(Vec<u32>);

impl JoinedBits {
    /// Adds `count` bits, and gives the number of the first.
    fn grow(&mut self, count: u32) -> u32 {
        let first = self.0.len() as u32;
        self.0.extend(first..first + count);
        first
    }

    fn least(&mut self, mut bit: u32) -> u32 {
        while self.0[bit as usize] != bit {
            let grandparent = self.0[self.0[bit as usize] as usize];
            self.0[bit as usize] = grandparent;
            bit = grandparent;
        }
        bit
    }

    fn join(&mut self, a: Option<u32>, b: Option<u32>, span: Span) -> Result<(), Fault> {
        let (Some(a), Some(b)) = (a, b) else {
            return Ok(());
        };
        let (a, b) = (self.least(a), self.least(b));
        if a != b && a.max(b) < CONSTANTS {
            return Err(span.fault("this ties a net to both 0 and 1"));
        }
        self.0[a.max(b) as usize] = a.min(b);
        Ok(())
    }
}
