//! Rerouting for wire power, after Wu, Davoodi and Linderoth.
//!
//! Wires that crowd an edge couple to each other. The paper chooses among routes by an integer
//! programme. Here each branch pays exactly the power that it adds, to itself and to its neighbours.

use super::grid::{Edge, Grid, Net};
use super::rerouting::{Prices, Router, Routing};

const PASSES: usize = 3;
const MARGIN: usize = 4;
/// Only a little of the length is ever to spare. It is priced at so many times a mean wire's power.
const LENGTH_PRICE: f64 = 2.0;
const VIA_PRICE: f32 = 0.1;
/// So many of the heaviest nets may push lighter ones off a shorter way.
const MOST_CLAIMS: usize = 200;
/// In edges, what such a net pays for one that is full.
const CLAIM_PRICE: f32 = 0.5;

#[derive(Clone)]
struct Power<'a> {
    steps: [f32; 2],
    capacity: &'a [u32],
    /// The capacity, or more where the edge overflowed from the start.
    limits: &'a [u32],
    coupling: &'a dyn Fn(f64) -> f64,
    /// The sum of the weights of the nets on each edge.
    loads: Vec<f64>,
    /// Along each axis, the edges that all wires take now, and those that they took at first.
    lengths: [f64; 2],
    first_lengths: [f64; 2],
    length_price: f64,
    /// Of the net that is being routed.
    weight: f64,
    tracks: f64,
    is_claiming: bool,
}

impl Power<'_> {
    fn factor(&self, edge: Edge, usage: u32) -> f64 {
        (self.coupling)(f64::from(usage) / f64::from(self.capacity[edge].max(1)))
    }

    fn total(&self, usage: &[u32]) -> f64 {
        let of_edge = |(edge, &usage): (Edge, &u32)| {
            f64::from(self.steps[edge % 2]) * self.loads[edge] * self.factor(edge, usage)
        };
        usage.iter().enumerate().map(of_edge).sum()
    }

    fn added_length(&self) -> f64 {
        let added = |axis: usize| self.lengths[axis] - self.first_lengths[axis];
        f64::from(self.steps[0]) * added(0) + f64::from(self.steps[1]) * added(1)
    }

    fn turn_to(&mut self, net: &Net, weight: f64) {
        (self.weight, self.tracks) = (weight, f64::from(net.tracks));
    }
}

impl Prices for Power<'_> {
    fn price(&self, edge: Edge, usage: u32, tracks: u32) -> f32 {
        let (length, is_full) = (self.steps[edge % 2], usage + tracks > self.limits[edge]);
        match (self.is_claiming, is_full && tracks > 0) {
            (true, false) => return length,
            (true, true) if self.capacity[edge] > 0 => return length + CLAIM_PRICE,
            (_, true) => return f32::INFINITY,
            (false, false) => {}
        }
        let load = self.loads[edge];
        let added = (load + self.weight) * self.factor(edge, usage + tracks)
            - load * self.factor(edge, usage);
        let for_length = self.length_price * self.tracks;
        let least = self.weight * (self.coupling)(0.0) + for_length;
        length * ((added + for_length) / least).max(1.0) as f32
    }

    fn book(&mut self, edge: Edge, sign: f64) {
        self.loads[edge] += sign * self.weight;
        self.lengths[edge % 2] += sign * self.tracks;
    }

    fn admits(&self, path: &[Edge]) -> bool {
        let length: f64 = path
            .iter()
            .map(|edge| f64::from(self.steps[edge % 2]))
            .sum();
        self.added_length() + self.tracks * length <= 1e-6
    }
}

/// Lowers the sum over the nets and their edges of weight x length x `coupling`(usage / capacity),
/// with no more length in all and no more overflow on any edge. Returns the share that is saved.
pub fn lower_power(
    grid: Grid,
    capacity: &[u32],
    nets: &[Net],
    weights: &[f64],
    coupling: impl Fn(f64) -> f64,
    routing: &mut Routing,
) -> f64 {
    let limits = Vec::from_iter(capacity.iter().zip(&routing.usage).map(|(a, b)| *a.max(b)));
    let tracks: f64 = nets.iter().map(|net| f64::from(net.tracks)).sum();
    let mut power = Power {
        steps: grid.unit_steps(),
        capacity,
        limits: &limits,
        coupling: &coupling,
        loads: vec![0.0; grid.edges()],
        lengths: [0.0; 2],
        first_lengths: [0.0; 2],
        length_price: LENGTH_PRICE * weights.iter().sum::<f64>() / tracks * coupling(0.0),
        weight: 0.0,
        tracks: 0.0,
        is_claiming: false,
    };
    for (net, route) in routing.routes.iter().enumerate() {
        power.turn_to(&nets[net], weights[net]);
        route.iter().for_each(|&edge| power.book(edge, 1.0));
    }
    power.first_lengths = power.lengths;
    let before = power.total(&routing.usage);
    if before == 0.0 {
        return 0.0;
    }
    let mut router = Router::new(grid, nets, VIA_PRICE);
    router.routing.clone_from(routing);
    let per_track = |net: usize| weights[net] / f64::from(nets[net].tracks);
    let mut order = Vec::from_iter(0..nets.len());
    order.sort_by(|&a, &b| per_track(b).total_cmp(&per_track(a)));
    for pass in 0..PASSES {
        for &net in &order {
            power.turn_to(&nets[net], weights[net]);
            router.reroute(net, &mut power, MARGIN, |_, _| true);
        }
        for &net in order.iter().take(MOST_CLAIMS).filter(|_| pass == 0) {
            let lighter = &order[order.partition_point(|&own| per_track(own) >= per_track(net))..];
            claim(&mut router, &mut power, weights, net, lighter);
        }
    }
    // A branch may also have been chosen for its vias or its length.
    let after = power.total(&router.routing.usage).min(before);
    if after < before {
        *routing = router.routing;
    }
    1.0 - after / before
}

/// Gives a net a shorter route over full edges, if `lighter` nets can leave them and power falls.
fn claim(router: &mut Router, power: &mut Power, weights: &[f64], net: usize, lighter: &[usize]) {
    let (nets, limits) = (router.nets, power.limits);
    let around = (router.grid).around(nets[net].pins.iter().map(|pin| pin.tile));
    let edges = router.routing.routes[net].len();
    if lighter.is_empty() || edges == around.half_perimeter() {
        return;
    }
    let earlier = (router.routing.clone(), power.clone());
    power.turn_to(&nets[net], weights[net]);
    power.is_claiming = true;
    router.reroute(net, power, MARGIN, |_, _| true);
    power.is_claiming = false;
    let mut pays = router.routing.routes[net].len() < edges;
    if pays {
        for &other in lighter.iter().rev() {
            power.turn_to(&nets[other], weights[other]);
            router.reroute(other, power, MARGIN, |edge, usage| usage > limits[edge]);
        }
        pays = router.routing.overflow(limits) == 0
            && power.total(&router.routing.usage) < earlier.1.total(&earlier.0.usage);
    }
    if !pays {
        (router.routing, *power) = earlier;
    }
}
