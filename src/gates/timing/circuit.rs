//! A netlist joined to its libraries: the arcs between its nets, in the order in which they act.

use super::models::{Link, Model, View};
use crate::error::{Error, Result, Warning};
use crate::gates::library::{ArcKind, Pin};
use crate::gates::{Connection, Corners, Instance, Netlist};

pub struct Circuit<'a> {
    pub netlist: &'a Netlist,
    pub corners: &'a Corners,
    block_of: &'a [Option<u32>],
    models: Vec<Model<'a>>,
    /// The value of each net that never switches.
    pub constants: Vec<Option<bool>>,
    /// The delays, each after all that lead to its input, and then the checks.
    pub hops: Vec<Hop>,
}

/// An instance that is timed.
#[derive(Clone, Copy)]
pub struct Gate<'a> {
    pub index: u32,
    pub block: u32,
    pub model: &'a Model<'a>,
    /// Its cell at any corner, for what does not depend on voltage.
    pub logic: &'a View<'a>,
    pub connections: &'a [Connection],
}

/// A link of one instance, between two nets. A launch or a check is `from` its clock.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub from: u32,
    pub to: u32,
    pub kind: ArcKind,
    pub instance: u32,
    pub block: u32,
    master: u32,
    link: u32,
}

impl<'a> Circuit<'a> {
    /// Without its constants and hops.
    pub(super) fn of_cells(
        netlist: &'a Netlist,
        corners: &'a Corners,
        block_of: &'a [Option<u32>],
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let models = (netlist.masters.iter()).map(|master| Model::new(master, corners));
        let circuit = Self {
            netlist,
            corners,
            block_of,
            models: models.collect(),
            constants: Vec::new(),
            hops: Vec::new(),
        };
        circuit.check_cells(warnings)?;
        Ok(circuit)
    }

    pub fn gate(&self, index: u32) -> Option<Gate<'_>> {
        let instance = &self.netlist.instances[index as usize];
        let model = &self.models[instance.master as usize];
        Some(Gate {
            index,
            block: self.block_of[index as usize]?,
            model,
            logic: model.logic()?,
            connections: self.netlist.connections_of(instance),
        })
    }

    pub fn gates(&self) -> impl Iterator<Item = Gate<'_>> {
        (0..self.block_of.len() as u32).filter_map(|index| self.gate(index))
    }

    pub fn link(&self, hop: &Hop) -> &Link<'a> {
        &self.models[hop.master as usize].links[hop.link as usize]
    }

    pub fn pin_path(&self, hop: &Hop, pin: u32) -> String {
        let instance = &self.netlist.instances[hop.instance as usize];
        let name = &self.netlist.masters[hop.master as usize].pins[pin as usize];
        format!("{}/{name}", self.netlist.instance_path(instance))
    }

    fn check_cells(&self, warnings: &mut Vec<Warning>) -> Result<()> {
        let netlist = self.netlist;
        let mut is_reported = vec![false; self.models.len()];
        let placed = (netlist.instances.iter().zip(self.block_of)).filter(|own| own.1.is_some());
        for (instance, _) in placed {
            let index = instance.master as usize;
            let Some(pin) = self.unknown_pin(instance).filter(|_| !is_reported[index]) else {
                continue;
            };
            let (name, place) = (
                &netlist.masters[index].name,
                &netlist.masters[index].first_use,
            );
            if self.models[index].logic().is_none() {
                return Err(
                    Error::new(format!("the cell `{name}` is in no Liberty file"))
                        .at(place.clone())
                        .help("add its library to `design.liberty`"),
                );
            }
            let message = format!("Liberty gives `{name}` no pin `{pin}`, so that is not timed");
            warnings.push(Error::new(message).at(place.clone()).into_warning());
            is_reported[index] = true;
        }
        Ok(())
    }

    /// A pin that carries a signal, and that the instance's Liberty cell lacks.
    fn unknown_pin(&self, instance: &Instance) -> Option<&str> {
        let (netlist, master) = (self.netlist, instance.master as usize);
        let view = self.models[master].logic();
        netlist.connections_of(instance).iter().find_map(|own| {
            let name = &netlist.masters[master].pins[own.pin as usize];
            let is_in =
                |view: &View| view.pin(own.pin).is_some() || view.cell.supply_pins.contains(name);
            let is_known = view.is_some_and(is_in);
            (!is_known && netlist.nets[own.net as usize].constant.is_none()).then_some(&name[..])
        })
    }

    /// The links whose pins are connected, and that constants do not shut.
    pub(super) fn active_hops(&self) -> Vec<Hop> {
        let (mut hops, mut nets) = (Vec::new(), Vec::new());
        for gate in self.gates() {
            gate.nets_by_pin(&mut nets);
            let constant = |net: u32| self.constants[net as usize];
            let has_constant = (gate.connections.iter()).any(|own| constant(own.net).is_some());
            let is_masked = |link: &Link| {
                let function = gate.logic.pin(link.to)?.function.as_ref()?;
                let tied = |pin: usize| constant(nets[gate.logic.master_pins[pin]? as usize]?);
                Some(function.masks(gate.logic.cell_pins[link.from as usize]?, tied))
            };
            for (index, link) in (0..).zip(&gate.model.links) {
                let live = |pin: u32| nets[pin as usize].filter(|&net| constant(net).is_none());
                let Some((from, to)) = live(link.from).zip(live(link.to)) else {
                    continue;
                };
                let can_be_masked = has_constant && link.kind == ArcKind::Combinational;
                if !(can_be_masked && is_masked(link) == Some(true)) {
                    hops.push(Hop {
                        from,
                        to,
                        kind: link.kind,
                        instance: gate.index,
                        block: gate.block,
                        master: self.netlist.instances[gate.index as usize].master,
                        link: index,
                    });
                }
            }
        }
        hops
    }
}

impl<'a> Gate<'a> {
    /// Each connected pin with its net.
    pub fn pins(self) -> impl Iterator<Item = (&'a Pin, usize)> {
        let pin = move |own: &Connection| Some((self.logic.pin(own.pin)?, own.net as usize));
        self.connections.iter().filter_map(pin)
    }

    /// Fills `nets` with the net at each pin of the master.
    pub fn nets_by_pin(self, nets: &mut Vec<Option<u32>>) {
        nets.clear();
        nets.resize(self.logic.cell_pins.len(), None);
        for connection in self.connections {
            nets[connection.pin as usize] = Some(connection.net);
        }
    }
}
