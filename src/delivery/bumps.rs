//! Assigns an array of bumps to the supplies, and each supply's bumps to its blocks.
//!
//! Bumps feed blocks within their reach by a flow, as in Chen's thesis (2003), which has one supply.
//! With several, a transportation problem first gives each its share of the bumps where its blocks
//! are, and bumps are then reassigned while that leaves less current unmet.

use super::supply::Supply;
use crate::flow::{Network, UNLIMITED};
use crate::model::{Point, Rect};

/// The flow counts the chip's current in this many parts.
const PARTS: f64 = (1u64 << 36) as f64;
/// Distances and preferences are costs from 0 to this.
const COST_STEPS: f64 = 1000.0;
/// The arcs that all the trial flows together may have.
const REPAIR_BUDGET: usize = 5_000_000;

pub struct Bumps {
    pub bumps: Vec<Bump>,
    /// Each block that is left short, with the amperes that it lacks.
    pub short: Vec<(usize, f64)>,
}

pub struct Bump {
    pub position: Point,
    pub voltage: f64,
    /// Each block that it feeds, with the amperes.
    pub feeds: Vec<(usize, f64)>,
}

impl Bumps {
    pub fn of(&self, voltage: f64) -> Vec<Point> {
        let own = self.bumps.iter().filter(|bump| bump.voltage == voltage);
        own.map(|bump| bump.position).collect()
    }
}

struct Demand {
    block: usize,
    supply: usize,
    amount: i64,
    /// Each bump within reach, with the cost of the way from it.
    reach: Vec<(usize, i64)>,
}

/// The most current that the bumps can deliver, by the shortest ways.
struct Delivery {
    /// For each bump, the demands that it serves and with how much.
    served: Vec<Vec<(usize, i64)>>,
    /// For each demand.
    unmet: Vec<i64>,
}

/// `capacity` is each bump's, in amperes. A supply gets no bump only if there are too few.
pub fn assign(supplies: &[Supply], sites: &[Point], reach: f64, capacity: f64) -> Bumps {
    let total: f64 = supplies.iter().map(Supply::current).sum();
    let part = total.max(f64::MIN_POSITIVE * PARTS) / PARTS;
    let mut demands = Vec::new();
    for (supply, Supply { consumers, .. }) in supplies.iter().enumerate() {
        demands.extend(consumers.iter().map(|consumer| Demand {
            block: consumer.block,
            supply,
            amount: (consumer.current() / part).round() as i64,
            reach: within_reach(sites, consumer.rect(), reach),
        }));
    }
    let capacity = (capacity / part).min(2.0 * PARTS).ceil() as i64;
    let mut owners = share_out(&demands, supplies.len(), sites.len());
    let Delivery { served, unmet } = repair(&demands, &mut owners, capacity);

    let in_amperes = |(demand, amount): (usize, i64)| (demands[demand].block, amount as f64 * part);
    Bumps {
        bumps: (sites.iter().zip(owners).zip(served))
            .map(|((&position, owner), served)| Bump {
                position,
                voltage: supplies[owner].voltage,
                feeds: served.into_iter().map(in_amperes).collect(),
            })
            .collect(),
        short: (unmet.into_iter().enumerate())
            .filter(|&(_, amount)| amount > 0)
            .map(in_amperes)
            .collect(),
    }
}

fn within_reach(sites: &[Point], rect: Rect, reach: f64) -> Vec<(usize, i64)> {
    let centre = rect.centre();
    let [across, up] = [rect.width / 2.0 + reach, rect.height / 2.0 + reach];
    (sites.iter().enumerate())
        .filter_map(|(bump, site)| {
            let [dx, dy] = [(site.x - centre.x).abs(), (site.y - centre.y).abs()];
            let cost = (COST_STEPS * (dx + dy) / (across + up)) as i64;
            (dx <= across && dy <= up).then_some((bump, cost))
        })
        .collect()
}

/// Each bump's supply: in numbers that follow the currents, and where they are drawn.
fn share_out(demands: &[Demand], supplies: usize, bumps: usize) -> Vec<usize> {
    let mut currents = vec![1.0; supplies];
    let mut wishes = vec![vec![0.0; supplies]; bumps];
    for demand in demands {
        currents[demand.supply] += demand.amount as f64;
        for &(bump, _) in &demand.reach {
            wishes[bump][demand.supply] += demand.amount as f64 / demand.reach.len() as f64;
        }
    }
    let mut network = Network::new(bumps + supplies);
    let mut quotas = vec![0.0; supplies];
    for bump in 0..bumps {
        // The supply with the most current per bump is next, and first any that has none.
        let burden = |supply: usize| currents[supply] / quotas[supply];
        let next = (0..supplies).max_by(|&a, &b| burden(a).total_cmp(&burden(b)));
        let next = next.expect("there is a supply");
        quotas[next] += 1.0;
        network.add_supply(bump, 1);
        network.add_supply(bumps + next, -1);
    }
    let greatest = wishes.iter().flatten().copied().fold(1.0, f64::max);
    let mut arcs = Vec::new();
    for (bump, wishes) in wishes.iter().enumerate() {
        for (supply, wish) in wishes.iter().enumerate() {
            let cost = -(COST_STEPS * wish / greatest) as i64;
            arcs.push((supply, network.add_arc(bump, bumps + supply, 1, cost)));
        }
    }
    network.solve().expect("the quotas sum to the bumps");
    let used = arcs.into_iter().filter(|&(_, arc)| network.flow(arc) > 0);
    used.map(|(supply, _)| supply).collect()
}

