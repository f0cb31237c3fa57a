//! Negotiated rip-up and reroute, after McMurchie and Ebeling's PathFinder.
//!
//! Nets may overfill an edge, at a price that rises from round to round, and an edge that stays
//! overfull remembers it. So the nets that have another way take it.

use super::grid::{Edge, Grid, Net};
use super::rerouting::{Prices, Router, Routing};

/// The price of a track too many, in edges: at first, its growth in a round, and at most.
const FIRST_PENALTY: f32 = 1.0;
const PENALTY_GROWTH: f32 = 1.2;
const MOST_PENALTY: f32 = 1000.0;
/// Crossing a blockage costs as much as overfilling so many edges.
const BLOCKED_FACTOR: f32 = 100.0;
/// The tiles by which a branch may stray at first.
const MARGIN: usize = 3;
/// Negotiation cannot prove that overflow must stay. It ends after so many rounds in which the
/// overflow has not fallen to this share, or after more if only a few edges are overfull.
const PROGRESS: f64 = 0.97;
const PATIENCE: u32 = 10;
const PATIENCE_FOR_FEW: u32 = 25;
const FEW_EDGES: usize = 10;
const SHORTENING_PASSES: usize = 2;
/// The search for the least capacity ends this near to one that failed.
const TRACKS_TOLERANCE: f64 = 0.03;

struct Congestion<'a> {
    steps: [f32; 2],
    capacity: &'a [u32],
    history: Vec<f32>,
    penalty: f32,
}

impl Prices for Congestion<'_> {
    #[inline]
    fn price(&self, edge: Edge, usage: u32, tracks: u32) -> f32 {
        let (length, capacity) = (self.steps[edge % 2], self.capacity[edge]);
        if tracks == 0 {
            return length;
        }
        let crowding = if usage + tracks <= capacity {
            let fill = (usage + tracks) as f32 / capacity as f32;
            (fill * fill) * (fill * fill)
        } else if capacity == 0 {
            BLOCKED_FACTOR * self.penalty
        } else {
            1.0 + self.penalty * (usage + tracks - capacity) as f32 / tracks as f32
        };
        length + self.history[edge] + crowding
    }
}

/// Lengths alone, but for the edges that have no room.
struct Room<'a> {
    steps: [f32; 2],
    capacity: &'a [u32],
}

impl Prices for Room<'_> {
    #[inline]
    fn price(&self, edge: Edge, usage: u32, tracks: u32) -> f32 {
        let excess = (usage + tracks).saturating_sub(self.capacity[edge]);
        self.steps[edge % 2] + MOST_PENALTY * excess.min(tracks) as f32
    }
}

/// Routes for the least overflow, and then the least length, in which a via counts `via_price` edges.
pub fn negotiate(grid: Grid, capacity: &[u32], nets: &[Net], via_price: f32) -> Routing {
    let (mut router, steps) = (Router::new(grid, nets, via_price), grid.unit_steps());
    let mut prices = Congestion {
        steps,
        capacity,
        history: vec![0.0; grid.edges()],
        penalty: FIRST_PENALTY,
    };
    let order = short_nets_first(&grid, nets);
    order.iter().for_each(|&net| router.lay(net, &prices));
    let (mut best, mut least) = (router.routing.clone(), router.routing.overflow(capacity));
    let (mut round, mut stalled, mut to_beat) = (0, 0, PROGRESS * least as f64);
    let mut patience = PATIENCE;
    while least > 0 && stalled < patience {
        // What stays stuck may have to go round a large blockage.
        let margin = MARGIN + round + (1 << stalled) / 2;
        let is_overfull = |edge: Edge, usage| usage > capacity[edge];
        for &net in &order {
            router.reroute(net, &mut prices, margin, is_overfull);
        }
        let mut overfull = 0;
        for (edge, &usage) in router.routing.usage.iter().enumerate() {
            if is_overfull(edge, usage) {
                prices.history[edge] += prices.penalty;
                overfull += 1;
            }
        }
        prices.penalty = (prices.penalty * PENALTY_GROWTH).min(MOST_PENALTY);
        let overflow = router.routing.overflow(capacity);
        if overflow < least {
            best.routes.clone_from(&router.routing.routes);
            best.usage.clone_from(&router.routing.usage);
            least = overflow;
        }
        (round, stalled) = (round + 1, stalled + 1);
        if (overflow as f64) < to_beat {
            (stalled, to_beat) = (0, PROGRESS * overflow as f64);
        }
        if overfull <= FEW_EDGES {
            patience = PATIENCE_FOR_FEW;
        }
    }
    router.routing = best;
    // Without the history, detours that are no longer needed go.
    for &net in std::iter::repeat_n(&order, SHORTENING_PASSES).flatten() {
        router.reroute(net, &mut Room { steps, capacity }, MARGIN, |_, _| true);
    }
    router.routing
}

fn short_nets_first(grid: &Grid, nets: &[Net]) -> Vec<usize> {
    let mut order = Vec::from_iter(0..nets.len());
    order.sort_by_cached_key(|&net| {
        let around = grid.around(nets[net].pins.iter().map(|pin| pin.tile));
        around.half_perimeter()
    });
    order
}

/// About the least capacity of the open edges at which only blockages overflow, with its routing.
pub fn least_tracks(grid: Grid, is_open: &[bool], nets: &[Net], via_price: f32) -> (u32, Routing) {
    let attempt = |tracks: u32| {
        let capacity = Vec::from_iter(is_open.iter().map(|&open| u32::from(open) * tracks));
        let routing = negotiate(grid, &capacity, nets, via_price);
        let open = routing.usage.iter().zip(is_open).filter(|edge| *edge.1);
        (open.map(|edge| *edge.0).max().unwrap_or(0), routing)
    };
    let mut failed = cut_bound(&grid, nets).max(1) - 1;
    let all_tracks = nets.iter().map(|net| net.tracks).sum::<u32>().max(1);
    let (mut enough, mut found) = (all_tracks, None);
    // Attempts that fail are slow, so the first is made well above the bound.
    let mut tracks = (failed + 1).saturating_mul(2).min(all_tracks);
    loop {
        match attempt(tracks) {
            (peak, routing) if peak <= tracks => (enough, found) = (peak.max(1), Some(routing)),
            _ => failed = tracks,
        }
        let is_close = f64::from(enough) <= f64::from(failed + 1) * (1.0 + TRACKS_TOLERANCE);
        tracks = match found {
            Some(routing) if is_close => return (enough, routing),
            Some(_) => enough - (enough - failed).div_ceil(3),
            None => tracks.saturating_mul(2).min(all_tracks),
        };
    }
}

/// No capacity below this lets the nets cross every straight cut through the grid.
fn cut_bound(grid: &Grid, nets: &[Net]) -> u32 {
    let mut crossings = grid.size.map(|tiles| vec![0_u32; tiles]);
    for net in nets {
        let around = grid.around(net.pins.iter().map(|pin| pin.tile));
        for (axis, cuts) in crossings.iter_mut().enumerate() {
            let crossed = around.low[axis]..around.high[axis];
            for (cut, tracks) in crossed.clone().zip(&mut cuts[crossed]) {
                let mut spans = (net.own_boxes.iter()).map(|own| own.low[axis]..own.high[axis]);
                if !spans.any(|span| span.contains(&cut)) {
                    *tracks += net.tracks;
                }
            }
        }
    }
    let fullest = |axis: usize| crossings[axis].iter().max().copied().unwrap_or(0);
    let bounds = [0, 1].map(|axis| fullest(axis).div_ceil(grid.size[1 - axis] as u32));
    bounds[0].max(bounds[1])
}
