//! Assigns an array of bumps to the supplies, and each supply's bumps to its blocks.
//!
//! Bumps feed blocks within their reach by a flow, as in Chen's thesis (2003), which has one supply.
//! With several, a transportation problem first gives each its share of the bumps where its blocks
//! are, and bumps are then reassigned while that leaves less current unmet, or fewer bumps noisy.
//!
//! A bump's noise is its inductance times the slew of its current. Chen shares a block's slew
//! equally among its bumps, which needs a heuristic. Here it follows the current, so a limit on
//! noise is a second capacity, and the flow stays exact.

use super::supply::Supply;
use crate::flow::{Network, UNLIMITED};
use crate::model::{Point, Rect};

/// The flow counts the chip's current in this many parts.
const PARTS: f64 = (1u64 << 36) as f64;
/// Distances and preferences are costs from 0 to this.
const COST_STEPS: f64 = 1000.0;
/// The arcs that all the trial flows together may have.
const REPAIR_BUDGET: usize = 5_000_000;
/// A bump's current beyond its quiet one costs more in this many steps, which spreads it out.
const NOISE_STEPS: i64 = 3;

pub struct Limits {
    /// In the design's unit.
    pub reach: f64,
    /// A bump's amperes.
    pub current: f64,
    /// A bump's volts of noise for each ampere of its mean current.
    pub noise_per_ampere: f64,
    /// As a share of the supply.
    pub noise: f64,
}

pub struct Bumps {
    pub bumps: Vec<Bump>,
    /// Each block that is left short, with the amperes that it lacks.
    pub short: Vec<(usize, f64)>,
}

pub struct Bump {
    pub position: Point,
    pub voltage: f64,
    /// The peak volts across its inductance, without decap.
    pub noise: f64,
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

/// What a bump may carry, in parts.
struct Capacity {
    most: i64,
    /// For each supply, what keeps a bump within the limit on noise. None exceeds `most`.
    quiet: Vec<i64>,
}

/// The most current that the bumps can deliver, with the least noise, by the shortest ways.
struct Delivery {
    /// For each bump, the demands that it serves and with how much.
    served: Vec<Vec<(usize, i64)>>,
    /// For each demand.
    unmet: Vec<i64>,
    /// For each bump, the current beyond its quiet one. It is negative if there is some to spare.
    excess: Vec<i64>,
}

impl Delivery {
    /// Less is better.
    fn faults(&self) -> (i64, i64) {
        let excess = self.excess.iter().map(|&excess| excess.max(0));
        (self.unmet.iter().sum(), excess.sum())
    }

