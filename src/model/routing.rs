//! What the wires run on, and what they and their buffers are like.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::limits::Domain;
use super::{Problem, Rect, Size};

/// The most columns, and the most rows.
pub const MAX_TILES_ACROSS: usize = 1024;
pub const MAX_LAYERS: usize = 32;
/// Of one edge or one net.
pub const MAX_TRACKS: usize = 1_000_000;

/// The `[routing]` table, in the units that `docs/routing.md` lists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RoutingSettings {
    pub columns: usize,
    pub rows: usize,
    pub tracks: Option<usize>,
    pub pitch: Option<f64>,
    pub layers: Vec<RoutingLayer>,
    pub blockages: Vec<Rect>,
    /// The bits of a bus that share a route.
    pub bundle: usize,
    pub activity: f64,
    pub nets: BTreeMap<String, NetTraits>,
    pub power_driven: bool,
    pub buffers: bool,
    /// Pairs of an edge's fill and the factor on its wires' capacitance, by rising fill.
    pub coupling: Vec<[f64; 2]>,
    /// Ω/µm.
    pub resistance: f64,
    /// fF/µm.
    pub capacitance: f64,
    /// Ω.
    pub driver_resistance: f64,
    /// fF.
    pub load: f64,
    pub buffer: RepeaterCell,
    pub converter: RepeaterCell,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RoutingLayer {
    pub name: String,
    pub direction: LayerDirection,
    /// In the design's unit.
    pub pitch: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LayerDirection {
    Horizontal,
    Vertical,
}

/// What the config says of one net.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct NetTraits {
    /// The name of one of its blocks or pads.
    pub driver: Option<String>,
    pub bits: Option<usize>,
    pub activity: Option<f64>,
}

/// A buffer or a converter at the chip voltage.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RepeaterCell {
    /// ps.
    pub delay: f64,
    /// Ω.
    pub resistance: f64,
    /// fF.
    pub input_capacitance: f64,
    pub internal_capacitance: f64,
    /// µm².
    pub area: f64,
}

impl Default for RoutingSettings {
    fn default() -> Self {
        Self {
            columns: 64,
            rows: 64,
            tracks: None,
            pitch: None,
            layers: Vec::new(),
            blockages: Vec::new(),
            bundle: 8,
            activity: 0.5,
            nets: BTreeMap::new(),
            power_driven: true,
            buffers: true,
            coupling: vec![[0.0, 1.0], [0.5, 1.15], [0.8, 1.5], [1.0, 2.2]],
            resistance: 0.186,
            capacitance: 0.1,
            driver_resistance: 200.0,
            load: 5.0,
            buffer: RepeaterCell {
                delay: 20.0,
                resistance: 200.0,
                input_capacitance: 5.0,
                internal_capacitance: 10.0,
                area: 10.0,
            },
            converter: RepeaterCell {
                delay: 50.0,
                resistance: 300.0,
                input_capacitance: 5.0,
                internal_capacitance: 20.0,
                area: 20.0,
            },
        }
    }
}

impl RoutingSettings {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The factor on the capacitance of the wires on an edge. It is level beyond the table's ends.
    pub fn coupling_at(&self, fill: f64) -> f64 {
        let table = &self.coupling;
        match table.iter().position(|point| point[0] > fill) {
            Some(0) => table[0][1],
            Some(next) => {
                let ([x0, y0], [x1, y1]) = (table[next - 1], table[next]);
                y0 + (y1 - y0) * (fill - x0) / (x1 - x0)
            }
            None => table[table.len() - 1][1],
        }
    }

    pub fn check_coupling(table: &[[f64; 2]]) -> Result<(), &'static str> {
        let rises = table.is_sorted_by(|a, b| a[0] < b[0] && a[1] <= b[1]);
        match rises && !table.is_empty() {
            true => Ok(()),
            false => Err("must list rising fills, whose factors do not fall"),
        }
    }

    pub fn check_layers(layers: &[RoutingLayer]) -> Result<(), String> {
        let has = |direction| layers.iter().any(|layer| layer.direction == direction);
        let has_both = has(LayerDirection::Horizontal) && has(LayerDirection::Vertical);
        match layers.is_empty() || has_both && layers.len() <= MAX_LAYERS {
            true => Ok(()),
            false => Err(format!(
                "must have a horizontal and a vertical layer, and at most {MAX_LAYERS}"
            )),
        }
    }

    /// Names the first value that makes no sense.
    pub fn validate(&self) -> Result<(), String> {
        let fault = |key: &str, rule: &str| format!("`routing.{key}` {rule}");
        let mut counts = vec![
            ("columns", self.columns, MAX_TILES_ACROSS),
            ("rows", self.rows, MAX_TILES_ACROSS),
            ("tracks", self.tracks.unwrap_or(1), MAX_TRACKS),
            ("bundle", self.bundle, MAX_TRACKS),
        ];
        let mut numbers = vec![
            ("pitch", self.pitch.unwrap_or(1.0), Domain::Positive),
            ("activity", self.activity, Domain::Share),
            ("resistance", self.resistance, Domain::Weight),
            ("capacitance", self.capacitance, Domain::Factor),
            ("driver_resistance", self.driver_resistance, Domain::Weight),
            ("load", self.load, Domain::Weight),
        ];
        for net in self.nets.values() {
            counts.extend(net.bits.map(|bits| ("nets", bits, MAX_TRACKS)));
            numbers.extend(net.activity.map(|own| ("nets", own, Domain::Share)));
        }
        numbers.extend((self.layers.iter()).map(|own| ("layers", own.pitch, Domain::Positive)));
        for &[fill, factor] in &self.coupling {
            numbers.push(("coupling", fill, Domain::Weight));
            numbers.push(("coupling", factor, Domain::Factor));
        }
        for (key, mut cell) in [("buffer", self.buffer), ("converter", self.converter)] {
            numbers.extend((cell.fields()).map(|(_, value)| (key, *value, Domain::Factor)));
        }
        for (key, count, most) in counts {
            if !(1..=most).contains(&count) {
                return Err(fault(key, &format!("must be from 1 to {most}")));
            }
        }
        for (key, value, domain) in numbers {
            domain.check(value).map_err(|rule| fault(key, &rule))?;
        }
        Self::check_layers(&self.layers).map_err(|rule| fault("layers", &rule))?;
        Self::check_coupling(&self.coupling).map_err(|rule| fault("coupling", rule))
    }
}

