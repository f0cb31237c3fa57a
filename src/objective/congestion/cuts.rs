//! The wires that must cross straight cuts through the die.
//!
//! A router moves wires far sideways to use free tracks, but cannot keep them from crossing a cut. So
//! the cuts are many, and each is divided into only a few stretches.

use crate::floorplan::grid::{greater, lesser};
use crate::model::{Pin, Problem, Size};

const CUTS: usize = 64;
const STRETCHES: usize = 4;
/// The share of the die by which a wire may stray sideways.
const REACH: f32 = 0.25;
/// A wire is counted in so many parts, which keeps the sums exact.
const PARTS: f32 = 256.0;

type PerStretch<T> = [T; STRETCHES];

/// For each axis, the least upper side and the greatest lower side of a net's blocks and pads. Wires
/// take no tracks over their own blocks, so the net must only get from the one to the other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    from: [f32; 2],
    to: [f32; 2],
}

impl Bounds {
    pub const NONE: Self = Self {
        from: [f32::MAX; 2],
        to: [f32::MIN; 2],
    };

    pub fn of(low: [f64; 2], high: [f64; 2]) -> Self {
        Self {
            from: high.map(|at| at as f32),
            to: low.map(|at| at as f32),
        }
    }

    #[inline]
    fn with(self, other: Self) -> Self {
        Self {
            from: [0, 1].map(|axis| lesser(self.from[axis], other.from[axis])),
            to: [0, 1].map(|axis| greater(self.to[axis], other.to[axis])),
        }
    }
}

pub struct Netlist {
    pub bits: Vec<i32>,
    blocks: Vec<Vec<u32>>,
    pub nets_of_block: Vec<Vec<u32>>,
}

impl Netlist {
    pub fn new(problem: &Problem) -> Self {
        let (design, settings) = (&problem.design, &problem.settings.routing);
        let mut netlist = Self {
            bits: Vec::new(),
            blocks: vec![Vec::new(); design.nets.len()],
            nets_of_block: vec![Vec::new(); design.blocks.len()],
        };
        for (index, net) in design.nets.iter().enumerate() {
            netlist.bits.push(problem.net_bits(settings, index) as i32);
            for pin in &net.pins {
                if let Pin::Block { block, .. } = pin {
                    netlist.blocks[index].push(block.0);
                    netlist.nets_of_block[block.index()].push(index as u32);
                }
            }
        }
        netlist
    }

    #[inline]
    pub fn bounds(&self, net: usize, pads: Bounds, blocks: &[Bounds]) -> Bounds {
        (self.blocks[net].iter()).fold(pads, |all, &block| all.with(blocks[block as usize]))
    }
}

/// Of each net's pads.
pub fn pad_bounds(problem: &Problem, outline: Size) -> Vec<Bounds> {
    let places = problem.pad_positions(outline).unwrap_or_default();
    let of_pad = |pin: &Pin| match pin {
        Pin::Pad(pad) => (places.get(pad.index())).map(|at| Bounds::of([at.x, at.y], [at.x, at.y])),
        Pin::Block { .. } => None,
    };
    let nets = problem.design.nets.iter();
    (nets.map(|net| (net.pins.iter().filter_map(of_pad)).fold(Bounds::NONE, Bounds::with)))
        .collect()
}

/// For each axis, the cuts that a net crosses, and the parts of a wire that cross in each stretch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Crossing {
    cuts: [[u8; 2]; 2],
    parts: [PerStretch<i16>; 2],
}

#[derive(Clone)]
pub struct Cuts {
    /// The inverse of the die's sides.
    per_length: [f32; 2],
    /// The edges of the routing grid for which one cut stands, along each axis.
    edges_per_cut: [f64; 2],
    /// In parts of wires, as are the changes in demand from one cut to the next.
    capacity: [[PerStretch<i64>; CUTS]; 2],
    changes: [[PerStretch<i64>; CUTS + 1]; 2],
}

