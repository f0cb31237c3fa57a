//! The cheapest positions along one axis, exactly.
//!
//! With sizes and the order of neighbours given, this is a linear programme (Tang, Tian and Wong,
//! 2006). Nothing moves farther than a given reach in one solve. So only near bodies need a
//! constraint, and most nets are linear, which keeps the network small.

use super::linear_programme::{Coordinate, LinearProgramme};
use crate::flow::FlowError;
use crate::layout::{Body, Contact, Kind, Layout, Pair, Purpose, Side, Tie};
use crate::search::gradient::Wires;

/// What all weights sum to, as capacities.
const TOTAL_WEIGHT: f64 = (1u64 << 44) as f64;

/// What a unit of length costs on a tie of each purpose. Any of them outweighs all wires.
const HARD_CONTACT: i64 = 1 << 47;
const PREFERRED_CONTACT: i64 = 1 << 45;
const SHARED_LENGTH: i64 = 1 << 44;
/// What a unit of length costs by which a soft block is stretched.
const STRETCH: i64 = 1 << 34;
/// A preferred contact is given up if it is missed by more than this many typical sides.
const TIE_REACH: f64 = 0.3;
/// To make contact, a soft block may get wider by the first factor, and lower to match. It may then
/// get higher by the second, which adds to its area.
const MOST_STRETCH: Pair = [1.06, 1.009];
/// The steps by which bodies may overlap on the finest pitch, so that rounding breaks no exact fit.
const GIVE: f64 = 0.999;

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
    let ties = layout.ties(TIE_REACH * layout.side);
    let stretches = stretching_blocks(layout, &ties);
    for axis in 0..2 {
        let mut line = Axis::new(layout, axis, reach, &stretches);
        for ((contact, &[x, y]), now) in contacts.iter().zip(&at_first).zip(clearances(layout)) {
            let is_facing = now[1 - axis] < -layout.slack;
            let keeps_order = match (order, axis) {
                (Order::Nearest, 0) => x >= y,
                _ => is_facing,
            };
            if keeps_order {
                line.keep_apart(contact);
            }
        }
        line.charge(wires, &places);
        line.charge_ties(&ties);
        for (index, [low, high]) in line.solve()?.into_iter().enumerate() {
            let body = &mut layout.bodies[index];
            if stretches[index] || matches!(body.kind, Kind::Island | Kind::FreeDie) {
                body.half[axis] = (high - low) / 2.0;
            }
            if let (true, 0, Kind::Soft { quarter, .. }) = (stretches[index], axis, body.kind) {
                body.half[1] = quarter / body.half[0];
            }
            if !body.is_still() {
                body.centre[axis] = low + body.half[axis];
            }
        }
    }
    Ok(())
}

/// Whether each body is a soft block that may stretch to make contact. Without that, a row of tied
/// blocks would have to have just the right length.
fn stretching_blocks(layout: &Layout, ties: &[Tie]) -> Vec<bool> {
    let mut stretches = vec![false; layout.bodies.len()];
    for Side { body, .. } in ties.iter().flat_map(|tie| [tie.lower, tie.upper]) {
        stretches[body] = !layout.has_grid && matches!(layout.bodies[body].kind, Kind::Soft { .. });
    }
    stretches
}

/// The least and the greatest size of a soft block along `axis`, within its bounds on the aspect ratio.
fn stretch_range(body: &Body, axis: usize) -> [f64; 2] {
    let [narrowest, widest] = [0.0, f64::MAX].map(|half_width| {
        let mut extreme = *body;
        extreme.reshape(half_width);
        extreme
    });
    let least = widest.size(0) * widest.size(1) / body.size(1 - axis);
    let [least, most] = match axis {
        0 => [least.max(narrowest.size(0)), widest.size(0)],
        _ => [least, body.size(0) * narrowest.size(1) / narrowest.size(0)],
    };
    [least, most.min(least * MOST_STRETCH[axis]).max(least)]
}

