//! The floorplan as a netlist of placed cells, on which the LEF and the DEF agree.

use std::collections::{BTreeMap, BTreeSet};

use super::{Frame, Options};
use crate::floorplan::PlacedBlock;
use crate::model::spelling::to_word;
use crate::model::{BlockId, Net, Orientation, Pin, Point, Rect};
use crate::result::Plan;

/// Half the side of a pin's square, in database units.
pub const PIN_REACH: i64 = 10;

pub struct Layout<'a> {
    pub frame: &'a Frame,
    pub layer: String,
    pub masters: BTreeMap<String, Master>,
    /// The blocks, in the design's order, and then the small cells.
    pub components: Vec<Component>,
    pub ports: Vec<Port>,
    pub nets: Vec<Connection>,
}

#[derive(Default)]
pub struct Master {
    pub is_block: bool,
    pub size: [i64; 2],
    /// The centre of each pin, from the master's lower left corner.
    pub pins: BTreeMap<String, [i64; 2]>,
}

pub struct Component {
    pub name: String,
    pub master: String,
    pub corner: [i64; 2],
    pub orientation: Orientation,
    pub is_fixed: bool,
    /// Names and values, as DEF spells them.
    pub properties: Vec<(&'static str, String)>,
}

/// A pad on one net. DEF allows a pin no second net, so a pad on several has a port for each.
pub struct Port {
    pub name: String,
    pub net: String,
    pub at: [i64; 2],
}

pub struct Connection {
    pub name: String,
    pub weight: f64,
    /// Each pin's component, or `PIN`, and its name.
    pub pins: Vec<[String; 2]>,
}

impl<'a> Layout<'a> {
    pub fn new(plan: &Plan, frame: &'a Frame, options: &Options) -> Self {
        let mut layout = Self {
            frame,
            layer: to_word(&options.layer),
            masters: BTreeMap::new(),
            components: Vec::new(),
            ports: Vec::new(),
            nets: Vec::new(),
        };
        for (placed, id) in plan.floorplan.blocks.iter().zip(0..) {
            layout.add_block(plan, placed, BlockId(id));
        }
        layout.add_nets(plan);
        layout.add_cells(plan, options);
        layout
    }

    fn add_block(&mut self, plan: &Plan, placed: &PlacedBlock, id: BlockId) {
        let (name, master) = match &plan.problem.def_origin {
            Some(origin) => {
                let component = &origin.components[id.index()];
                (component.name.clone(), component.master.clone())
            }
            None => (to_word(&placed.name), to_word(&placed.name)),
        };
        let mut size = [placed.rect.width, placed.rect.height].map(|side| self.frame.length(side));
        if placed.orientation.is_turned() {
            size.reverse();
        }
        let abstract_view = self.masters.entry(master.clone()).or_default();
        (abstract_view.is_block, abstract_view.size) = (true, size);
        let voltage = placed.voltage.map(|volts| ("voltage", volts.to_string()));
        self.components.push(Component {
            name,
            master,
            corner: self.frame.corners(&placed.rect)[0],
            orientation: placed.orientation,
            is_fixed: plan.problem.constraints.of(id).fixed.is_some(),
            properties: voltage.into_iter().collect(),
        });
    }

    fn add_nets(&mut self, plan: &Plan) {
        let (problem, origin) = (&plan.problem, plan.problem.def_origin.as_ref());
        let places = (problem.pad_positions(plan.floorplan.outline)).unwrap_or_default();
        let pads: Vec<String> = match origin {
            Some(origin) => origin.pins.clone(),
            None => (problem.design.pads.iter().map(|pad| to_word(&pad.name))).collect(),
        };
        let blocks = self.components.iter().map(|component| &component.name);
        let mut taken = Names::new(pads.iter().chain(blocks));
        let mut nets = Names::new([]);
        let mut is_connected = vec![false; places.len()];
        for (index, Net { name, pins, weight }) in problem.design.nets.iter().enumerate() {
            let spelt = origin.map(|origin| &origin.nets[index]);
            let net = nets.fresh(&match (spelt, name) {
                (Some(net), _) => net.name.clone(),
                (None, Some(name)) => to_word(name),
                (None, None) => format!("net{index}"),
            });
            let mut ends = Vec::new();
            for (place, pin) in pins.iter().enumerate() {
                match *pin {
                    Pin::Block { block, offset } => {
                        let name = spelt.map(|net| net.pins[place].clone());
                        ends.push(self.add_pin(block, offset, name));
                    }
                    Pin::Pad(pad) if pad.index() < places.len() => {
                        let own = &pads[pad.index()];
                        let name = match std::mem::replace(&mut is_connected[pad.index()], true) {
                            true => taken.fresh(own),
                            false => own.clone(),
                        };
                        self.add_port(&name, &net, places[pad.index()]);
                        ends.push(["PIN".into(), name]);
                    }
                    Pin::Pad(_) => {}
                }
            }
            self.nets.push(Connection {
                name: net,
                weight: *weight,
                pins: ends,
            });
        }
        for pad in (0..places.len()).filter(|&pad| !is_connected[pad]) {
            self.add_port(&pads[pad], &nets.fresh(&pads[pad]), places[pad]);
        }
    }