impl Cuts {
    /// There are none if nothing says how many wires fit.
    pub fn new(problem: &Problem, outline: Size) -> Option<Self> {
        let settings = &problem.settings.routing;
        let layers = problem.layer_tracks(settings, outline)?;
        let (sides, tiles) = (
            [outline.width, outline.height],
            [settings.columns, settings.rows],
        );
        let capacity = [0, 1].map(|axis| {
            let along = layers.iter().filter(|layer| layer.axis == axis);
            let tracks: f64 = along.map(|layer| f64::from(layer.tracks)).sum();
            let whole = f64::from(PARTS) * tracks * tiles[1 - axis] as f64 / STRETCHES as f64;
            let length = sides[1 - axis] / STRETCHES as f64;
            std::array::from_fn(|cut| {
                let at = (cut as f64 + 0.5) / CUTS as f64 * sides[axis];
                std::array::from_fn(|stretch| {
                    let (start, end) = (stretch as f64 * length, (stretch + 1) as f64 * length);
                    let blocked = settings.blockages.iter().map(|own| {
                        let ([from, to], [low, high]) = (own.span(axis), own.span(1 - axis));
                        match (from..to).contains(&at) {
                            true => (high.min(end) - low.max(start)).max(0.0),
                            false => 0.0,
                        }
                    });
                    (whole * (1.0 - blocked.sum::<f64>() / length).max(0.0)) as i64
                })
            })
        });
        Some(Self {
            per_length: sides.map(|side| (1.0 / side) as f32),
            edges_per_cut: tiles.map(|tiles| (tiles - 1) as f64 / CUTS as f64),
            capacity,
            changes: [[[0; STRETCHES]; CUTS + 1]; 2],
        })
    }

    #[inline]
    pub fn crossing(&self, bounds: &Bounds) -> Crossing {
        let mut crossing = Crossing::default();
        for axis in 0..2 {
            let [from, to] = [bounds.from[axis], bounds.to[axis]]
                .map(|at| lesser(greater(at * self.per_length[axis], 0.0), 1.0));
            crossing.cuts[axis] =
                [from, greater(from, to)].map(|at| (at * CUTS as f32 + 0.5) as u8);
            // The wires along the other axis spread evenly over this range.
            let low = greater(lesser(from, to) - REACH, 0.0) * STRETCHES as f32;
            let high = lesser(greater(from, to) + REACH, 1.0) * STRETCHES as f32;
            let density = PARTS / (high - low);
            crossing.parts[1 - axis] = std::array::from_fn(|stretch| {
                let shared = lesser(high, stretch as f32 + 1.0) - greater(low, stretch as f32);
                (greater(shared, 0.0) * density + 0.5) as i16
            });
        }
        crossing
    }

    /// Negative `bits` take a net away.
    #[inline]
    pub fn add(&mut self, crossing: &Crossing, bits: i32) {
        for ((changes, [from, to]), parts) in self
            .changes
            .iter_mut()
            .zip(crossing.cuts)
            .zip(crossing.parts)
        {
            for (stretch, parts) in parts.into_iter().enumerate() {
                let parts = i64::from(bits) * i64::from(parts);
                changes[usize::from(from)][stretch] += parts;
                changes[usize::from(to)][stretch] -= parts;
            }
        }
    }

    /// For each cut in turn, the demand of its stretches beyond their capacity. It may be negative.
    #[inline]
    fn excesses(&self, axis: usize) -> impl Iterator<Item = PerStretch<i64>> {
        let mut demand = [0; STRETCHES];
        (self.changes[axis].iter().zip(&self.capacity[axis])).map(move |(change, capacity)| {
            demand = std::array::from_fn(|stretch| demand[stretch] + change[stretch]);
            std::array::from_fn(|stretch| demand[stretch] - capacity[stretch])
        })
    }

    /// In wires too many, summed over the edges of the routing grid.
    pub fn overflow(&self) -> f64 {
        let along = |axis: usize| {
            let parts: i64 = self
                .excesses(axis)
                .flatten()
                .map(|excess| excess.max(0))
                .sum();
            parts as f64 / f64::from(PARTS) * self.edges_per_cut[axis]
        };
        along(0) + along(1)
    }
}
