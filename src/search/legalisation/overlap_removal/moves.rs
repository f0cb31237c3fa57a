//! Moving one body to where its collisions and wires cost least.

use super::collisions::Collisions;
use super::model::{OverlapModel, Relation, penetration};
use super::region_power::RegionPower;
use super::wire_cost::WireCost;
use crate::anneal::Random;
use crate::floorplan::Floorplan;
use crate::layout::{Body, Kind, Pair, greater, lesser};
use crate::model::{FreeSpace, Problem, Rect};

/// The price of wire, where a new collision costs 1 for its depth.
const WIRE_PRICE: f64 = 0.3;
/// It halves within this many moves for each block, and keeps falling.
const WIRE_FADE: f64 = 300.0;
/// Any collision counts as this many typical sides deeper, so that slight ones are ended too.
const TOUCH: f64 = 0.02;
/// A slide goes no further than this many typical sides.
const SLIDE: f64 = 4.0;
/// A block whose collisions cost this much also tries to jump: nearby, and then anywhere.
const NEAR_JUMP_PRICE: f64 = 2.0;
const FAR_JUMP_PRICE: f64 = 20.0;
/// The swaps that a colliding block tries.
const SWAPS: usize = 6;
/// The jumps that a legal block tries in each pass.
const WIRE_JUMPS: usize = 4;
/// The price of a collision while the floorplan is to stay legal.
const FORBIDDEN: f64 = 1e15;
/// With more fixed bodies than this, finding the rooms between them is no longer quick.
const MOST_FIXED: usize = 1000;

/// A body in the way of a slide.
struct Obstacle {
    /// The corners between which the slider collides with it.
    span: Pair,
    /// The depth of that collision across the slide.
    across: f64,
    price: f64,
}

pub struct Mover<'a> {
    pub model: OverlapModel<'a>,
    pub moves: u64,
    wire_cost: WireCost,
    region_power: RegionPower,
    /// The largest rectangles between the fixed bodies.
    rooms: Vec<Rect>,
    /// The price of a collision between the body in hand and each other.
    prices: Vec<f64>,
    obstacles: Vec<Obstacle>,
    stops: Vec<f64>,
}

impl<'a> Mover<'a> {
    pub fn new(problem: &'a Problem, floorplan: &Floorplan) -> Self {
        let model = OverlapModel::new(problem, floorplan);
        let mut space = FreeSpace::new(model.die().rect(), model.slack);
        let movable = (model.problem.design.blocks.iter().zip(&model.layout.bodies))
            .filter(|(_, body)| !body.is_still());
        let least =
            (movable.flat_map(|(block, _)| block.shape.least_sides())).fold(f64::MAX, lesser);
        for body in model
            .layout
            .bodies
            .iter()
            .filter(|body| matches!(body.kind, Kind::Fixed | Kind::KeepOut))
            .take(MOST_FIXED)
        {
            space.remove(&body.rect().grown(body.halo), least);
        }
        Self {
            wire_cost: WireCost::new(&model),
            region_power: RegionPower::new(&model, floorplan),
            rooms: space.rooms().to_vec(),
            prices: vec![1.0; model.layout.bodies.len()],
            model,
            moves: 0,
            obstacles: Vec::new(),
            stops: Vec::new(),
        }
    }

    /// Moves a body that collides.
    pub fn move_colliding(&mut self, index: usize, collisions: &Collisions, random: &mut Random) {
        let body = self.model.layout.bodies[index];
        if body.is_still() {
            return;
        }
        self.price_collisions(index, collisions);
        let (mut deepest, mut dearest) = (self.model.overhang(&body), self.prices[index]);
        for other in 0..self.model.layout.bodies.len() {
            let depth = self.model.depth(index, &body, other);
            if depth > 0.0 {
                (deepest, dearest) = (
                    greater(deepest, depth),
                    greater(dearest, self.prices[other]),
                );
            }
        }
        if deepest == 0.0 {
            return;
        }
        if body.kind == Kind::Island {
            return self.move_island_edges(index);
        }
        self.wire_cost.focus(&self.model, index);
        let mut starts = self.forms(index, deepest, random);
        if dearest > NEAR_JUMP_PRICE {
            let form = starts[random.below(starts.len())];
            starts.push(self.jump_from(body.centre, form, random));
            if dearest > FAR_JUMP_PRICE {
                starts.push(self.jump_anywhere(form, random));
            }
        }
        self.take_best(index, starts, random);
        (0..SWAPS).for_each(|_| self.try_swap(index, collisions, random));
    }