/// The programme for one axis, in steps of the layout's pitch.
struct Axis<'a> {
    layout: &'a Layout,
    axis: usize,
    programme: LinearProgramme,
    /// Each body's low and high edge.
    edges: Vec<[Coordinate; 2]>,
    /// The steps by which a high edge may go too far.
    give: f64,
}

impl<'a> Axis<'a> {
    fn new(layout: &'a Layout, axis: usize, reach: f64, stretches: &[bool]) -> Self {
        let mut programme = LinearProgramme::new();
        let edges = layout
            .bodies
            .iter()
            .zip(stretches)
            .map(|(body, &stretches)| {
                let [low, high, reach] =
                    [body.low(axis), body.high(axis), reach].map(|at| at / layout.pitch);
                match body.kind {
                    Kind::Fixed | Kind::KeepOut | Kind::FixedDie => {
                        [low, high].map(Coordinate::fixed)
                    }
                    Kind::FreeDie => [Coordinate::fixed(0.0), programme.variable(high, reach)],
                    // On a grid, the next corner beyond the island's gap is to lose nothing to rounding.
                    Kind::Island => {
                        let gap = f64::from(layout.has_grid) * body.halo[axis] / layout.pitch;
                        let [low, beyond] =
                            [low, high + gap].map(|at| programme.variable(at, reach));
                        [low, beyond.plus(-gap)]
                    }
                    Kind::Soft { .. } if stretches => {
                        let [low, high] = [low, high].map(|at| programme.variable(at, reach));
                        let [least, most] =
                            stretch_range(body, axis).map(|size| size / layout.pitch);
                        programme.at_most(low.plus(least - GIVE), high);
                        programme.at_most(high, low.plus(most + GIVE));
                        programme.charge(high, low, STRETCH);
                        [low, high]
                    }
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
            give: GIVE * f64::from(layout.needs_exact_contact()),
        };
        line.keep_inside();
        line
    }

    fn keep_inside(&mut self) {
        let bodies = &self.layout.bodies;
        for (body, &[low, high]) in bodies.iter().zip(&self.edges).take(self.layout.die()) {
            let [floor, ceiling] = self.edges[body.parent];
            let (parent, high) = (bodies[body.parent].kind, high.plus(-self.give));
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

    /// Ties are charged and not required, so that one that cannot be met does not stop the others.
    fn charge_ties(&mut self, ties: &[Tie]) {
        for tie in ties.iter().filter(|tie| tie.axis == self.axis) {
            let [lower, upper] =
                [tie.lower, tie.upper].map(|side| self.edges[side.body][usize::from(side.is_high)]);
            let weight = match tie.purpose {
                Purpose::HardContact => HARD_CONTACT,
                Purpose::PreferredContact => PREFERRED_CONTACT,
                Purpose::SharedLength => SHARED_LENGTH,
            };
            // The flow's capacities have a limit in all.
            let weight = weight / ties.len().div_ceil(1024) as i64;
            let limit = lower.plus(tie.most / self.layout.pitch);
            self.programme.charge_excess(upper, limit, weight);
        }
    }

    fn keep_apart(&mut self, contact: &Contact) {
        let ([a, b], axis) = (contact.bodies, self.axis);
        let is_in_order = self.layout.bodies[a].centre[axis] <= self.layout.bodies[b].centre[axis];
        let (first, second) = if is_in_order { (a, b) } else { (b, a) };
        let end = self.edges[first][1].plus(contact.spacing[axis] / self.layout.pitch - self.give);
        self.programme.at_most(end, self.edges[second][0]);
    }

    fn charge(&mut self, wires: &Wires, places: &[Pair]) {
        let (layout, axis) = (self.layout, self.axis);
        // A pad far beyond the die pulls as a nearer one does, but for a constant.
        let horizon = 2.0 * (layout.bodies[layout.die()].high(axis).max(0.0) + layout.side);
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
