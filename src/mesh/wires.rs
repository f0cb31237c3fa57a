//! The wires of one mesh, as a circuit.

use std::collections::VecDeque;

use super::Lattice;
use crate::circuit::{Branch, Feed, Network};
use crate::error::{Error, Result};
use crate::model::{Point, Rect, Size, Technology, Units};

/// About 10 GB of factors.
const MOST_NODES: usize = 9_000_000;

/// A node lies at each crossing outside the blockages.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub lattice: Lattice,
    /// Each node's crossing.
    pub crossings: Vec<usize>,
    /// The node that serves each crossing's cell: its own, or the nearest beyond its blockage.
    nodes: Vec<u32>,
    /// The wires and their capacitance, with no feeds.
    wires: Network,
    /// Of one unit of the design's length.
    pub wire_resistance: f64,
    pad: Feed,
}

impl Mesh {
    /// `pitch` is in µm.
    pub fn new(technology: &Technology, units: Units, die: Size, pitch: f64) -> Result<Self> {
        let micrometres = units.micrometres_per_length;
        let lattice = Lattice::with_pitch(die, pitch / micrometres);
        if lattice.crossings() > MOST_NODES {
            let [width, height] = [die.width, die.height].map(|side| side * micrometres);
            return Err(Error::new(format!(
                "at a pitch of {pitch} µm, the mesh over {width:.0} x {height:.0} µm has more than \
                 {MOST_NODES} nodes"
            ))
            .help("check `technology.length_unit` and `technology.pitch`"));
        }
        let is_open = |from: usize, to: usize| {
            let (from, to) = (lattice.position(from), lattice.position(to));
            !technology
                .blockages
                .iter()
                .any(|rect| blocks(rect, from, to))
        };
        let crossings: Vec<usize> = (0..lattice.crossings())
            .filter(|&crossing| is_open(crossing, crossing))
            .collect();
        if crossings.is_empty() {
            return Err(Error::new(
                "`technology.blockages` leave no room for a mesh",
            ));
        }
        let nodes = nearest_nodes(&lattice, &crossings);
        let wire_resistance = technology.sheet_resistance * micrometres / technology.width;
        let branches = (lattice.segments())
            .filter(|&([from, to], _)| is_open(from, to))
            .map(|(ends, axis)| Branch {
                ends: ends.map(|crossing| nodes[crossing]),
                conductance: 1.0 / (wire_resistance * lattice.spacing()[axis]),
            })
            .collect();
        let per_area = technology.intrinsic_capacitance * 1e-15 * micrometres * micrometres;
        let mut capacitance = vec![0.0; crossings.len()];
        for (crossing, &node) in nodes.iter().enumerate() {
            capacitance[node as usize] += per_area * lattice.cell(crossing).area();
        }
        Ok(Self {
            lattice,
            crossings,
            nodes,
            wires: Network {
                branches,
                feeds: Vec::new(),
                capacitance,
            },
            wire_resistance,
            pad: Feed {
                node: 0,
                resistance: technology.pad_resistance,
                inductance: technology.pad_inductance * 1e-9,
            },
        })
    }

    pub fn segments(&self) -> &[Branch] {
        &self.wires.branches
    }

    pub fn position(&self, node: u32) -> Point {
        self.lattice.position(self.crossings[node as usize])
    }

    /// The node's name in a deck: its column and row, or its number if it is not on the mesh.
    pub fn name(&self, node: u32) -> String {
        match self.crossings.get(node as usize) {
            Some(&crossing) => {
                let [column, row] = self.lattice.column_and_row(crossing);
                format!("n{column}_{row}")
            }
            None => format!("tap{node}"),
        }
    }

    pub fn node_of(&self, crossing: usize) -> u32 {
        self.nodes[crossing]
    }

    pub fn node_near(&self, point: Point) -> u32 {
        self.nodes[self.lattice.nearest(point)]
    }

    /// The length of the strap from `place` to `node`: the greater of the distances in x and y.
    pub fn strap_length(&self, place: Point, node: u32) -> f64 {
        // A place that is closer than this share of the spacing needs no strap.
        const LEAST_STRAP: f64 = 1e-4;
        let (to, [dx, dy]) = (self.position(node), self.lattice.spacing());
        let length = (place.x - to.x).abs().max((place.y - to.y).abs());
        if length < LEAST_STRAP * dx.min(dy) {
            0.0
        } else {
            length
        }
    }

    /// The mesh with each of `pads` strapped to its nearest node.
    pub fn network(&self, pads: &[Point]) -> Network {
        let feed = |&pad| {
            let node = self.node_near(pad);
            let strap = self.wire_resistance * self.strap_length(pad, node);
            Feed {
                node,
                resistance: self.pad.resistance + strap,
                ..self.pad
            }
        };
        Network {
            feeds: pads.iter().map(feed).collect(),
            ..self.wires.clone()
        }
    }

    /// The nodes that `rect` draws from, each with its share by area and the centre of that part.
    pub fn taps(&self, rect: Rect) -> Vec<(u32, f64, Point)> {
        // Where an edge lies on a cell's border, rounding leaves a sliver beyond it.
        const SLIVER: f64 = 1e-12;
        let mut taps: Vec<_> = (self.lattice.cut(rect))
            .map(|(cell, part)| (self.nodes[cell], part.area() / rect.area(), part.centre()))
            .filter(|&(_, share, _)| share > SLIVER)
            .collect();
        if taps.is_empty() {
            taps.push((self.node_near(rect.centre()), 1.0, rect.centre()));
        }
        taps
    }
}

/// Whether the straight wire from `low` to `high` passes through the inside of `rect`.
fn blocks(rect: &Rect, low: Point, high: Point) -> bool {
    high.x > rect.x && low.x < rect.right() && high.y > rect.y && low.y < rect.top()
}

/// For each crossing, the index of the nearest of `open`, in steps along the lattice.
fn nearest_nodes(lattice: &Lattice, open: &[usize]) -> Vec<u32> {
    let mut nodes = vec![None; lattice.crossings()];
    for (node, &crossing) in (0..).zip(open) {
        nodes[crossing] = Some(node);
    }
    let mut frontier = VecDeque::from_iter(open.iter().copied());
    while let Some(from) = frontier.pop_front() {
        let place = lattice.column_and_row(from);
        for (axis, stride) in [1, lattice.gaps[0] + 1].into_iter().enumerate() {
            let before = (place[axis] > 0).then(|| from - stride);
            let after = (place[axis] < lattice.gaps[axis]).then_some(from + stride);
            for to in before.into_iter().chain(after) {
                if nodes[to].is_none() {
                    nodes[to] = nodes[from];
                    frontier.push_back(to);
                }
            }
        }
    }
    nodes.into_iter().flatten().collect()
}