impl RepeaterCell {
    /// Each under its key.
    pub fn fields(&mut self) -> [(&'static str, &mut f64); 5] {
        [
            ("delay", &mut self.delay),
            ("resistance", &mut self.resistance),
            ("input_capacitance", &mut self.input_capacitance),
            ("internal_capacitance", &mut self.internal_capacitance),
            ("area", &mut self.area),
        ]
    }
}

/// A layer, with the tracks that it has on an edge between two tiles.
#[derive(Clone, Debug, PartialEq)]
pub struct LayerTracks {
    pub name: String,
    /// 0 is horizontal and 1 is vertical.
    pub axis: usize,
    pub tracks: u32,
}

impl Problem {
    /// The config's layers, or else the LEF's without the lowest, which the cells' pins and rails fill.
    fn layer_stack<'a>(&'a self, settings: &'a RoutingSettings) -> &'a [RoutingLayer] {
        let records = self.def_origin.iter().flat_map(|own| &own.records);
        let of_def = records.map(|records| &records.routing_layers);
        let of_netlist = self.netlist_origin.iter().map(|own| &own.routing_layers);
        let of_lef = of_def
            .chain(of_netlist)
            .filter_map(|layers| layers.get(1..));
        let mut stacks = [&settings.layers[..]].into_iter().chain(of_lef);
        let is_usable = |stack: &&[RoutingLayer]| {
            !stack.is_empty() && RoutingSettings::check_layers(stack).is_ok()
        };
        stacks.find(is_usable).unwrap_or_default()
    }

    /// The layers over `outline`, from the lowest up, unless nothing says how many wires fit.
    pub(crate) fn layer_tracks(
        &self,
        settings: &RoutingSettings,
        outline: Size,
    ) -> Option<Vec<LayerTracks>> {
        let shared_sides = [
            outline.height / settings.rows as f64,
            outline.width / settings.columns as f64,
        ];
        // Without the last term, rounding could lose a track that just fits.
        let fitting = |axis: usize, pitch: f64| {
            (shared_sides[axis] / pitch + 1e-9).min(MAX_TRACKS as f64) as u32
        };
        let stack = self.layer_stack(settings);
        let uniform = (settings.tracks.map(|tracks| [tracks as u32; 2]))
            .or((settings.pitch).map(|pitch| [0, 1].map(|axis| fitting(axis, pitch))));
        let Some(tracks) = uniform else {
            let layer = |layer: &RoutingLayer| LayerTracks {
                name: layer.name.clone(),
                axis: layer.direction as usize,
                tracks: fitting(layer.direction as usize, layer.pitch),
            };
            return (!stack.is_empty()).then(|| stack.iter().map(layer).collect());
        };
        let lowest = stack.first().map_or(0, |layer| layer.direction as usize);
        let layer = |axis: usize| {
            let named = stack.iter().find(|own| own.direction as usize == axis);
            LayerTracks {
                name: named.map_or(format!("metal{}", axis + 1), |own| own.name.clone()),
                axis,
                tracks: tracks[axis],
            }
        };
        Some(vec![layer(lowest), layer(1 - lowest)])
    }

    /// The net's own name, or else the one that an export gives it.
    pub(crate) fn net_name(&self, net: usize) -> String {
        let of_def = self.def_origin.as_ref().map(|own| &own.nets[net].name);
        let given = of_def.or(self.design.nets[net].name.as_ref());
        given.cloned().unwrap_or_else(|| format!("net{net}"))
    }

    /// The wires of a net: as many as its weight, unless the config says otherwise.
    pub(crate) fn net_bits(&self, settings: &RoutingSettings, net: usize) -> u32 {
        let is_listed = !settings.nets.is_empty();
        let traits = is_listed.then(|| settings.nets.get(&self.net_name(net)));
        let by_weight = match self.design.nets[net].weight {
            0.0 => 0,
            weight => (weight.round() as usize).clamp(1, MAX_TRACKS),
        };
        (traits.flatten().and_then(|own| own.bits)).unwrap_or(by_weight) as u32
    }
}
