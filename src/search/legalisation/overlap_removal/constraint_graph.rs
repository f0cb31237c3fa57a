//! Ending all collisions at once, by pushing whole rows of bodies into the slack behind them.
//!
//! Each pair of neighbours keeps its order along the axis that parts it best. That leaves a system
//! of difference constraints for each axis, which longest paths solve.

use super::model::{OverlapModel, Relation, penetration};
use crate::layout::{Body, Kind, Pair, greater, lesser};

/// Bodies further apart than this many typical sides are not expected to meet.
const REACH: f64 = 1.0;
/// The rules are sorted, so they converge in a few passes unless they form a cycle.
const MOST_PASSES: usize = 24;

/// An edge is `2 × body` for the low one, and one more for an island's high one.
type Edge = usize;

/// The second edge lies at least this far beyond the first.
type Order = (Edge, Edge, f64);

/// The bodies with the collisions between neighbours pushed away, if the rows have room for that.
pub fn separate_by_longest_paths(model: &OverlapModel) -> Option<Vec<Body>> {
    let mut orders: [Vec<Order>; 2] = Default::default();
    model.neighbours(REACH * model.side, |a, b| {
        add_orders(model, a, b, &mut orders)
    });
    let mut bodies = model.layout.bodies.clone();
    for (axis, orders) in orders.into_iter().enumerate() {
        let edges = solve(model, axis, orders)?;
        for (body, edges) in bodies.iter_mut().zip(edges.chunks(2)) {
            body.slide_to(axis, edges[0]);
            if body.kind == Kind::Island {
                body.span(axis, edges[0], edges[1]);
            }
        }
    }
    Some(bodies)
}

fn add_orders(model: &OverlapModel, a: usize, b: usize, orders: &mut [Vec<Order>; 2]) {
    let bodies = &model.layout.bodies;
    let high = |index: usize, axis: usize| match bodies[index].kind {
        Kind::Island => (2 * index + 1, 0.0),
        _ => (2 * index, bodies[index].size(axis)),
    };
    let mut nest = |inner: usize, outer: usize| {
        for (axis, orders) in orders.iter_mut().enumerate() {
            orders.push((2 * outer, 2 * inner, 0.0));
            orders.push((2 * inner, 2 * outer + 1, bodies[inner].size(axis)));
        }
    };
    match model.relation(a, &bodies[a], b) {
        Relation::Inside => nest(a, b),
        Relation::Around => nest(b, a),
        Relation::Apart(gap) if !(bodies[a].is_still() && bodies[b].is_still()) => {
            let [x, y] = [0, 1].map(|axis| penetration(&bodies[a], &bodies[b], axis, gap));
            let axis = usize::from(y < x);
            let is_first = bodies[a].centre[axis] <= bodies[b].centre[axis];
            let (first, second) = if is_first { (a, b) } else { (b, a) };
            let (edge, offset) = high(first, axis);
            orders[axis].push((edge, 2 * second, offset + gap[axis]));
        }
        Relation::Apart(_) | Relation::None => {}
    }
}

/// Places for the edges that keep `orders`, near where they are.
fn solve(model: &OverlapModel, axis: usize, mut orders: Vec<Order>) -> Option<Vec<f64>> {
    let bodies = &model.layout.bodies;
    let mut places: Vec<f64> = (bodies.iter())
        .flat_map(|body| [body.low(axis), body.high(axis)])
        .collect();
    let range = |edge: Edge| -> Pair {
        match &bodies[edge / 2] {
            body if body.kind == Kind::Island => [0.0, model.die().size(axis)],
            body if body.is_still() || edge % 2 == 1 => [places[edge]; 2],
            body => model.range(edge / 2, axis, body.size(axis)),
        }
    };
    let ranges: Vec<Pair> = (0..places.len()).map(range).collect();
    let is_on_grid = |edge: Edge| edge / 2 < model.layout.blocks;
    orders.sort_by(|a, b| places[a.0].total_cmp(&places[b.0]));

    let mut latest: Vec<f64> = ranges.iter().map(|range| range[1]).collect();
    relax(orders.iter().rev(), |&(first, second, length)| {
        let at = latest[second] - length;
        let is_broken = at < latest[first] - model.slack / 2.0;
        if is_broken {
            latest[first] = if is_on_grid(first) {
                model.round_down(at)
            } else {
                at
            };
        }
        (latest[first] >= ranges[first][0] - model.slack / 2.0).then_some(is_broken)
    })?;
    for ((place, latest), range) in places.iter_mut().zip(latest).zip(&ranges) {
        *place = greater(lesser(*place, latest), range[0]);
    }
    relax(orders.iter(), |&(first, second, length)| {
        let at = places[first] + length;
        let is_broken = at > places[second] + model.slack;
        if is_broken {
            let at = if is_on_grid(second) {
                model.round_up(at)
            } else {
                at
            };
            places[second] = lesser(at, ranges[second][1]);
        }
        Some(is_broken)
    })?;
    Some(places)
}

/// Enforces `orders` until none is broken. `enforce` says whether one was, or `None` to give up.
fn relax<'a>(
    orders: impl Iterator<Item = &'a Order> + Clone,
    mut enforce: impl FnMut(&Order) -> Option<bool>,
) -> Option<()> {
    for _ in 0..MOST_PASSES {
        if !(orders.clone()).try_fold(false, |any, order| Some(enforce(order)? | any))? {
            return Some(());
        }
    }
    None
}
