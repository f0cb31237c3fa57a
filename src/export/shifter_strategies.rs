//! The UPF strategies for level shifters, whose locations say where the floorplan has them.

use std::collections::{BTreeMap, BTreeSet};

use super::domains::{Domain, Domains};
use super::elements::elements;
use super::tcl;
use crate::error::Error;
use crate::floorplan::routes;
use crate::model::{Pin, Rect};
use crate::result::Plan;

pub struct Strategy {
    pub name: String,
    /// The `set_level_shifter` command.
    pub command: String,
}

/// Strategies for the placed shifters, if there are islands that they could lie in. Otherwise for any that the domains may need.
pub fn of(plan: &Plan, domains: &Domains) -> Vec<Strategy> {
    match plan.floorplan.level_shifters.is_empty() || plan.floorplan.islands.is_empty() {
        true => domains
            .inner
            .iter()
            .flat_map(|domain| on_higher_side(domains, domain))
            .collect(),
        false => as_placed(plan, domains),
    }
}

fn strategy(name: String, domain: &Domain, filters: &str, side: &str, location: &str) -> Strategy {
    let (name, id) = (format!("LS_{name}"), &domain.id);
    let command = format!(
        "set_level_shifter {name} -domain PD_{id}{filters} \\\n  -applies_to {side} -rule low_to_high -location {location}"
    );
    Strategy { name, command }
}

/// A shifter needs the higher supply, so it sits on the receiving side of the boundary.
fn on_higher_side(domains: &Domains, domain: &Domain) -> impl Iterator<Item = Strategy> {
    let receives = domains.voltages().any(|other| other < domain.voltage);
    let sends = domain.voltage < domains.top.voltage;
    [(receives, "inputs", "self"), (sends, "outputs", "parent")]
        .into_iter()
        .filter(|&(is_needed, ..)| is_needed)
        .map(|(_, side, location)| {
            strategy(format!("{}_{side}", domain.id), domain, "", side, location)
        })
}

/// One strategy for each pair of domains, or for each source block where the pair's shifters lie in several domains.
fn as_placed(plan: &Plan, domains: &Domains) -> Vec<Strategy> {
    let all: Vec<&Domain> = domains.all().collect();
    let mut strategies = Vec::new();
    for ([source, sink], by_block) in hosts(plan, &all) {
        let name = format!("{}_to_{}", all[source].id, all[sink].id);
        let location = |hosts: &BTreeSet<usize>| match Vec::from_iter(hosts)[..] {
            [&TOP] => "parent",
            [&host] if host == source || source == TOP && host == sink => "self",
            [&host] if host == sink => "fanout",
            _ => "automatic",
        };
        let hosts = by_block.values().flatten().copied().collect();
        let (from, to) = (
            format!(" -source PD_{}", all[source].id),
            format!(" -sink PD_{}", all[sink].id),
        );
        if source == TOP {
            strategies.push(strategy(name, all[sink], &from, "inputs", location(&hosts)));
        } else if hosts.len() == 1 {
            strategies.push(strategy(
                name,
                all[source],
                &to,
                "outputs",
                location(&hosts),
            ));
        } else {
            strategies.extend(by_block.iter().map(|(&block, hosts)| {
                let filters = format!(" -elements {}{to}", tcl::list(elements(plan, &[block])));
                strategy(
                    format!("{name}_{block}"),
                    all[source],
                    &filters,
                    "outputs",
                    location(hosts),
                )
            }));
        }
    }
    strategies
}

