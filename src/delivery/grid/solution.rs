//! One supply's mesh under its loads, held against the limits (Liu and Chang, 2007).

use crate::circuit::{Branch, Network};
use crate::delivery::Chip;
use crate::delivery::supply::Supply;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::model::Point;

pub struct Solution {
    pub voltage: f64,
    /// In µm.
    pub pitch: f64,
    pub mesh: Mesh,
    /// The mesh's nodes, and after them the far ends of the straps.
    pub network: Network,
    /// Where each of the network's feeds enters the die.
    pad_places: Vec<Point>,
    /// Drawn from each node.
    pub currents: Vec<f64>,
    pub drops: Vec<f64>,
    /// For each of the supply's consumers, its worst drop and where that is.
    pub consumers: Vec<(f64, Point)>,
    /// In volts.
    pub drop_limit: f64,
    /// In amperes.
    segment_limit: f64,
    pad_limit: f64,
}

impl Solution {
    pub fn new(chip: &Chip, supply: &Supply, pitch: f64) -> Result<Self> {
        let mesh = chip.mesh(pitch)?;
        let mut network = mesh.network(&supply.pads);
        let mut currents = vec![0.0; network.nodes()];
        let mut pins = Vec::new();
        for consumer in &supply.consumers {
            let mut own = Vec::new();
            for &(rect, current) in &consumer.parts {
                for (node, share, centre) in mesh.taps(rect) {
                    let pin = strap(&mesh, &mut network, node, centre);
                    currents.resize(network.nodes(), 0.0);
                    currents[pin] += share * current;
                    own.push((pin, centre));
                }
            }
            pins.push(own);
        }
        let drops = supply.factor(&mesh, &network)?.drops(currents.clone());
        let worst = |pins: Vec<(usize, Point)>| {
            let each = pins.into_iter().map(|(pin, place)| (drops[pin], place));
            each.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
        };
        let technology = chip.technology;
        Ok(Self {
            voltage: supply.voltage,
            pitch,
            consumers: pins.into_iter().map(worst).collect(),
            mesh,
            network,
            pad_places: supply.pads.clone(),
            currents,
            drops,
            drop_limit: technology.drop_limit * supply.voltage,
            segment_limit: technology.current_limit * technology.width * 1e-3,
            pad_limit: technology.pad_current * 1e-3,
        })
    }

    pub fn worst(&self) -> (f64, Point) {
        let each = self.consumers.iter().copied();
        each.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }

    /// The ends of each of the mesh's segments and of the pads' straps, with its amperes.
    pub fn segments(&self) -> impl Iterator<Item = ([Point; 2], f64)> {
        let wires = (self.mesh.segments().iter()).map(|&Branch { ends, conductance }| {
            let [from, to] = ends.map(|node| self.drops[node as usize]);
            let places = ends.map(|node| self.mesh.position(node));
            (places, conductance * (from - to).abs())
        });
        let straps = self
            .pad_places
            .iter()
            .zip(self.strap_lengths())
            .zip(self.pads());
        wires.chain(straps.filter_map(|((&pad, length), (node, current))| {
            (length > 0.0).then_some(([pad, node], current))
        }))
    }

    /// For each pad, in the design's unit.
    pub fn strap_lengths(&self) -> impl Iterator<Item = f64> {
        let pads = self.pad_places.iter().zip(&self.network.feeds);
        pads.map(|(&place, feed)| self.mesh.strap_length(place, feed.node))
    }

    pub fn overloaded_segments(&self) -> impl Iterator<Item = ([Point; 2], f64)> {
        (self.segments()).filter(|&(_, current)| current > self.segment_limit)
    }

    /// Where each pad meets the mesh, with its amperes.
    pub fn pads(&self) -> impl Iterator<Item = (Point, f64)> {
        self.network.feeds.iter().map(|feed| {
            let current = self.drops[feed.node as usize] / feed.resistance;
            (self.mesh.position(feed.node), current)
        })
    }

    pub fn overloaded_pads(&self) -> impl Iterator<Item = (Point, f64)> {
        self.pads().filter(|&(_, current)| current > self.pad_limit)
    }

    /// Whether the drop and the current density are within their limits.
    pub fn mesh_passes(&self) -> bool {
        self.worst().0 <= self.drop_limit && self.overloaded_segments().next().is_none()
    }

    pub fn penalty(&self) -> f64 {
        let overloaded = self.overloaded_segments().count() as f64;
        let drops: Vec<f64> = self.consumers.iter().map(|&(drop, _)| drop).collect();
        let segments = self.segments().count().max(1) as f64;
        penalty(overloaded / segments, &drops, self.drop_limit)
    }
}

/// The node from which a load at `centre` draws: `node` itself, or the end of a new strap from it.
fn strap(mesh: &Mesh, network: &mut Network, node: u32, centre: Point) -> usize {
    let length = mesh.strap_length(centre, node);
    if length == 0.0 {
        return node as usize;
    }
    let end = network.nodes();
    network.capacitance.push(0.0);
    network.branches.push(Branch {
        ends: [node, end as u32],
        conductance: 1.0 / (mesh.wire_resistance * length),
    });
    end
}

/// Liu and Chang's Φ, with its two kinds of violation weighted alike.
pub(super) fn penalty(overloaded_share: f64, drops: &[f64], limit: f64) -> f64 {
    let excess: f64 = drops.iter().map(|drop| (drop - limit).max(0.0)).sum();
    (overloaded_share + excess / (limit * drops.len() as f64)) / 2.0
}
