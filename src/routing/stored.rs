//! The `routes.json` format, which `docs/routing.md` describes.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::buffering::CellKind;
use crate::digest::digest;
use crate::floorplan::Floorplan;
use crate::model::Rect;
use crate::model::routing::{RepeaterCell, RoutingSettings};

const FORMAT_VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Routes {
    format_version: u64,
    /// The fingerprint of the floorplan that was routed.
    floorplan: String,
    pub metrics: RouteMetrics,
    /// With the capacity that was searched for, if none was given.
    pub settings: RoutingSettings,
    pub routes: Vec<Route>,
}

/// The route of one bundle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Route {
    pub net: String,
    pub bits: u32,
    /// Each is a column, a row, an earlier node, and the layer of the straight wire from that one.
    /// The first is the root, and names itself.
    pub nodes: Vec<[usize; 4]>,
    /// The node of each terminal, from the driver on.
    pub pins: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cells: Vec<PlacedCell>,
}

impl Route {
    pub fn cell_at(&self, node: usize) -> Option<&PlacedCell> {
        self.cells.iter().find(|cell| cell.node == node)
    }

    /// The layers that meet at each node. Pins and cells lie on the lowest.
    pub fn via_stacks(&self) -> impl Iterator<Item = RangeInclusive<usize>> + use<> {
        let wires = (self.nodes.iter().enumerate().skip(1))
            .flat_map(|(node, &[_, _, parent, layer])| [(node, layer), (parent, layer)]);
        let cells = (self.cells.iter()).flat_map(|cell| [cell.node, self.nodes[cell.node][2]]);
        let terminals = self.pins.iter().copied().chain(cells).map(|node| (node, 0));
        let mut stacks = vec![(usize::MAX, 0); self.nodes.len()];
        for (node, layer) in wires.chain(terminals) {
            stacks[node] = (stacks[node].0.min(layer), stacks[node].1.max(layer));
        }
        stacks.into_iter().map(|(low, high)| low..=high)
    }
}

/// A buffer or a converter for each bit of a bundle. It drives all that hangs from its node.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlacedCell {
    pub node: usize,
    pub kind: CellKind,
    #[serde(flatten)]
    pub rect: Rect,
    pub voltage: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RouteMetrics {
    /// In the design's unit, over all bits.
    pub routed_length: f64,
    pub vias: u64,
    /// Of an open edge, in the direction that has fewer.
    pub tracks: u32,
    pub overflow: u64,
    pub max_overflow: u32,
    /// In W.
    pub wire_power: f64,
    pub buffer_power: f64,
    pub buffers: u64,
    pub converters: u64,
    /// The longest Elmore delay of any wire, in ps.
    pub max_wire_delay: f64,
    /// The critical delay, in the design's unit of time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub routed_delay: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub late_nets: Option<usize>,
}

impl RouteMetrics {
    /// Every metric under its name in the file.
    pub fn named(&self) -> [(&'static str, Option<f64>); 12] {
        [
            ("routed_length", Some(self.routed_length)),
            ("vias", Some(self.vias as f64)),
            ("tracks", Some(f64::from(self.tracks))),
            ("overflow", Some(self.overflow as f64)),
            ("max_overflow", Some(f64::from(self.max_overflow))),
            ("wire_power", Some(self.wire_power)),
            ("buffer_power", Some(self.buffer_power)),
            ("buffers", Some(self.buffers as f64)),
            ("converters", Some(self.converters as f64)),
            ("max_wire_delay", Some(self.max_wire_delay)),
            ("routed_delay", self.routed_delay),
            ("late_nets", self.late_nets.map(|nets| nets as f64)),
        ]
    }
}

impl CellKind {
    pub(super) fn described_in(self, settings: &RoutingSettings) -> RepeaterCell {
        match self {
            Self::Buffer => settings.buffer,
            Self::Converter => settings.converter,
        }
    }
}

/// What is read first, since the rest of a newer file may have any form.
#[derive(Deserialize)]
struct Header {
    format_version: u64,
}

impl Routes {
    pub(super) fn new(
        floorplan: &Floorplan,
        settings: RoutingSettings,
        routes: Vec<Route>,
    ) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            floorplan: fingerprint(floorplan),
            metrics: RouteMetrics::default(),
            settings,
            routes,
        }
    }

    pub fn are_of(&self, floorplan: &Floorplan) -> bool {
        self.floorplan == fingerprint(floorplan)
    }

    /// The error is a line, counted from 1, and a cause.
    pub fn from_json(text: &str) -> Result<Self, (usize, String)> {
        let located = |error: serde_json::Error| {
            let place = format!(" at line {} column {}", error.line(), error.column());
            (error.line(), error.to_string().replace(&place, ""))
        };
        let line_of = |key| text.lines().position(|own| own.contains(key)).unwrap_or(0) + 1;
        let Header { format_version } = serde_json::from_str(text).map_err(located)?;
        if format_version != FORMAT_VERSION {
            let cause = format!(
                "it has format version {format_version}, and this voltplan reads {FORMAT_VERSION}"
            );
            return Err((line_of("\"format_version\""), cause));
        }
        let routes: Self = serde_json::from_str(text).map_err(located)?;
        (routes.settings.validate()).map_err(|cause| (line_of("\"settings\""), cause))?;
        Ok(routes)
    }
}

/// It is made of plain numbers, so that it outlasts changes to the floorplan's own format.
fn fingerprint(floorplan: &Floorplan) -> String {
    let blocks = (floorplan.blocks.iter()).map(|own| (own.rect, own.voltage.unwrap_or(0.0)));
    let islands = floorplan.islands.iter().map(|own| (own.rect, own.voltage));
    let shifters = floorplan.level_shifters.iter().map(|own| (own.rect, 0.0));
    let all = (blocks.chain(islands).chain(shifters)).chain([(floorplan.die(), 0.0)]);
    let numbers = all.flat_map(|(rect, volts)| [rect.x, rect.y, rect.width, rect.height, volts]);
    digest(Vec::from_iter(numbers.flat_map(f64::to_le_bytes)))
}