    fn is_noisy(&self, demand: usize, ways: &[(usize, i64)]) -> bool {
        let feeds = |bump: usize| self.served[bump].iter().any(|fed| fed.0 == demand);
        ways.iter()
            .any(|&(bump, _)| self.excess[bump] > 0 && feeds(bump))
    }
}

/// A supply gets no bump only if there are too few.
pub fn assign(supplies: &[Supply], sites: &[Point], limits: &Limits) -> Bumps {
    let total: f64 = supplies.iter().map(Supply::current).sum();
    let part = total.max(f64::MIN_POSITIVE * PARTS) / PARTS;
    let mut demands = Vec::new();
    for (supply, Supply { consumers, .. }) in supplies.iter().enumerate() {
        demands.extend(consumers.iter().map(|consumer| Demand {
            block: consumer.block,
            supply,
            amount: (consumer.current() / part).round() as i64,
            reach: within_reach(sites, consumer.rect(), limits.reach),
        }));
    }
    let in_parts = |amperes: f64| (amperes / part).min(2.0 * PARTS);
    let most = in_parts(limits.current).ceil() as i64;
    let quiet = |supply: &Supply| {
        let amperes = limits.noise * supply.voltage / limits.noise_per_ampere;
        (in_parts(amperes) as i64).min(most)
    };
    let capacity = Capacity {
        most,
        quiet: supplies.iter().map(quiet).collect(),
    };
    let mut owners = share_out(&demands, &capacity, sites.len());
    let Delivery { served, unmet, .. } = repair(&demands, &mut owners, &capacity);

    let in_amperes = |(demand, amount): (usize, i64)| (demands[demand].block, amount as f64 * part);
    Bumps {
        bumps: (sites.iter().zip(owners).zip(served))
            .map(|((&position, owner), served)| Bump {
                position,
                voltage: supplies[owner].voltage,
                noise: limits.noise_per_ampere
                    * part
                    * served.iter().map(|fed| fed.1).sum::<i64>() as f64,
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
fn share_out(demands: &[Demand], capacity: &Capacity, bumps: usize) -> Vec<usize> {
    let supplies = capacity.quiet.len();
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
        // Next is a supply without a bump, or the most overloaded, or else the noisiest.
        let burden =
            |supply: usize, bearable: i64| currents[supply] / quotas[supply] / bearable as f64;
        let overload = |supply| burden(supply, capacity.most).max(1.0);
        let noise = |supply| burden(supply, capacity.quiet[supply].max(1));
        let next = (0..supplies).max_by(|&a, &b| {
            (overload(a).total_cmp(&overload(b))).then(noise(a).total_cmp(&noise(b)))
        });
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

/// Reassigns bumps to the supplies of blocks that are short or noisy, for as long as that helps.
fn repair(demands: &[Demand], owners: &mut [usize], capacity: &Capacity) -> Delivery {
    let arcs: usize = demands.iter().map(|demand| demand.reach.len()).sum();
    let mut trials = REPAIR_BUDGET / (arcs + owners.len());
    let mut best = deliver(demands, owners, capacity);
    // The trials go to unmet current first.
    let mut minds_noise = false;
    loop {
        let before = best.faults();
        for (index, demand) in demands.iter().enumerate() {
            let mut candidates = demand.reach.clone();
            let load = |bump: usize| best.served[bump].iter().map(|fed| fed.1).sum::<i64>();
            candidates.sort_by_key(|&(bump, cost)| (load(bump), cost));
            for (bump, _) in candidates {
                let is_short = best.unmet[index] > 0;
                if trials == 0 || !(is_short || minds_noise && best.is_noisy(index, &demand.reach))
                {
                    break;
                }
                let owner = owners[bump];
                let is_last = || owners.iter().filter(|&&other| other == owner).count() == 1;
                if owner == demand.supply || !is_short && best.excess[bump] >= 0 || is_last() {
                    continue;
                }
                trials -= 1;
                owners[bump] = demand.supply;
                match deliver(demands, owners, capacity) {
                    trial if trial.faults() < best.faults() => best = trial,
                    _ => owners[bump] = owner,
                }
            }
        }
        if best.faults() == before && std::mem::replace(&mut minds_noise, true) {
            return best;
        }
    }
}

fn deliver(demands: &[Demand], owners: &[usize], capacity: &Capacity) -> Delivery {
    let source = owners.len() + demands.len();
    let mut network = Network::new(source + 1);
    // Dearer than any way round, so that no current stays unmet or noisy to shorten another's way.
    let penalty = COST_STEPS as i64 * (demands.len() as i64 + 1);
    for (bump, &owner) in owners.iter().enumerate() {
        let quiet = capacity.quiet[owner];
        network.add_arc(source, bump, quiet, 0);
        let up_to = |step| (capacity.most - quiet) * step / NOISE_STEPS;
        for step in (1..=NOISE_STEPS).filter(|&step| up_to(step) > up_to(step - 1)) {
            network.add_arc(source, bump, up_to(step) - up_to(step - 1), step * penalty);
        }
    }
    let penalty = (NOISE_STEPS + 1) * penalty;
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
    let excess = |(served, &owner): (&Vec<(usize, i64)>, &usize)| {
        served.iter().map(|fed| fed.1).sum::<i64>() - capacity.quiet[owner]
    };
    Delivery {
        excess: served.iter().zip(owners).map(excess).collect(),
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
    /// capacity within their reach. The same holds for what cannot be delivered quietly.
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
            let excess = |subset: u32, each: i64| {
                let chosen = || demands.iter().filter(|d| subset >> d.block & 1 == 1);
                let feeds = |bump, d: &Demand| {
                    owners[bump] == d.supply && d.reach.iter().any(|way| way.0 == bump)
                };
                let bumps = (0..6).filter(|&bump| chosen().any(|d| feeds(bump, d)));
                chosen().map(|d| d.amount).sum::<i64>() - each * bumps.count() as i64
            };
            let capacity = Capacity {
                most: 10,
                quiet: vec![6; 2],
            };
            let (unmet, noisy) = deliver(&demands, &owners, &capacity).faults();
            let worst = |each| (0..64).map(|subset| excess(subset, each)).max().unwrap();
            assert_eq!((unmet, unmet + noisy), (worst(10), worst(6)));
        }
    }

    /// Each block has its number, `x`, width and current.
    fn supply(voltage: f64, blocks: &[(usize, f64, f64, f64)]) -> Supply {
        Supply {
            voltage,
            consumers: (blocks.iter())
                .map(|&(block, x, width, current)| Consumer {
                    block,
                    parts: vec![(rect(x, 0.0, width, 1.0), current)],
                })
                .collect(),
            pads: Vec::new(),
        }
    }

    /// Eight bumps in a row, of 1 A each.
    fn assign_row(supplies: &[Supply], reach: f64, noise_per_ampere: f64) -> Bumps {
        let sites = (0..8).map(|x| rect(f64::from(x), 0.0, 1.0, 1.0).centre());
        let limits = Limits {
            reach,
            current: 1.0,
            noise_per_ampere,
            noise: 0.1,
        };
        assign(supplies, &Vec::from_iter(sites), &limits)
    }

    #[test]
    fn the_supply_that_bears_less_noise_gets_more_bumps() {
        let supplies = [
            supply(0.5, &[(0, 0.0, 4.0, 1.1)]),
            supply(1.5, &[(1, 4.0, 4.0, 1.1)]),
        ];
        assert_eq!(assign_row(&supplies, 4.0, 0.0).of(0.5).len(), 4);
        // Now a bump is quiet up to 0.2 A at 0.5 V, and up to 0.6 A at 1.5 V.
        let assigned = assign_row(&supplies, 4.0, 0.25);
        assert_eq!(assigned.of(0.5).len(), 6);
        let worst = (assigned.bumps.iter()).map(|bump| bump.noise / bump.voltage);
        assert!((0.099..=0.1).contains(&worst.fold(0.0, f64::max)));
    }

    #[test]
    fn a_small_block_far_from_its_supply_gets_a_bump() {
        let supplies = [
            supply(1.0, &[(0, 0.0, 3.0, 2.0), (2, 7.0, 1.0, 0.01)]),
            supply(1.5, &[(1, 3.0, 4.0, 4.5)]),
        ];
        let assigned = assign_row(&supplies, 0.0, 0.0);
        let voltages: Vec<f64> = assigned.bumps.iter().map(|bump| bump.voltage).collect();
        assert_eq!(voltages, [1.0, 1.0, 1.0, 1.5, 1.5, 1.5, 1.5, 1.0]);
        let [(1, lacking)] = assigned.short[..] else {
            panic!("{:?}", assigned.short);
        };
        assert!((lacking - 0.5).abs() < 1e-9);
    }
}
