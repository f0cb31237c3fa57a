//! Standard cells into clusters, along the hierarchy where it helps and by min-cut where it does not.
//!
//! A module of about the wanted size is a cluster. A larger one is opened: its own cells and its
//! small modules, each kept whole, are partitioned by their connections.

use std::collections::BTreeMap;

use super::Netlist;
use super::partition::{Hypergraph, partition};
use crate::anneal::Random;
use crate::jagged::Jagged;

/// The least and the greatest area of a module that is a cluster by itself, in mean clusters.
const SMALLEST: f64 = 0.25;
const LARGEST: f64 = 1.5;

/// An instance that is to be in a cluster.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub instance: u32,
    pub area: f64,
    /// No cluster has members of two power domains.
    pub domain: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Cluster {
    /// After its module. Several may have the same.
    pub name: String,
    pub members: Vec<Member>,
}

impl Cluster {
    pub fn cell_area(&self) -> f64 {
        self.members.iter().map(|member| member.area).sum()
    }
}

/// The number of clusters for so many cells, unless the user says.
///
/// Small ones model the wires best. Islands need fewer, since every border takes some of the slack.
pub fn usual_clusters(cells: usize, has_voltages: bool) -> usize {
    let few = (cells.isqrt() / 4).clamp(1, 300);
    match has_voltages {
        true => few,
        false => (cells / 100).clamp(few, 1000),
    }
}

/// Roughly `wanted` clusters, none of them empty.
pub fn cluster(netlist: &Netlist, members: &[Member], wanted: usize) -> Vec<Cluster> {
    let pairs = netlist.instances.iter().zip(0..).flat_map(|(own, index)| {
        let nets = netlist.connections_of(own).iter().map(|own| own.net);
        nets.filter(|&net| netlist.nets[net as usize].constant.is_none())
            .map(move |net| (index, net))
    });
    let mut clusterer = Clusterer {
        netlist,
        nets: Jagged::by_key(netlist.instances.len(), || {
            pairs.clone().map(|(own, net)| (own as usize, net))
        }),
        instances: Jagged::by_key(netlist.nets.len(), || {
            pairs.clone().map(|(own, net)| (net as usize, own))
        }),
        mean_area: members.iter().map(|member| member.area).sum::<f64>() / wanted as f64,
        cluster_of: vec![None; netlist.instances.len()],
        clusters: Vec::new(),
    };
    let mut domains = BTreeMap::<_, Vec<Member>>::new();
    for member in members {
        domains.entry(member.domain).or_default().push(*member);
    }
    domains.values().for_each(|own| clusterer.add_domain(own));
    clusterer.clusters
}

struct Clusterer<'a> {
    netlist: &'a Netlist,
    /// The nets of each instance, and the instances on each net.
    nets: Jagged<u32>,
    instances: Jagged<u32>,
    mean_area: f64,
    cluster_of: Vec<Option<u32>>,
    clusters: Vec<Cluster>,
}

/// What the partitioner moves as one: a small module, or a cell of an opened one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Unit {
    Module(usize),
    Cell(u32),
}

