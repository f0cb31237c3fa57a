//! Shifters to bins by minimum-cost flow (Yu, Dong, Goto and Chen).

use std::collections::BTreeMap;

use super::bins::Bin;
use crate::flow::{Network, UNLIMITED};
use crate::model::Point;

/// The steps into which the die's side is divided for the flow's costs.
const RESOLUTION: f64 = 1e8;
/// Among sites of equal detour, those near the sink win, whose supply the shifter needs.
const PULL_OF_SINK: f64 = 1e-5;
/// A signal is first offered this many sites for each of its bits, and some more.
const OFFER_PER_BIT: u64 = 3;
const LEAST_OFFER: usize = 24;

/// The shifters of one signal.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    pub source: Point,
    pub sink: Point,
    pub bits: u64,
    /// The weight of its detours.
    pub urgency: f64,
    /// The islands in which they may lie.
    pub hosts: [Option<usize>; 2],
}

impl Demand {
    fn suits(&self, island: Option<usize>) -> bool {
        island.is_none() || self.hosts.contains(&island)
    }

    pub fn detour(&self, site: Point) -> f64 {
        self.source.distance(site) + site.distance(self.sink) - self.source.distance(self.sink)
    }
}

/// Cuts the demands short as little as lets them all fit, and returns the number of bits that were cut.
pub fn ration(demands: &mut [Demand], bins: &[Bin]) -> u64 {
    let mut room = BTreeMap::<Option<usize>, u64>::new();
    for bin in bins {
        *room.entry(bin.island).or_default() += bin.capacity;
    }
    let needed: u64 = demands.iter().map(|demand| demand.bits).sum();
    if room
        .get(&None)
        .is_some_and(|&background| background >= needed)
    {
        return 0;
    }
    let drain = demands.len() + room.len();
    let mut network = Network::new(drain + 1);
    let mut cuts = Vec::new();
    for (node, demand) in demands.iter().enumerate() {
        network.add_supply(node, demand.bits as i64);
        network.add_supply(drain, -(demand.bits as i64));
        for (&island, host) in room.keys().zip(demands.len()..) {
            if demand.suits(island) {
                network.add_arc(node, host, UNLIMITED, 0);
            }
        }
        cuts.push(network.add_arc(node, drain, UNLIMITED, 1));
    }
    for (&capacity, host) in room.values().zip(demands.len()..) {
        network.add_arc(host, drain, capacity.min(needed) as i64, 0);
    }
    let missing = network.solve().expect("any bit may be cut");
    for (demand, cut) in demands.iter_mut().zip(cuts) {
        demand.bits -= network.flow(cut) as u64;
    }
    missing as u64
}

/// For each demand, its bins and the number of shifters in each, at the least weighted detour among
/// the bins on offer. The demands must have been through [`ration`].
pub fn distribute(demands: &[Demand], bins: &[Bin], side: f64) -> Vec<Vec<(usize, u64)>> {
    (0..)
        .find_map(|round| try_offers(demands, bins, side, 1 << (2 * round)))
        .expect("offers grow until they are complete")
}

fn try_offers(
    demands: &[Demand],
    bins: &[Bin],
    side: f64,
    breadth: usize,
) -> Option<Vec<Vec<(usize, u64)>>> {
    let (first_bin, drain) = (demands.len(), demands.len() + bins.len());
    let mut network = Network::new(drain + 1);
    let mut is_offered = vec![false; bins.len()];
    let mut offers = Vec::new();
    for (node, demand) in demands.iter().enumerate() {
        network.add_supply(node, demand.bits as i64);
        network.add_supply(drain, -(demand.bits as i64));
        let cost = |bin: &Bin| {
            let length = demand.urgency * demand.detour(bin.centre())
                + PULL_OF_SINK * demand.sink.distance(bin.centre());
            (length / side * RESOLUTION) as i64
        };
        let suitable = bins
            .iter()
            .zip(0..)
            .filter(|(bin, _)| demand.suits(bin.island));
        let mut ranked: Vec<(i64, usize)> =
            suitable.map(|(bin, index)| (cost(bin), index)).collect();
        let count = ((OFFER_PER_BIT * demand.bits) as usize + LEAST_OFFER).saturating_mul(breadth);
        if count < ranked.len() {
            ranked.select_nth_unstable(count);
            ranked.truncate(count);
        }
        ranked.sort_unstable();
        let offer = |(cost, bin): (i64, usize)| {
            is_offered[bin] = true;
            (bin, network.add_arc(node, first_bin + bin, UNLIMITED, cost))
        };
        offers.push(ranked.into_iter().map(offer).collect::<Vec<_>>());
    }
    for (index, bin) in bins
        .iter()
        .enumerate()
        .filter(|&(index, _)| is_offered[index])
    {
        network.add_arc(first_bin + index, drain, bin.capacity as i64, 0);
    }
    network.solve().ok()?;
    let taken = |offer: Vec<_>| {
        let counts = offer
            .into_iter()
            .map(|(bin, arc)| (bin, network.flow(arc) as u64));
        counts.filter(|&(_, count)| count > 0).collect()
    };
    Some(offers.into_iter().map(taken).collect())
}
