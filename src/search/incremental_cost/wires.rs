//! Half-perimeter wirelength, updated as single points move.
//!
//! A point is a pad, a block's centre or, with pin offsets, a pin. Nets of two or three points are
//! merged into weighted links between pairs: three points' half perimeter is half the sum of their
//! distances. Only larger nets need a bounding box.

use bytemuck::must_cast;
use wide::{i16x8, i32x4};

use crate::anneal::{Journal, Staged};
use crate::floorplan::grid::Position;
use crate::search::netlist::Netlist;

#[derive(Clone)]
pub struct Wires {
    positions: Journal<Position>,
    /// The half perimeter of each large net.
    spans: Journal<u32>,
    /// Large nets with a point that moved, and a flag on each against listing it twice.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
    /// Twice the wirelength, in steps of a [`Position`].
    doubled: Staged<i64>,
}

impl Wires {
    /// All points start at the origin.
    pub fn new(netlist: &Netlist) -> Self {
        Self {
            positions: Journal::new(vec![[0; 2]; netlist.points()]),
            spans: Journal::new(vec![0; netlist.large_nets()]),
            stale: Vec::new(),
            is_stale: vec![false; netlist.large_nets()],
            doubled: Staged::new(0),
        }
    }

    #[inline]
    pub fn shift(&mut self, netlist: &Netlist, point: usize, to: Position) {
        let everywhere = |position: Position| must_cast::<_, i16x8>([position; 4]);
        let (old, new) = (everywhere(self.positions[point]), everywhere(to));
        let positions = &*self.positions;
        let mut change = i32x4::ZERO;
        for links in netlist.links(point) {
            let others: i16x8 = must_cast(
                links
                    .others
                    .map(|other| must_cast::<_, u32>(positions[other as usize])),
            );
            change += ((others - new).abs() - (others - old).abs()).dot(links.weights);
        }
        self.doubled.now += i64::from(change.reduce_add());
        self.positions.set(point, to);
        for &net in netlist.large_nets_of(point) {
            if !std::mem::replace(&mut self.is_stale[net as usize], true) {
                self.stale.push(net);
            }
        }
    }

    /// Finishes a series of shifts, and returns the change in twice the length since the last commit.
    #[inline]
    pub fn update(&mut self, netlist: &Netlist) -> i64 {
        for net in self.stale.drain(..) {
            let net = net as usize;
            self.is_stale[net] = false;
            let (points, weight) = netlist.large_net(net);
            let span = half_perimeter(points, &self.positions);
            self.doubled.now +=
                2 * i64::from(weight) * (i64::from(span) - i64::from(self.spans[net]));
            self.spans.set(net, span);
        }
        self.doubled.now - self.doubled.committed
    }

    pub fn doubled_length(&self) -> i64 {
        self.doubled.now
    }

    pub fn position(&self, point: usize) -> Position {
        self.positions[point]
    }

    #[inline]
    pub fn commit(&mut self) {
        self.positions.commit();
        self.spans.commit();
        self.doubled.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        for net in self.stale.drain(..) {
            self.is_stale[net as usize] = false;
        }
        self.positions.undo();
        self.spans.undo();
        self.doubled.undo();
    }
}

#[inline]
fn half_perimeter(points: &[[u32; 4]], positions: &[Position]) -> u32 {
    let (mut low, mut high) = (i16x8::splat(i16::MAX), i16x8::ZERO);
    for four in points {
        let at: i16x8 = must_cast(four.map(|point| must_cast::<_, u32>(positions[point as usize])));
        (low, high) = (low.min(at), high.max(at));
    }
    let reordered = |lanes: i16x8, order: [usize; 4]| {
        let pairs: [u32; 4] = must_cast(lanes);
        must_cast::<_, i16x8>(order.map(|pair| pairs[pair]))
    };
    for order in [[2, 3, 0, 1], [1, 0, 3, 2]] {
        (low, high) = (
            low.min(reordered(low, order)),
            high.max(reordered(high, order)),
        );
    }
    let extent = (high - low).to_array();
    extent[0] as u32 + extent[1] as u32
}
