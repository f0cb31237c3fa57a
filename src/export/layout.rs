//! The floorplan as a netlist of placed cells, on which the LEF and the DEF agree.

use std::collections::{BTreeMap, BTreeSet};

use super::{Frame, Options};
use crate::floorplan::PlacedBlock;
use crate::model::spelling::to_word;
use crate::model::{
    BlockId, DefMarks, DefRecords, Mirroring, Net, Orientation, PadMode, Pin, Point, Rect,
};
use crate::result::Plan;

/// Half the side of a pin's square, in database units.
pub const PIN_REACH: i64 = 10;

pub struct Layout<'a> {
    pub frame: &'a Frame,
    pub layer: String,
    pub marks: DefMarks,
    /// What is repeated of the input DEF. It holds only in that frame, with the pads where they were.
    pub records: Option<&'a DefRecords>,
    pub masters: BTreeMap<String, Master>,
    /// The blocks, in the design's order, and then the small cells.
    pub components: Vec<Component>,
    pub ports: Vec<Port>,
    pub nets: Vec<Connection>,
}

#[derive(Default)]
pub struct Master {
    pub class: String,
    pub symmetry: String,
    pub size: [i64; 2],
    /// The centre of each pin, from the master's lower left corner.
    pub pins: BTreeMap<String, [i64; 2]>,
}

pub struct Component {
    pub name: String,
    pub master: String,
    pub die: usize,
    pub corner: [i64; 2],
    pub orientation: Orientation,
    pub status: String,
    /// Those of the input DEF.
    pub options: String,
    /// Names and values, as DEF spells them.
    pub properties: Vec<(&'static str, String)>,
}

/// A pad on one net. DEF allows a pin no second net, so a pad on several has a port for each.
pub struct Port {
    pub name: String,
    pub net: String,
    pub at: [i64; 2],
}

#[derive(Clone)]
pub struct Connection {
    pub name: String,
    pub weight: f64,
    /// Those of the input DEF.
    pub options: String,
    /// Each pin's component, or `PIN`, and its name.
    pub pins: Vec<[String; 2]>,
}

impl<'a> Layout<'a> {
    pub fn new(plan: &'a Plan, frame: &'a Frame, options: &Options) -> Self {
        let origin = plan.problem.def_origin.as_ref();
        let is_kept = plan.problem.settings.pads != PadMode::Scaled;
        let kept = origin.filter(|origin| is_kept && frame.is_that_of(origin.units_per_micron));
        let mut layout = Self {
            frame,
            layer: to_word(&options.layer),
            marks: origin.map_or_else(DefMarks::default, |origin| origin.marks),
            records: kept.and_then(|origin| origin.records.as_ref()),
            masters: BTreeMap::new(),
            components: Vec::new(),
            ports: Vec::new(),
            nets: Vec::new(),
        };
        for (placed, id) in plan.floorplan.blocks.iter().zip(0..) {
            layout.add_block(plan, placed, BlockId(id));
        }
        layout.add_given_masters();
        layout.add_nets(plan);
        layout.add_cells(plan, options);
        layout
    }

    /// The nets that have pins on `die`. One that leaves it gets a further pin for its via, and the
    /// names of those pins come second, with their nets'.
    pub fn nets_on(&self, die: usize) -> (Vec<Connection>, Vec<[String; 2]>) {
        let dies = BTreeMap::from_iter(self.components.iter().map(|own| (&own.name, own.die)));
        let is_here = |[owner, _]: &[String; 2]| dies.get(owner).copied().unwrap_or(0) == die;
        let ports = self.ports.iter().map(|port| &port.name);
        let ends = self.nets.iter().flat_map(|net| &net.pins);
        let mut names = Names::new(ports.chain(ends.map(|[_, pin]| pin)));
        let (mut nets, mut vias) = (Vec::new(), Vec::new());
        for whole in &self.nets {
            let mut net = whole.clone();
            net.pins.retain(is_here);
            if net.pins.is_empty() && (die > 0 || !whole.pins.is_empty()) {
                continue;
            }
            if net.pins.len() < whole.pins.len() {
                let via = names.numbered("via");
                net.pins.push(["PIN".into(), via.clone()]);
                vias.push([via, net.name.clone()]);
            }
            nets.push(net);
        }
        (nets, vias)
    }