    fn add_pin(&mut self, block: BlockId, offset: Point, name: Option<String>) -> [String; 2] {
        let component = &self.components[block.index()];
        let master = self.masters.entry(component.master.clone()).or_default();
        let name = name.unwrap_or_else(|| format!("p{}", master.pins.len()));
        let along = |side: i64, share: f64| (side as f64 * (0.5 + share)).round() as i64;
        let at = [
            along(master.size[0], offset.x),
            along(master.size[1], offset.y),
        ];
        master.pins.insert(name.clone(), at);
        [component.name.clone(), name]
    }

    fn add_port(&mut self, name: &str, net: &str, at: Point) {
        self.ports.push(Port {
            name: name.into(),
            net: net.into(),
            at: self.frame.point(at),
        });
    }

    /// Cells of one kind and size share a master.
    fn add_cells(&mut self, plan: &Plan, options: &Options) {
        let mut instances = Names::new(self.components.iter().map(|component| &component.name));
        let mut library = Names::new(self.masters.keys());
        let mut masters = BTreeMap::new();
        for cell in cells(plan, options) {
            let size = [cell.rect.width, cell.rect.height].map(|side| self.frame.length(side));
            let master = masters.entry((cell.kind, size)).or_insert_with(|| {
                let name = library.fresh(&to_word(cell.master));
                let ends = [[0, size[1] / 2], [size[0], size[1] / 2]];
                let pins = cell.pins.iter().map(|pin| to_word(pin)).zip(ends).collect();
                let is_block = false;
                (self.masters).insert(
                    name.clone(),
                    Master {
                        is_block,
                        size,
                        pins,
                    },
                );
                name
            });
            self.components.push(Component {
                name: instances.numbered(cell.kind),
                master: master.clone(),
                corner: self.frame.corners(&cell.rect)[0],
                orientation: Orientation::N,
                is_fixed: false,
                properties: cell.properties,
            });
        }
    }
}

/// Something placed that is not a block.
struct Cell<'a> {
    kind: &'static str,
    master: &'a str,
    pins: &'a [String],
    rect: Rect,
    properties: Vec<(&'static str, String)>,
}

fn cells<'a>(plan: &Plan, options: &'a Options) -> Vec<Cell<'a>> {
    let shifters = plan.floorplan.level_shifters.iter().map(|shifter| Cell {
        kind: "shifter",
        master: &options.shifter_cell[0],
        pins: &options.shifter_cell[1..],
        rect: shifter.rect,
        properties: vec![
            ("signalFrom", quoted(&shifter.from)),
            ("signalTo", quoted(&shifter.to)),
        ],
    });
    let decaps = plan.floorplan.decaps.iter().map(|decap| Cell {
        kind: "decap",
        master: "decap",
        pins: &[],
        rect: decap.rect,
        properties: vec![
            ("voltage", decap.voltage.to_string()),
            ("picofarads", format!("{:.6}", 1e12 * decap.capacitance)),
        ],
    });
    shifters.chain(decaps).collect()
}

pub fn quoted(name: &str) -> String {
    format!("\"{}\"", to_word(name))
}

/// Hands out names that nothing else has.
pub struct Names {
    taken: BTreeSet<String>,
    next: BTreeMap<String, usize>,
}

impl Names {
    pub fn new<'a>(taken: impl IntoIterator<Item = &'a String>) -> Self {
        Self {
            taken: taken.into_iter().cloned().collect(),
            next: BTreeMap::new(),
        }
    }

    /// `wish` if it is free, and otherwise `wish` with a number.
    pub fn fresh(&mut self, wish: &str) -> String {
        match self.taken.insert(wish.into()) {
            true => wish.into(),
            false => self.numbered(wish),
        }
    }

    fn numbered(&mut self, stem: &str) -> String {
        let number = self.next.entry(stem.into()).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}_{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}