    /// Prepares the prices and the wires by which a block's places are rated.
    pub(super) fn take_in_hand(&mut self, index: usize, collisions: &Collisions) {
        self.price_collisions(index, collisions);
        self.wire_cost.focus(&self.model, index);
    }

    fn price_collisions(&mut self, index: usize, collisions: &Collisions) {
        self.prices.fill(1.0);
        (collisions.prices(index).iter()).for_each(|&(other, price)| self.prices[other] = price);
    }

    /// Lets each block of a legal floorplan follow its wires.
    pub fn follow_wires(&mut self, random: &mut Random) {
        self.prices.fill(FORBIDDEN);
        for index in 0..self.model.layout.blocks {
            if self.model.layout.bodies[index].is_still() {
                continue;
            }
            self.wire_cost.focus(&self.model, index);
            let (Some(x), Some(y)) = (self.wire_cost.goal(0), self.wire_cost.goal(1)) else {
                continue;
            };
            let forms = self.forms(index, 0.0, random);
            let mut starts = forms.clone();
            for jump in 0..WIRE_JUMPS {
                let form = forms[random.below(forms.len())];
                starts.push(match jump % 2 {
                    0 => self.jump_from([x, y], form, random),
                    _ => self.jump_anywhere(form, random),
                });
            }
            self.take_best(index, starts, random);
        }
    }

    /// The block as it is, turned, and if it is soft, narrower or lower by `depth` or at random.
    fn forms(&self, index: usize, depth: f64, random: &mut Random) -> Vec<Body> {
        let body = self.model.layout.bodies[index];
        let (mut forms, [width, height]) = (vec![body], [0, 1].map(|axis| body.size(axis)));
        if body.may_turn && width != height {
            let mut turned = body;
            turned.orient(body.orientation.quarter_turned());
            forms.push(turned);
        }
        if let Kind::Soft { quarter, .. } = body.kind {
            let widths = [
                greater(width - depth, width / 2.0),
                4.0 * quarter / greater(height - depth, height / 2.0),
                width * (1.0 + 0.3 * f64::from(random.signed())),
            ];
            for width in widths.into_iter().skip(if depth > 0.0 { 0 } else { 2 }) {
                let mut reshaped = body;
                reshaped.reshape(width / 2.0);
                forms.push(reshaped);
            }
        }
        forms
    }

    fn jump_from(&self, centre: Pair, mut form: Body, random: &mut Random) -> Body {
        let reach = self.model.side * f64::from(random.exponential());
        form.centre = centre.map(|along| along + reach * f64::from(random.signed()));
        form
    }

    /// Lands in a room between the fixed bodies, and in one that is large enough if there is any.
    fn jump_anywhere(&self, mut form: Body, random: &mut Random) -> Body {
        let [width, height] = form.half.map(|half| 2.0 * half - self.model.slack);
        let fits = |room: &&Rect| width <= room.width && height <= room.height;
        let fitting: Vec<&Rect> = self.rooms.iter().filter(fits).collect();
        let room = match (fitting.len(), self.rooms.len()) {
            (0, 0) => self.model.die().rect(),
            (0, count) => self.rooms[random.below(count)],
            (count, _) => *fitting[random.below(count)],
        };
        let mut share = || f64::from(random.signed().abs());
        form.slide_to(0, room.x + share() * (room.width - width));
        form.slide_to(1, room.y + share() * (room.height - height));
        form
    }

    /// The block at the nearest place that it may take, and in the island there if it can be.
    pub(super) fn landed(&self, index: usize, body: Body) -> Body {
        let mut body = self.model.confine(index, body);
        let home = self.model.island_at(body.centre);
        if self.region_power.of(index, home).is_finite() {
            body.parent = home.unwrap_or(body.die);
        }
        body
    }

    /// Slides each start to rest, and takes the best.
    pub(super) fn take_best(&mut self, index: usize, starts: Vec<Body>, random: &mut Random) {
        let present = self.model.layout.bodies[index];
        let mut best = (self.cost(index, &present), present);
        for start in starts {
            let (mut body, first) = (self.landed(index, start), random.below(2));
            for axis in [first, first ^ 1, first] {
                let low = self.slide(index, &body, axis);
                body.slide_to(axis, low);
            }
            let cost = self.cost(index, &body);
            if cost < best.0 {
                best = (cost, body);
            }
            self.moves += 1;
        }
        self.model.layout.bodies[index] = best.1;
    }

    #[inline]
    fn penalty(&self, depth: f64) -> f64 {
        match depth > self.model.slack {
            true => depth + TOUCH * self.model.side,
            false => 0.0,
        }
    }

