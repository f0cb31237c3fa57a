//! The components and nets of a DEF as a netlist, with the hierarchy that their names spell.

use std::collections::HashMap;

use super::def::Def;
use super::design::{find, master};
use super::lef::Library;
use crate::error::Result;
use crate::formats::source::Source;
use crate::gates::{Connection, Instance, Master, Net, Netlist, Port, Scope};
use crate::model::DefMarks;
use crate::model::spelling::from_word;

/// The instances are in the order of the components, and the ports in that of the pins.
pub fn read(def: &Def, library: &Library, source: &Source) -> Result<Netlist> {
    let mut netlist = Netlist {
        name: def.name.map(|own| from_word(own.text)).unwrap_or_default(),
        file: source.name.clone(),
        text: source.text.clone(),
        ..Netlist::default()
    };
    add_instances(&mut netlist, def, library)?;
    let owners =
        HashMap::<_, _>::from_iter(def.components.iter().map(|own| own.name.text).zip(0..));
    let ports = HashMap::<_, _>::from_iter(def.pins.iter().map(|own| own.name.text).zip(0..));
    let pins = netlist.masters.iter().map(|master| {
        HashMap::<_, _>::from_iter(master.pins.iter().map(|pin| from_word(pin)).zip(0..))
    });
    let pins = Vec::from_iter(pins);
    let pins_of = |instance: usize| &pins[netlist.instances[instance].master as usize];
    let (mut connections, mut port_nets) = (Vec::new(), vec![None; def.pins.len()]);
    for (given, net) in def.nets.iter().zip(0..) {
        for &[owner, name] in &given.pins {
            let spelt = path(name.text, def.marks);
            let connect = |instance: usize, &pin: &u32| (instance, Connection { pin, net });
            if owner.text == "*" {
                let all = 0..def.components.len();
                connections
                    .extend(all.filter_map(|own| Some(connect(own, pins_of(own).get(&spelt)?))));
            } else if owner.is("PIN") && !owners.contains_key(owner.text) {
                port_nets[*find::<_, usize>(&ports, name, "the design has no pin")?] = Some(net);
            } else {
                let instance = *find(&owners, owner, "the design has no component")?;
                let known = pins_of(instance);
                let pin = (known.get(&spelt))
                    .map_or_else(|| find(known, name, "the macro has no pin"), Ok)?;
                connections.push(connect(instance, pin));
            }
        }
        netlist.nets.push(Net {
            name: path(given.name.text, def.marks).into(),
            scope: 0,
            constant: given.supply,
        });
    }
    connections.sort_by_key(|&(instance, _)| instance);
    for own in connections.chunk_by(|a, b| a.0 == b.0) {
        let start = netlist.connections.len() as u32;
        netlist.instances[own[0].0].connections = start..start + own.len() as u32;
        netlist.connections.extend(own.iter().map(|own| own.1));
    }
    let nets = HashMap::<_, _>::from_iter(def.nets.iter().map(|own| own.name.text).zip(0..));
    for (port, net) in def.pins.iter().zip(port_nets) {
        let name = path(port.name.text, def.marks);
        // A supply's pin is on a special net, which is no part of the netlist.
        let net = (net.or_else(|| nets.get(port.net?.text).copied())).unwrap_or_else(|| {
            netlist.nets.push(Net {
                name: name.as_str().into(),
                scope: 0,
                constant: None,
            });
            netlist.nets.len() as u32 - 1
        });
        netlist.ports.push(Port {
            name,
            direction: port.direction,
            net,
        });
    }
    Ok(netlist)
}

/// A name with the usual marks, and without escapes.
pub fn path(name: &str, marks: DefMarks) -> String {
    from_word(&marks.respell(name, DefMarks::default()))
}

fn add_instances(netlist: &mut Netlist, def: &Def, library: &Library) -> Result<()> {
    netlist.scopes.push(Scope {
        path: String::new(),
        parent: None,
    });
    let (mut scopes, mut masters) = (HashMap::new(), HashMap::new());
    for component in &def.components {
        let (name, abstract_view) = (component.name.text, master(component, library)?);
        let master = *masters.entry(component.master.text).or_insert_with(|| {
            netlist.masters.push(Master {
                name: component.master.text.into(),
                pins: abstract_view.pin_names(),
                first_use: component.master.excerpt(),
            });
            netlist.masters.len() as u32 - 1
        });
        let (mut scope, mut start) = (0, 0);
        for (end, divider) in name.match_indices(def.marks.divider) {
            if end == 0 || name[..end].ends_with('\\') {
                continue;
            }
            let parent = Some(scope);
            start = end + divider.len();
            scope = *scopes.entry(&name[..end]).or_insert_with(|| {
                let path = path(&name[..end], def.marks);
                netlist.scopes.push(Scope { path, parent });
                netlist.scopes.len() as u32 - 1
            });
        }
        netlist.instances.push(Instance {
            name: path(&name[start..], def.marks).into(),
            scope,
            master,
            connections: 0..0,
            start: component.name.span().start as u32,
        });
    }
    Ok(())
}