/// Reassigns bumps to the supplies of blocks that are short, for as long as that helps.
fn repair(demands: &[Demand], owners: &mut [usize], capacity: i64) -> Delivery {
    let arcs: usize = demands.iter().map(|demand| demand.reach.len()).sum();
    let mut trials = REPAIR_BUDGET / (arcs + owners.len());
    let mut best = deliver(demands, owners, capacity);
    let unmet = |delivery: &Delivery| delivery.unmet.iter().sum::<i64>();
    loop {
        let before = unmet(&best);
        for (index, demand) in demands.iter().enumerate() {
            let mut candidates = demand.reach.clone();
            let load = |bump: usize| best.served[bump].iter().map(|fed| fed.1).sum::<i64>();
            candidates.sort_by_key(|&(bump, cost)| (load(bump), cost));
            for (bump, _) in candidates {
                if best.unmet[index] == 0 || trials == 0 {
                    break;
                }
                let owner = owners[bump];
                let is_last = || owners.iter().filter(|&&other| other == owner).count() == 1;
                if owner == demand.supply || is_last() {
                    continue;
                }
                trials -= 1;
                owners[bump] = demand.supply;
                match deliver(demands, owners, capacity) {
                    trial if unmet(&trial) < unmet(&best) => best = trial,
                    _ => owners[bump] = owner,
                }
            }
        }
        if unmet(&best) == before {
            return best;
        }
    }
}

fn deliver(demands: &[Demand], owners: &[usize], capacity: i64) -> Delivery {
    let source = owners.len() + demands.len();
    let mut network = Network::new(source + 1);
    for bump in 0..owners.len() {
        network.add_arc(source, bump, capacity, 0);
    }
    // Dearer than any way round, so that no current stays unmet to shorten another's way.
    let penalty = COST_STEPS as i64 * (demands.len() as i64 + 1);
    let (mut ways, mut gaps) = (Vec::new(), Vec::new());
    for (index, demand) in demands.iter().enumerate() {
        let node = owners.len() + index;
        network.add_supply(source, demand.amount);
        network.add_supply(node, -demand.amount);
        gaps.push(network.add_arc(source, node, UNLIMITED, penalty));
        for &(bump, cost) in &demand.reach {
            if owners[bump] == demand.supply {
                ways.push((bump, index, network.add_arc(bump, node, UNLIMITED, cost)));
            }
        }
    }
    network.solve().expect("any demand may stay unmet");
    let mut served = vec![Vec::new(); owners.len()];
    for (bump, demand, arc) in ways {
        if network.flow(arc) > 0 {
            served[bump].push((demand, network.flow(arc)));
        }
    }
    Delivery {
        served,
        unmet: gaps.into_iter().map(|arc| network.flow(arc)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::delivery::supply::Consumer;
    use crate::result::testing::rect;

    /// By Hall's theorem, the shortfall is the greatest excess of a set of blocks' demand over the
    /// capacity within their reach.
    #[test]
    fn the_shortfall_is_that_of_the_worst_subset() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..100 {
            let owners: Vec<usize> = (0..6).map(|_| random.random_range(0..2)).collect();
            let demands: Vec<Demand> = (0..6)
                .map(|block| Demand {
                    block,
                    supply: block % 2,
                    amount: random.random_range(0..15),
                    reach: (0..6)
                        .map(|bump| (bump, random.random_range(0..2000)))
                        .filter(|&(_, cost)| cost <= 1000)
                        .collect(),
                })
                .collect();
            let excess = |subset: u32| {
                let chosen = || demands.iter().filter(|d| subset >> d.block & 1 == 1);
                let feeds = |bump, d: &Demand| {
                    owners[bump] == d.supply && d.reach.iter().any(|way| way.0 == bump)
                };
                let bumps = (0..6).filter(|&bump| chosen().any(|d| feeds(bump, d)));
                chosen().map(|d| d.amount).sum::<i64>() - 10 * bumps.count() as i64
            };
            let unmet: i64 = deliver(&demands, &owners, 10).unmet.iter().sum();
            assert_eq!(Some(unmet), (0..64).map(excess).max());
        }
    }

    #[test]
    fn a_small_block_far_from_its_supply_gets_a_bump() {
        let supply = |voltage, blocks: &[(usize, f64, f64, f64)]| Supply {
            voltage,
            consumers: (blocks.iter())
                .map(|&(block, x, width, current)| Consumer {
                    block,
                    parts: vec![(rect(x, 0.0, width, 1.0), current)],
                })
                .collect(),
            pads: Vec::new(),
        };
        let supplies = [
            supply(1.0, &[(0, 0.0, 3.0, 2.0), (2, 7.0, 1.0, 0.01)]),
            supply(1.5, &[(1, 3.0, 4.0, 4.5)]),
        ];
        let sites: Vec<Point> = (0..8)
            .map(|x| rect(f64::from(x), 0.0, 1.0, 1.0).centre())
            .collect();
        let assigned = assign(&supplies, &sites, 0.0, 1.0);
        let voltages: Vec<f64> = assigned.bumps.iter().map(|bump| bump.voltage).collect();
        assert_eq!(voltages, [1.0, 1.0, 1.0, 1.5, 1.5, 1.5, 1.5, 1.0]);
        let [(1, lacking)] = assigned.short[..] else {
            panic!("{:?}", assigned.short);
        };
        assert!((lacking - 0.5).abs() < 1e-9);
    }
}
