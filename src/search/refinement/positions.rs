//! The cheapest positions along one axis, exactly.
//!
//! With sizes and the order of neighbours given, this is a linear programme (Tang, Tian and Wong,
//! 2006). Nothing moves farther than a given reach in one solve. So only near bodies need a
//! constraint, and most nets are linear, which keeps the network small.

use super::linear_programme::{Coordinate, LinearProgramme};
use crate::flow::FlowError;
use crate::layout::{Contact, Layout};
use crate::layout::{Kind, Pair};
use crate::search::gradient::Wires;

/// What all weights sum to, as capacities.
const TOTAL_WEIGHT: f64 = (1u64 << 44) as f64;

/// An overlap below this share of the pitch is rounding error.
const ROUNDING: f64 = 1e-4;

/// Which neighbours keep their order along an axis.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// Those that it parts better than the other axis does. Doing both axes removes any overlap.
    Nearest,
    /// Only those that would collide otherwise.
    Facing,
}

/// Moves each body by at most `reach` along each axis. After an error the layout is spoilt.
pub fn optimise(
    layout: &mut Layout,
    wires: &Wires,
    order: Order,
    reach: f64,
) -> Result<(), FlowError> {
    let contacts = layout.contacts(2.0 * (reach + 2.0 * layout.pitch));
    let places = wires.places(layout);
    let clearances = |layout: &Layout| -> Vec<Pair> {
        contacts
            .iter()
            .map(|contact| contact.clearance(&layout.bodies))
            .collect()
    };
    let at_first = clearances(layout);
    for axis in 0..2 {
        let mut line = Axis::new(layout, axis, reach);
        for ((contact, &[x, y]), now) in contacts.iter().zip(&at_first).zip(clearances(layout)) {
            let is_facing = now[1 - axis] < -ROUNDING * layout.pitch;
            let keeps_order = match (order, axis) {
                (Order::Nearest, 0) => x >= y,
                _ => is_facing,
            };
            if keeps_order {
                line.keep_apart(contact);
            }
        }
        line.charge(wires, &places);
        for (index, [low, high]) in line.solve()?.into_iter().enumerate() {
            let body = &mut layout.bodies[index];
            if matches!(body.kind, Kind::Island | Kind::FreeDie) {
                body.half[axis] = (high - low) / 2.0;
            }
            if !body.is_still() {
                body.centre[axis] = low + body.half[axis];
            }
        }
    }
    Ok(())
}

/// The programme for one axis, in steps of the layout's pitch.
struct Axis<'a> {
    layout: &'a Layout,
    axis: usize,
    programme: LinearProgramme,
    /// Each body's low and high edge.
    edges: Vec<[Coordinate; 2]>,
}

impl<'a> Axis<'a> {
    fn new(layout: &'a Layout, axis: usize, reach: f64) -> Self {
        let mut programme = LinearProgramme::new();
        let edges = layout.bodies.iter().map(|body| {
            let [low, high, reach] =
                [body.low(axis), body.high(axis), reach].map(|at| at / layout.pitch);
            match body.kind {
                Kind::Fixed | Kind::KeepOut | Kind::FixedDie => [low, high].map(Coordinate::fixed),
                Kind::FreeDie => [Coordinate::fixed(0.0), programme.variable(high, reach)],
                Kind::Island => [low, high].map(|at| programme.variable(at, reach)),
                Kind::Hard | Kind::Soft { .. } => {
                    let low = programme.variable(low, reach);
                    [low, low.plus(2.0 * body.half[axis] / layout.pitch)]
                }
            }
        });
        let edges = edges.collect();
        let mut line = Self {
            layout,
            axis,
            programme,
            edges,
        };
        line.keep_inside();
        line.align_to_edges();
        line
    }

    fn keep_inside(&mut self) {
        let bodies = &self.layout.bodies;
        for (body, &[low, high]) in bodies.iter().zip(&self.edges).take(self.layout.die()) {
            let [floor, ceiling] = self.edges[body.parent];
            let parent = bodies[body.parent].kind;
            match body.kind {
                Kind::KeepOut => {}
                Kind::Fixed if parent == Kind::FixedDie => {}
                // An island's edges are on the pitch, and its blocks' far edges need not be.
                Kind::Island => self.programme.at_most(low, high),
                _ => {
                    self.programme.at_most(floor, low);
                    self.programme.at_most(high, ceiling);
                }
            }
            if parent == Kind::Island {
                let [floor, ceiling] = self.edges[self.layout.die()];
                self.programme.at_most(floor, low);
                self.programme.at_most(high, ceiling);
            }
        }
    }

    fn align_to_edges(&mut self) {
        let [floor, ceiling] = self.edges[self.layout.die()];
        for &(block, edge) in self
            .layout
            .edge_blocks
            .iter()
            .filter(|(_, edge)| edge.axis() == self.axis)
        {
            let [low, high] = self.edges[block];
            match edge.is_far() {
                true => self.programme.at_most(ceiling, high.plus(1.0 - ROUNDING)),
                false => self.programme.at_most(low, floor),
            }
        }
    }

    fn keep_apart(&mut self, contact: &Contact) {
        let ([a, b], axis) = (contact.bodies, self.axis);
        let is_in_order = self.layout.bodies[a].centre[axis] <= self.layout.bodies[b].centre[axis];
        let (first, second) = if is_in_order { (a, b) } else { (b, a) };
        let end = self.edges[first][1].plus(contact.spacing[axis] / self.layout.pitch);
        self.programme.at_most(end, self.edges[second][0]);
    }

    fn charge(&mut self, wires: &Wires, places: &[Pair]) {
        let (layout, axis) = (self.layout, self.axis);
        // A pad far beyond the die pulls as a nearer one does, but for a constant.
        let horizon = 2.0 * (layout.bodies[layout.die()].high(axis) + layout.side);
        let coordinate = |(pin, place): (u32, &Pair)| match wires.block_of(pin) {
            Some(block) => self.edges[block][0]
                .plus((place[axis] - layout.bodies[block].low(axis)) / layout.pitch),
            None => Coordinate::fixed(place[axis].clamp(-horizon, horizon) / layout.pitch),
        };
        let coordinates: Vec<Coordinate> = (0..).zip(places).map(coordinate).collect();
        let scale = TOTAL_WEIGHT / wires.total_weight();
        let capacity = |weight: f64| (weight * scale) as i64;
        for &(pins, weight) in &wires.links {
            let [a, b] = pins.map(|pin| coordinates[pin as usize]);
            self.programme.charge_excess(a, b, capacity(weight));
            self.programme.charge_excess(b, a, capacity(weight));
        }
        for (pins, weight) in &wires.large_nets {
            let pins: Vec<Coordinate> = pins.iter().map(|&pin| coordinates[pin as usize]).collect();
            self.programme.charge_span(&pins, capacity(*weight));
        }
        let [floor, ceiling] = self.edges[layout.die()];
        self.programme
            .charge(ceiling, floor, capacity(wires.outline_prices[axis]));
    }

    /// Each body's low and high edge, in the design's unit.
    fn solve(self) -> Result<Vec<[f64; 2]>, FlowError> {
        let solution = self.programme.solve()?;
        let length = |coordinate: Coordinate| solution.value(coordinate) * self.layout.pitch;
        Ok(self.edges.iter().map(|edges| edges.map(length)).collect())
    }
}
