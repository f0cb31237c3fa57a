//! The checker of stored routes, which also gives them their metrics. It knows nothing of how they
//! were found.

mod cells;
mod shape;

use super::buffering::{CellKind, switching_energy};
use super::demand::{self, Wire};
use super::fabric::{Fabric, Tiling};
use super::router::Edge;
use super::signal_timing::{SLACK_TOLERANCE, SignalTiming, library};
use super::stored::{Route, RouteMetrics, Routes};
use crate::error::{Error, Result};
use crate::model::routing::{LayerTracks, RoutingSettings};
use crate::model::{Point, Rect};
use crate::result::Plan;

/// The share by which a stored metric may differ from its own.
const METRIC_TOLERANCE: f64 = 1e-9;

pub struct Audit {
    pub metrics: RouteMetrics,
    /// The rules that are broken, but for the capacity.
    pub faults: Vec<String>,
    pub tiling: Tiling,
    pub layers: Vec<LayerTracks>,
    /// The tracks that each edge has, and those that are taken.
    pub capacity: Vec<u32>,
    pub usage: Vec<u32>,
    /// The W of each route's wires.
    pub powers: Vec<f64>,
    /// The nets on paths that miss the cycle time, with their slacks in ps, from the latest on.
    pub late_nets: Vec<(String, f64)>,
}

impl Audit {
    pub fn passes(&self) -> bool {
        self.faults.is_empty() && self.metrics.overflow == 0
    }

    /// The ends of each overfull edge and its tracks too many, from the worst on.
    pub fn overflows(&self) -> Vec<([Point; 2], u32)> {
        let excess = |edge: Edge| self.usage[edge].saturating_sub(self.capacity[edge]);
        let mut edges = Vec::from_iter((0..self.usage.len()).filter(|&edge| excess(edge) > 0));
        edges.sort_by_key(|&edge| std::cmp::Reverse(excess(edge)));
        let located = |edge| (self.tiling.ends(edge), excess(edge));
        edges.into_iter().map(located).collect()
    }

    /// The share of an edge's tracks that is taken. A blocked edge counts as having one.
    pub fn fill(&self, edge: Edge) -> f64 {
        f64::from(self.usage[edge]) / f64::from(self.capacity[edge].max(1))
    }
}

/// Checks the routes of a legal plan, and the metrics that are stored with them.
pub fn audit(plan: &Plan, routes: &Routes) -> Result<Audit> {
    let mut audit = measure(plan, routes)?;
    if audit.faults.is_empty() {
        for ((name, stored), (_, own)) in routes
            .metrics
            .named()
            .into_iter()
            .zip(audit.metrics.named())
        {
            let agree = match (stored, own) {
                (Some(stored), Some(own)) => (stored - own).abs() <= METRIC_TOLERANCE * own.abs(),
                _ => stored == own,
            };
            let [stored, own] =
                [stored, own].map(|it| it.map_or("none".into(), |it| it.to_string()));
            (audit.faults)
                .extend((!agree).then(|| format!("`{name}` is stored as {stored}, but is {own}")));
        }
    }
    Ok(audit)
}

/// The same, without a look at the stored metrics. A route that is no tree counts for nothing.
pub(super) fn measure(plan: &Plan, routes: &Routes) -> Result<Audit> {
    let settings = &routes.settings;
    let fabric = Fabric::new(plan, settings);
    let fabric = fabric.ok_or_else(|| Error::new("the routes' settings give no capacity"))?;
    let wires = demand::wires(plan, settings)?;
    let mut faults = Vec::new();
    if wires.len() != routes.routes.len() {
        let (wanted, given) = (wires.len(), routes.routes.len());
        faults.push(format!("the nets need {wanted} routes, but have {given}"));
    }
    let mut sound = Vec::new();
    for (index, (wire, route)) in wires.iter().zip(&routes.routes).enumerate() {
        match shape::check(&fabric, wire, route) {
            Ok(()) => sound.push((index, wire, route)),
            Err(fault) => faults.push(format!("the route of `{}` {fault}", wire.name)),
        }
    }
    let pairs = sound.iter().map(|&(_, wire, route)| (wire, route));
    faults.extend(cells::faults(plan, settings, &fabric.tiling, pairs));
    let mut audit = Audit {
        metrics: RouteMetrics::default(),
        faults,
        tiling: fabric.tiling,
        usage: vec![0; fabric.capacity.len()],
        powers: vec![0.0; wires.len()],
        late_nets: Vec::new(),
        layers: fabric.layers.clone(),
        capacity: fabric.capacity.clone(),
    };
    audit.metrics.tracks = fabric.tracks()[0].min(fabric.tracks()[1]);
    (sound.iter()).for_each(|&(_, wire, route)| audit.add_wires(plan, wire, route));
    for (_, excess) in audit.overflows() {
        audit.metrics.overflow += u64::from(excess);
        audit.metrics.max_overflow = audit.metrics.max_overflow.max(excess);
    }
    let mut delays = Vec::from_iter(wires.iter().map(|wire| vec![0.0; wire.terminals.len()]));
    for &(index, wire, route) in &sound {
        audit.add_power(plan, settings, index, wire, route);
        delays[index] = elmore_delays(plan, settings, &fabric.tiling, route);
    }
    audit.add_timing(plan, &wires, &delays);
    Ok(audit)
}

