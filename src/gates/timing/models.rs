//! Each master of the netlist, joined to its Liberty cell at every corner.

use std::collections::BTreeMap;

use crate::gates::library::{ArcKind, Cell, Edge, Pin, Role, TimingArc};
use crate::gates::{Corners, Master};

pub struct Model<'a> {
    /// One for each corner, if that has the cell.
    pub views: Vec<Option<View<'a>>>,
    pub links: Vec<Link<'a>>,
}

pub struct View<'a> {
    pub cell: &'a Cell,
    /// For each pin of the master, the cell's.
    pub cell_pins: Vec<Option<usize>>,
    /// For each pin of the cell, the master's.
    pub master_pins: Vec<Option<u32>>,
}

/// All arcs of one kind between two pins of the master.
pub struct Link<'a> {
    pub from: u32,
    pub to: u32,
    pub kind: ArcKind,
    /// The arcs of each corner.
    pub arcs: Vec<Vec<&'a TimingArc>>,
}

impl<'a> Model<'a> {
    pub fn new(master: &Master, corners: &'a Corners) -> Self {
        let cells = (corners.list.iter()).map(|corner| corner.cells.get(&master.name));
        let views = Vec::from_iter(cells.map(|cell| Some(View::new(master, cell?))));
        let mut arcs_by_link = BTreeMap::new();
        for (corner, view) in views.iter().enumerate() {
            let Some(view) = view else { continue };
            for arc in &view.cell.arcs {
                let pins = view.master_pins[arc.from].zip(view.master_pins[arc.to]);
                if let Some(key) = pins.zip(timed_as(arc, view.cell)) {
                    let no_arcs = || vec![Vec::new(); views.len()];
                    arcs_by_link.entry(key).or_insert_with(no_arcs)[corner].push(arc);
                }
            }
        }
        let link = |(((from, to), kind), arcs)| Link {
            from,
            to,
            kind,
            arcs,
        };
        let links = arcs_by_link.into_iter().map(link).collect();
        Self { views, links }
    }

    /// The cell at any corner, for what does not depend on voltage.
    pub fn logic(&self) -> Option<&View<'a>> {
        self.views.iter().flatten().next()
    }
}

impl<'a> View<'a> {
    fn new(master: &Master, cell: &'a Cell) -> Self {
        let names = cell.pins.iter().map(|pin| pin.name.as_str());
        let by_name = BTreeMap::from_iter(names.zip(0..));
        let cell_pins = (master.pins.iter()).map(|name| by_name.get(name.as_str()).copied());
        let cell_pins: Vec<Option<usize>> = cell_pins.collect();
        let mut master_pins = vec![None; cell.pins.len()];
        for (master_pin, cell_pin) in (0..).zip(&cell_pins) {
            if let Some(cell_pin) = *cell_pin {
                master_pins[cell_pin] = Some(master_pin);
            }
        }
        Self {
            cell,
            cell_pins,
            master_pins,
        }
    }

    pub fn pin(&self, master_pin: u32) -> Option<&'a Pin> {
        Some(&self.cell.pins[self.cell_pins[master_pin as usize]?])
    }
}

/// A latch is timed as a flip-flop on its opening edge, and a clock gate passes its clock on.
fn timed_as(arc: &TimingArc, cell: &Cell) -> Option<ArcKind> {
    let is_from_data = || {
        let mut checks = (cell.arcs.iter()).filter(|own| matches!(own.kind, ArcKind::Setup(_)));
        checks.any(|check| check.to == arc.from)
    };
    match (cell.role, arc.kind) {
        (Role::Latch | Role::ClockGate, ArcKind::Combinational) if is_from_data() => None,
        (Role::Latch, ArcKind::Setup(Edge::Rising)) => Some(ArcKind::Setup(Edge::Falling)),
        (Role::Latch, ArcKind::Setup(Edge::Falling)) => Some(ArcKind::Setup(Edge::Rising)),
        (Role::ClockGate, ArcKind::Launch(_)) => Some(ArcKind::Combinational),
        (_, kind) => Some(kind),
    }
}