impl Clusterer<'_> {
    fn add_domain(&mut self, members: &[Member]) {
        let netlist = self.netlist;
        let (wired, unwired): (Vec<Member>, Vec<Member>) = (members.iter())
            .partition(|member| !self.nets.list(member.instance as usize).is_empty());
        let scope_of = |member: &Member| netlist.instances[member.instance as usize].scope as usize;
        let parent = |scope: usize| netlist.scopes[scope].parent.map(|own| own as usize);
        let mut areas = vec![0.0; netlist.scopes.len()];
        (wired.iter()).for_each(|member| areas[scope_of(member)] += member.area);
        for scope in (1..areas.len()).rev() {
            areas[parent(scope).unwrap_or(0)] += areas[scope];
        }
        let [smallest, largest] = [SMALLEST, LARGEST].map(|share| share * self.mean_area);
        let mut is_open = Vec::from_iter(areas.iter().map(|&area| area > largest));
        is_open[0] = true;
        // The highest scope around each that is not open, or else that scope itself.
        let mut outermost = Vec::from_iter(0..areas.len());
        for scope in 1..areas.len() {
            if let Some(closed) = parent(scope).filter(|&parent| !is_open[parent]) {
                outermost[scope] = outermost[closed];
            }
        }
        let mut modules = BTreeMap::<usize, Vec<Member>>::new();
        let mut logic = BTreeMap::<usize, Vec<(Unit, Member)>>::new();
        for member in wired {
            let scope = outermost[scope_of(&member)];
            if is_open[scope] {
                (logic.entry(scope).or_default()).push((Unit::Cell(member.instance), member));
            } else if areas[scope] < smallest {
                let siblings = logic.entry(parent(scope).unwrap_or(0)).or_default();
                siblings.push((Unit::Module(scope), member));
            } else {
                modules.entry(scope).or_default().push(member);
            }
        }
        let first = self.clusters.len();
        for (scope, members) in modules {
            self.add(netlist.scopes[scope].path.clone(), members);
        }
        // Inner scopes come first, so that what is too small finds its neighbours in clusters.
        for (scope, mut units) in logic.into_iter().rev() {
            let members = Vec::from_iter(units.iter().map(|own| own.1));
            let area: f64 = members.iter().map(|member| member.area).sum();
            match (area < smallest)
                .then(|| self.closest(&members, first))
                .flatten()
            {
                Some(neighbour) => self.extend(neighbour, members),
                None => self.add_logic(scope, &mut units, area),
            }
        }
        self.share_out(unwired, first);
    }

    fn add_logic(&mut self, scope: usize, units: &mut [(Unit, Member)], area: f64) {
        units.sort_by_key(|own| own.0);
        let units = Vec::from_iter(units.chunk_by(|a, b| a.0 == b.0));
        let mut pins = Vec::new();
        for (unit, vertex) in units.iter().zip(0..) {
            let nets =
                (unit.iter()).flat_map(|(_, member)| self.nets.list(member.instance as usize));
            pins.extend(nets.map(|&net| (net, vertex)));
        }
        pins.sort_unstable();
        let nets = pins.chunk_by(|a, b| a.0 == b.0);
        let graph = Hypergraph::new(
            (units
                .iter()
                .map(|unit| unit.iter().map(|own| own.1.area).sum()))
            .collect(),
            nets.map(|net| (1, net.iter().map(|pin| pin.1))),
        );
        let count = ((area / self.mean_area).round() as usize).clamp(1, units.len());
        let mut parts = vec![Vec::new(); count];
        // The seed is fixed, so that every run of one design has the same blocks.
        let found = partition(&graph, count, &mut Random::new(0, 0));
        (found.iter().enumerate()).for_each(|(vertex, &part)| parts[part].push(vertex));
        parts.retain(|part| !part.is_empty());
        for (part, number) in parts.iter().zip(1..) {
            let area: f64 = part.iter().map(|&vertex| graph.areas[vertex]).sum();
            let chief = part.iter().find(|&&own| graph.areas[own] > area / 2.0);
            let name = match chief.map(|&vertex| units[vertex][0].0) {
                Some(Unit::Module(module)) => self.netlist.scopes[module].path.clone(),
                _ if parts.len() == 1 => self.netlist.path(scope as u32, "logic"),
                _ => self.netlist.path(scope as u32, &format!("logic{number}")),
            };
            let members = part.iter().flat_map(|&vertex| units[vertex]);
            self.add(name, members.map(|own| own.1).collect());
        }
    }

    /// The cluster, from `first` on, to which the members are most closely tied.
    fn closest(&self, members: &[Member], first: usize) -> Option<usize> {
        let nets = (members.iter()).flat_map(|member| self.nets.list(member.instance as usize));
        let mut ties = BTreeMap::<usize, f64>::new();
        for &net in std::collections::BTreeSet::from_iter(nets) {
            let others = self.instances.list(net as usize);
            let clusters = others
                .iter()
                .filter_map(|&own| self.cluster_of[own as usize]);
            for cluster in clusters.map(|own| own as usize).filter(|&own| own >= first) {
                *ties.entry(cluster).or_default() += 1.0 / (others.len() * others.len()) as f64;
            }
        }
        let best = ties.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        best.map(|(cluster, _)| cluster)
    }

    /// Cells on no net, such as taps, lie everywhere, so each cluster from `first` on gets its share.
    fn share_out(&mut self, members: Vec<Member>, first: usize) {
        let areas = Vec::from_iter(self.clusters[first..].iter().map(Cluster::cell_area));
        let (total, mut so_far, mut start) = (areas.iter().sum::<f64>(), 0.0, 0);
        if total == 0.0 && !members.is_empty() {
            return self.add("logic".into(), members);
        }
        for (area, cluster) in areas.into_iter().zip(first..) {
            so_far += area;
            let end = (members.len() as f64 * so_far / total).round() as usize;
            self.extend(cluster, members[start..end].to_vec());
            start = end;
        }
    }

    fn add(&mut self, name: String, members: Vec<Member>) {
        let cluster = Cluster {
            name,
            members: Vec::new(),
        };
        self.clusters.push(cluster);
        self.extend(self.clusters.len() - 1, members);
    }

    fn extend(&mut self, cluster: usize, members: Vec<Member>) {
        for member in &members {
            self.cluster_of[member.instance as usize] = Some(cluster as u32);
        }
        self.clusters[cluster].members.extend(members);
    }
}