    #[inline]
    fn wire_price(&self) -> f64 {
        WIRE_PRICE / (1.0 + self.moves as f64 / (WIRE_FADE * self.model.layout.blocks as f64))
    }

    fn collision_cost(&self, index: usize, body: &Body) -> f64 {
        let penalty = |(other, price)| price * self.penalty(self.model.depth(index, body, other));
        self.prices.iter().enumerate().map(penalty).sum()
    }

    pub(super) fn cost(&self, index: usize, body: &Body) -> f64 {
        let ([x, y], power_cost) = (body.centre, self.region_power.of(index, body.island()));
        self.collision_cost(index, body)
            + FORBIDDEN * self.model.overhang(body)
            + self.wire_price()
                * (self.wire_cost.cost(0, x) + self.wire_cost.cost(1, y) + power_cost)
    }

    /// The best place for the corner along `axis`: against another body, or where the wires want it.
    fn slide(&mut self, index: usize, body: &Body, axis: usize) -> f64 {
        let (model, now, extent) = (&self.model, body.low(axis), body.size(axis));
        let [least, most] = model.range(index, axis, extent);
        let reach = SLIDE * model.side + extent;
        let least = greater(least, model.round_up(now - reach));
        let most = lesser(most, model.round_down(now + reach));
        if least >= most {
            return now;
        }
        self.obstacles.clear();
        self.stops.clear();
        let goal = self
            .wire_cost
            .goal(axis)
            .map(|goal| model.round_down(goal - extent / 2.0));
        self.stops
            .extend([now, least, most].into_iter().chain(goal));
        let mut home = None;
        for (other, them) in model.layout.bodies.iter().enumerate() {
            match model.relation(index, body, other) {
                Relation::Apart(gap) => {
                    let across = penetration(body, them, axis ^ 1, gap);
                    let span = [
                        them.low(axis) - gap[axis] - extent,
                        them.high(axis) + gap[axis],
                    ];
                    if across > model.slack && span[1] > least && span[0] < most {
                        let price = self.prices[other];
                        self.obstacles.push(Obstacle {
                            span,
                            across,
                            price,
                        });
                        self.stops
                            .extend([model.round_down(span[0]), model.round_up(span[1])]);
                    }
                }
                Relation::Inside => {
                    let span = [them.low(axis), them.high(axis) - extent];
                    self.stops
                        .extend([model.round_up(span[0]), model.round_down(span[1])]);
                    home = Some((span, self.prices[other]));
                }
                Relation::None | Relation::Around => {}
            }
        }
        let mut best = (f64::MAX, now);
        for &at in self.stops.iter().filter(|&&at| least <= at && at <= most) {
            let penalty = |&Obstacle {
                               span,
                               across,
                               price,
                           }: &Obstacle| {
                price * self.penalty(lesser(lesser(at - span[0], span[1] - at), across))
            };
            let mut cost: f64 = self.obstacles.iter().map(penalty).sum();
            if let Some(([low, high], price)) = home {
                cost += price * self.penalty(greater(low - at, 0.0) + greater(at - high, 0.0));
            }
            if cost < best.0 {
                cost += self.wire_price() * self.wire_cost.cost(axis, at + extent / 2.0);
                // Of equal places the nearest is taken.
                cost += 1e-6 * (at - now).abs();
                if cost < best.0 {
                    best = (cost, at);
                }
            }
        }
        best.1
    }

    /// Moves each of an island's four edges to a member's edge, or clear of another body.
    fn move_island_edges(&mut self, index: usize) {
        for (axis, is_far) in [(0, false), (0, true), (1, false), (1, true)] {
            let island = self.model.layout.bodies[index];
            let (low, high) = (island.low(axis), island.high(axis));
            let mut best = (self.collision_cost(index, &island), island);
            for (other, them) in self.model.layout.bodies.iter().enumerate() {
                let [low, high] = match (self.model.relation(index, &island, other), is_far) {
                    _ if self.model.depth(index, &island, other) == 0.0 => continue,
                    (Relation::Around, false) => [them.low(axis), high],
                    (Relation::Around, true) => [low, them.high(axis)],
                    (Relation::Apart(gap), false) => [them.high(axis) + gap[axis], high],
                    (Relation::Apart(gap), true) => [low, them.low(axis) - gap[axis]],
                    (Relation::None | Relation::Inside, _) => continue,
                };
                let mut moved = island;
                moved.span(axis, low, high);
                let cost = self.collision_cost(index, &moved);
                if low < high && cost < best.0 {
                    best = (cost, moved);
                }
            }
            self.model.layout.bodies[index] = best.1;
            self.moves += 1;
        }
    }
}