    fn add_block(&mut self, plan: &Plan, placed: &PlacedBlock, id: BlockId) {
        let given = (plan.problem.def_origin.as_ref()).map(|origin| &origin.components[id.index()]);
        let (name, master) = match given {
            Some(component) => (component.name.clone(), component.master.clone()),
            None => (to_word(&placed.name), to_word(&placed.name)),
        };
        let mut size = [placed.rect.width, placed.rect.height].map(|side| self.frame.length(side));
        if placed.orientation.is_turned() {
            size.reverse();
        }
        let abstract_view = self.masters.entry(master.clone()).or_default();
        (abstract_view.class, abstract_view.size) = ("BLOCK".into(), size);
        let rules = plan.problem.constraints.of(id);
        abstract_view.symmetry = match (rules.mirroring, plan.problem.may_turn(id)) {
            (Mirroring::Any, false) => "X Y",
            (Mirroring::X, false) => "X",
            (Mirroring::Y, false) => "Y",
            (_, false) => "",
            (Mirroring::HalfTurn | Mirroring::Never, true) => "R90",
            (_, true) => "X Y R90",
        }
        .into();
        let status = match given.and_then(|own| own.fixed_as.as_deref()) {
            _ if rules.fixed.is_none() => "PLACED",
            status => status.unwrap_or("FIXED"),
        };
        let voltage = placed.voltage.map(|volts| ("voltage", volts.to_string()));
        self.components.push(Component {
            name,
            master,
            die: placed.die,
            corner: self.frame.corners(&placed.rect)[0],
            orientation: placed.orientation,
            status: status.into(),
            options: self
                .records
                .and(given)
                .map(|own| own.options.clone())
                .unwrap_or_default(),
            properties: voltage.into_iter().collect(),
        });
    }

    fn add_given_masters(&mut self) {
        for (name, given) in self.records.iter().flat_map(|records| &records.masters) {
            let master = Master {
                class: given.class.clone(),
                symmetry: given.symmetry.clone(),
                size: given.size.map(|side| self.frame.length(side)),
                pins: BTreeMap::new(),
            };
            self.masters.insert(name.clone(), master);
        }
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
        let fixtures = self.records.iter().flat_map(|records| &records.fixtures);
        let fixtures = BTreeMap::from_iter(fixtures.filter_map(|own| Some((own.pad?, own))));
        let mut is_connected = vec![false; places.len()];
        for (index, Net { name, pins, weight }) in problem.design.nets.iter().enumerate() {
            let spelt = origin.map(|origin| &origin.nets[index]);
            let net = match (spelt, name) {
                // The input's pins name their nets, so those must keep their names.
                (Some(net), _) if self.records.is_some() => net.name.clone(),
                (Some(net), _) => nets.fresh(&net.name),
                (None, Some(name)) => nets.fresh(&to_word(name)),
                (None, None) => nets.fresh(&format!("net{index}")),
            };
            let mut ends = Vec::new();
            for (place, pin) in pins.iter().enumerate() {
                match *pin {
                    Pin::Block { block, offset } => {
                        let name = spelt.map(|net| net.pins[place].clone());
                        ends.push(self.add_pin(block, offset, name));
                    }
                    Pin::Pad(pad) if self.records.is_some() => {
                        let pin = spelt.map(|net| net.pins[place].clone()).unwrap_or_default();
                        let owner = fixtures.get(&pad.index()).map_or("PIN", |fixture| {
                            let master = self.masters.entry(fixture.master.clone()).or_default();
                            master
                                .pins
                                .insert(pin.clone(), master.size.map(|side| side / 2));
                            &fixture.name
                        });
                        ends.push([owner.into(), pin]);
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
                options: self
                    .records
                    .and(spelt)
                    .map(|own| own.options.clone())
                    .unwrap_or_default(),
                pins: ends,
            });
        }
        if self.records.is_some() {
            return;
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
        let fixtures = self.records.iter().flat_map(|records| &records.fixtures);
        let blocks = self.components.iter().map(|component| &component.name);
        let mut instances = Names::new(blocks.chain(fixtures.map(|fixture| &fixture.name)));
        let grid = self.records.and_then(|records| records.manufacturing_grid);
        let step = grid.map_or(1, |pitch| self.frame.length(pitch).max(1));
        let mut library = Names::new(self.masters.keys());
        let mut masters = BTreeMap::new();
        for cell in cells(plan, options) {
            let size = [cell.rect.width, cell.rect.height].map(|side| self.frame.length(side));
            let master = masters.entry((cell.kind, size)).or_insert_with(|| {
                let name = library.fresh(&to_word(cell.master));
                let ends = [[0, size[1] / 2], [size[0], size[1] / 2]];
                let pins = cell.pins.iter().map(|pin| to_word(pin)).zip(ends).collect();
                (self.masters).insert(
                    name.clone(),
                    Master {
                        class: "CORE".into(),
                        symmetry: "X Y R90".into(),
                        size,
                        pins,
                    },
                );
                name
            });
            self.components.push(Component {
                name: instances.numbered(cell.kind),
                master: master.clone(),
                die: cell.die,
                corner: self.frame.corners(&cell.rect)[0]
                    .map(|units| units - units.rem_euclid(step)),
                orientation: Orientation::N,
                status: "PLACED".into(),
                options: String::new(),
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
    die: usize,
    properties: Vec<(&'static str, String)>,
}

fn cells<'a>(plan: &Plan, options: &'a Options) -> Vec<Cell<'a>> {
    let shifters = plan.floorplan.level_shifters.iter().map(|shifter| Cell {
        kind: "shifter",
        master: &options.shifter_cell[0],
        pins: &options.shifter_cell[1..],
        rect: shifter.rect,
        die: shifter.die,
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
        die: 0,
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

    pub fn numbered(&mut self, stem: &str) -> String {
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