impl Audit {
    /// The edges of the straight wire that ends at a node.
    fn edges_above(&self, route: &Route, node: usize) -> impl Iterator<Item = Edge> + use<> {
        let ([x, y, parent, _], grid) = (route.nodes[node], self.tiling.grid);
        let [from_x, from_y, ..] = route.nodes[parent];
        let along = (x.min(from_x)..x.max(from_x)).map(move |x| 2 * grid.tile([x, y]));
        along.chain((y.min(from_y)..y.max(from_y)).map(move |y| 2 * grid.tile([x, y]) + 1))
    }

    fn add_wires(&mut self, plan: &Plan, wire: &Wire, route: &Route) {
        let holds = |rect: &Rect, point: Point| rect.distance_to(point) == 0.0;
        for node in 0..route.nodes.len() {
            for edge in self.edges_above(route, node) {
                let [from, to] = self.tiling.ends(edge);
                let mut rects = (wire.blocks.iter()).map(|&own| &plan.floorplan.blocks[own].rect);
                if !rects.any(|rect| holds(rect, from) && holds(rect, to)) {
                    self.usage[edge] = self.usage[edge].saturating_add(wire.bits);
                }
                self.metrics.routed_length +=
                    f64::from(wire.bits) * self.tiling.grid.step[edge % 2];
            }
        }
        let vias: usize = route.via_stacks().map(|layers| layers.count() - 1).sum();
        self.metrics.vias += u64::from(wire.bits) * vias as u64;
    }

    fn add_power(
        &mut self,
        plan: &Plan,
        settings: &RoutingSettings,
        index: usize,
        wire: &Wire,
        route: &Route,
    ) {
        let units = plan.problem.units();
        let watts_per_femtojoule =
            1e-15 * wire.activity * f64::from(wire.bits) / units.clock_period;
        let voltages = cells::voltages(wire, route);
        for (node, &[_, _, parent, _]) in route.nodes.iter().enumerate() {
            let length = |edge: Edge| {
                self.tiling.grid.step[edge % 2] * settings.coupling_at(self.fill(edge))
            };
            let length: f64 = self.edges_above(route, node).map(length).sum();
            let capacitance = length * units.micrometres_per_length * settings.capacitance;
            self.powers[index] +=
                watts_per_femtojoule * switching_energy(capacitance, voltages[parent]);
        }
        self.metrics.wire_power += self.powers[index];
        for placed in &route.cells {
            let (cell, input) = (
                placed.kind.described_in(settings),
                route.nodes[placed.node][2],
            );
            let energy = switching_energy(cell.input_capacitance, voltages[input])
                + switching_energy(cell.internal_capacitance, placed.voltage);
            self.metrics.buffer_power += watts_per_femtojoule * energy;
            *match placed.kind {
                CellKind::Buffer => &mut self.metrics.buffers,
                CellKind::Converter => &mut self.metrics.converters,
            } += u64::from(wire.bits);
        }
    }

    fn add_timing(&mut self, plan: &Plan, wires: &[Wire], delays: &[Vec<f64>]) {
        self.metrics.max_wire_delay = delays.iter().flatten().copied().fold(0.0, f64::max);
        let Some(mut timing) = SignalTiming::new(plan) else {
            return;
        };
        timing.update(wires, delays);
        let slacks = (wires.iter().zip(delays)).map(|(wire, own)| (wire, timing.slack(wire, own)));
        let late = slacks.filter(|&(_, slack)| slack < -10.0 * SLACK_TOLERANCE);
        let mut late = Vec::from_iter(late.map(|(wire, slack)| (wire.name.clone(), slack)));
        late.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        late.dedup_by(|a, b| a.0 == b.0);
        late.sort_by(|a, b| a.1.total_cmp(&b.1));
        self.metrics.routed_delay = Some(timing.critical_delay());
        self.metrics.late_nets = Some(late.len());
        self.late_nets = late;
    }
}

/// The ps from the root to each pin.
fn elmore_delays(
    plan: &Plan,
    settings: &RoutingSettings,
    tiling: &Tiling,
    route: &Route,
) -> Vec<f64> {
    let (library, scale) = (
        library(plan, settings),
        plan.problem.units().micrometres_per_length,
    );
    let centre = |node: usize| tiling.centre([route.nodes[node][0], route.nodes[node][1]]);
    let length = |node: usize| scale * centre(node).distance(centre(route.nodes[node][2]));
    let cell =
        |node: usize| Some(route.cell_at(node)?).map(|own| library.cell(own.kind, own.voltage));
    let mut loads = vec![0.0; route.nodes.len()];
    (route.pins[1..].iter()).for_each(|&node| loads[node] += library.load);
    let input = |node: usize, load: f64| cell(node).map_or(load, |own| own.input_capacitance);
    for node in (1..route.nodes.len()).rev() {
        loads[route.nodes[node][2]] +=
            input(node, loads[node]) + library.capacitance * length(node);
    }
    let delay = |mut node: usize| {
        let mut delay = library.driver_resistance * loads[0];
        while node > 0 {
            delay += library.wire_delay(length(node), input(node, loads[node]))
                + cell(node).map_or(0.0, |own| own.delay + own.resistance * loads[node]);
            node = route.nodes[node][2];
        }
        delay
    };
    route.pins.iter().map(|&node| delay(node)).collect()
}