/// OpenROAD heeds one strategy for each domain, and only between two domains that are not the top one.
/// So each source gets one for all its outputs, whose location is never the top domain.
pub fn for_openroad(plan: &Plan, domains: &Domains, doubts: &mut Vec<Error>) -> Vec<Strategy> {
    let all: Vec<&Domain> = domains.all().collect();
    let name = |[source, sink]: [usize; 2]| format!("PD_{} to PD_{}", all[source].id, all[sink].id);
    let (lost, kept): (Vec<_>, Vec<_>) = (hosts(plan, &all).into_iter())
        .map(|(pair, by_block)| (pair, BTreeSet::from_iter(by_block.into_values().flatten())))
        .partition(|(pair, _)| pair.contains(&TOP));
    let (mut strategies, mut moved) = (Vec::new(), Vec::new());
    for (source, domain) in all.iter().enumerate().skip(1) {
        if domains
            .inner
            .iter()
            .all(|other| other.voltage <= domain.voltage)
        {
            continue;
        }
        let own = Vec::from_iter(kept.iter().filter(|(pair, _)| pair[0] == source));
        let is_inside = !own.is_empty() && own.iter().all(|(_, hosts)| hosts.iter().eq([&source]));
        let location = if is_inside { "self" } else { "fanout" };
        strategies.push(strategy(
            format!("{}_outputs", domain.id),
            domain,
            "",
            "outputs",
            location,
        ));
        let elsewhere = own
            .iter()
            .filter(|(pair, hosts)| !is_inside && !hosts.iter().eq([&pair[1]]));
        moved.extend(elsewhere.map(|(pair, _)| name(*pair)));
    }
    if !lost.is_empty() {
        let pairs = Vec::from_iter(lost.iter().map(|(pair, _)| name(*pair))).join(", ");
        let message =
            format!("OpenROAD inserts no level shifter to or from the top domain: {pairs}");
        doubts.push(Error::new(message).help("put these shifters into the netlist yourself"));
    }
    if !moved.is_empty() && !plan.floorplan.islands.is_empty() {
        doubts.push(Error::new(format!(
            "OpenROAD puts these level shifters in the sink's domain, and not all where they were planned: {}",
            moved.join(", ")
        )));
    }
    strategies
}

/// The background's place among all domains.
const TOP: usize = 0;

/// For each source and sink domain, and each source block, the domains in which its shifters lie.
type Hosts = BTreeMap<[usize; 2], BTreeMap<usize, BTreeSet<usize>>>;

fn hosts(plan: &Plan, all: &[&Domain]) -> Hosts {
    let mut domain_of = vec![TOP; plan.floorplan.blocks.len()];
    for (index, domain) in all.iter().enumerate() {
        domain
            .blocks
            .iter()
            .for_each(|&block| domain_of[block] = index);
    }
    let mut hosts = Hosts::new();
    let Some(power) = &plan.problem.power else {
        return hosts;
    };
    for (signal, route) in power.signals.iter().zip(routes(power, &plan.floorplan)) {
        let (from, to) = (signal.from.index(), signal.to.index());
        let [source, sink] = [from, to].map(|block| domain_of[block]);
        if route.shifters.is_empty() && all[source].voltage < all[sink].voltage {
            hosts
                .entry([source, sink])
                .or_default()
                .entry(from)
                .or_default()
                .insert(sink);
        }
        for shifter in route.shifters {
            let cell = &plan.floorplan.level_shifters[shifter];
            let holds = |domain: &&Domain| {
                let is_around = |area: &Rect| area.distance_to(cell.rect.centre()) == 0.0;
                domain.die == cell.die && domain.area.iter().any(is_around)
            };
            let by_block = hosts.entry([source, sink]).or_default();
            by_block
                .entry(from)
                .or_default()
                .insert(all.iter().position(holds).unwrap_or(TOP));
        }
    }
    // A net that is no signal has no shifters yet, so they are asked for on the higher supply's side.
    for net in &plan.problem.design.nets {
        let ends: BTreeMap<usize, usize> = net
            .pins
            .iter()
            .filter_map(|pin| match pin {
                Pin::Block { block, .. } => Some((domain_of[block.index()], block.index())),
                Pin::Pad(_) => None,
            })
            .collect();
        for (&source, &block) in &ends {
            for &sink in ends
                .keys()
                .filter(|&&sink| all[source].voltage < all[sink].voltage)
            {
                hosts
                    .entry([source, sink])
                    .or_insert_with(|| [(block, [sink].into())].into());
            }
        }
    }
    hosts
}
