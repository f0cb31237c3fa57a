//! Giving buffered trees to the wires that miss the cycle time.

use super::buffering::{self, Buffered, CellKind, Library, Sink, Site, Task, delays_and_energy};
use super::demand::{Terminal, Wire};
use super::fabric::Fabric;
use super::layout::Layout;
use super::router::{Edge, Grid, Tree};
use super::signal_timing::{SLACK_TOLERANCE, SignalTiming, library};
use super::stored::PlacedCell;
use super::whitespace::{Cells, Room, Whitespace};
use crate::model::routing::RoutingSettings;
use crate::result::Plan;

/// In each pass, the share of a late path's lack that one wire is asked to make up. So the wires on a
/// path share the work at first, and the last pass takes back the cells that have become needless.
const SHARES: [f64; 4] = [0.3, 0.6, 1.0, 1.0];
/// So many places along a route look for their nearest sites, within so many tiles of its box.
const SITE_SEEKERS: usize = 16;
const SITE_REACH: usize = 12;
/// A net of more terminals keeps its plain tree.
const MOST_TERMINALS: usize = 64;
/// A tree may want more of a site or an edge than there is. It is then sought again without that.
const ATTEMPTS: usize = 4;

struct Repair<'a> {
    plan: &'a Plan,
    settings: &'a RoutingSettings,
    fabric: &'a Fabric,
    wires: &'a [Wire],
    layout: &'a mut Layout,
    /// With its steps in µm.
    grid: Grid,
    library: Library,
    whitespace: Whitespace,
    /// The island of each of the layout's cells.
    islands: Vec<Vec<Option<usize>>>,
}

pub fn meet_cycle_time(
    plan: &Plan,
    settings: &RoutingSettings,
    fabric: &Fabric,
    wires: &[Wire],
    layout: &mut Layout,
) {
    let Some(mut timing) = SignalTiming::new(plan) else {
        return;
    };
    let (grid, units) = (fabric.tiling.grid, plan.problem.units());
    let step = grid.step.map(|step| step * units.micrometres_per_length);
    let mut repair = Repair {
        plan,
        settings,
        fabric,
        wires,
        layout,
        grid: Grid { step, ..grid },
        library: library(plan, settings),
        whitespace: Whitespace::new(plan, settings, &fabric.tiling),
        islands: vec![Vec::new(); wires.len()],
    };
    let mut delays = Vec::from_iter((0..wires.len()).map(|wire| repair.rate(wire).0));
    timing.update(wires, &delays);
    // A wire that has its fastest tree and is still late cannot gain from another search.
    let mut is_fastest = vec![false; wires.len()];
    for (pass, share) in SHARES.into_iter().enumerate() {
        let slacks = (wires.iter().zip(&delays)).map(|(wire, own)| timing.slack(wire, own));
        let mut order = Vec::from_iter(slacks.zip(0..));
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, index) in order {
            let wire = &wires[index];
            let is_due = match timing.slack(wire, &delays[index]) < -SLACK_TOLERANCE {
                true => !is_fastest[index],
                false => pass + 1 == SHARES.len() && !repair.layout.cells[index].is_empty(),
            };
            if !is_due || wire.terminals.len() > MOST_TERMINALS {
                continue;
            }
            let sink = |(terminal, &delay): (&Terminal, &f64)| {
                let allowed = (terminal.leg).map_or(f64::INFINITY, |leg| timing.required(leg));
                Sink {
                    voltage: terminal.voltage,
                    required: allowed.max(delay + share * (allowed - delay)),
                }
            };
            let sinks = Vec::from_iter(wire.terminals.iter().zip(&delays[index]).skip(1).map(sink));
            is_fastest[index] = repair.rebuild(index, &sinks) < -SLACK_TOLERANCE;
            let (now, _) = repair.rate(index);
            if now != delays[index] {
                delays[index] = now;
                timing.update(wires, &delays);
            }
        }
    }
}

impl Repair<'_> {
    /// The delays and the energy of the wire's present tree.
    fn rate(&self, wire: usize) -> (Vec<f64>, f64) {
        let (tree, voltage) = (&self.layout.trees[wire], self.wires[wire].voltage);
        let cells = (self.layout.cells[wire].iter()).map(|own| (own.node, own.kind, own.voltage));
        delays_and_energy(&self.grid, &self.library, tree, voltage, cells)
    }

    /// Gives the wire a tree that is less late, or as late with less energy, if one is found.
    /// Returns the slack that it then has.
    fn rebuild(&mut self, wire: usize, sinks: &[Sink]) -> f64 {
        let (delays, energy) = self.rate(wire);
        let slacks = (sinks.iter().zip(&delays[1..])).map(|(sink, delay)| sink.required - delay);
        let slack = slacks.fold(f64::INFINITY, f64::min);
        let is_better = |new: &Buffered| {
            let gain = new.slack.min(0.0) - slack.min(0.0);
            gain > SLACK_TOLERANCE || gain >= 0.0 && new.energy < energy * (1.0 - 1e-9)
        };
        let old = self.layout.trees[wire].clone();
        // No edge may end with more overflow than it has now.
        let limits = (self.layout.usage.iter().zip(&self.fabric.capacity)).map(|(a, b)| *a.max(b));
        let mut limits = Vec::from_iter(limits);
        self.book(wire, &old, u32::wrapping_sub);
        let mut sites = self.sites(wire, &old);
        let mut outcome = slack;
        for _ in 0..ATTEMPTS {
            let Some(new) = self.search(wire, sinks, &sites, &limits).filter(is_better) else {
                break;
            };
            self.book(wire, &new.tree, u32::wrapping_add);
            let net = &self.layout.nets[wire];
            let is_overfull = |&edge: &Edge| {
                net.tracks_on(&self.grid, edge) > 0 && self.layout.usage[edge] > limits[edge]
            };
            let overfull = Vec::from_iter(new.tree.edges(&self.grid).filter(is_overfull));
            self.book(wire, &new.tree, u32::wrapping_sub);
            if !overfull.is_empty() {
                // Mostly this is the way to a site and back, where only one of them fits.
                let has_cell = |site: usize| new.cells.iter().any(|cell| cell.1 == site);
                let gap = |&site: &usize| self.gap(sites[site].0.tile, overfull[0] / 2);
                match (0..sites.len())
                    .filter(|&own| has_cell(own))
                    .min_by_key(gap)
                {
                    Some(site) => drop(sites.remove(site)),
                    None => overfull.iter().for_each(|&edge| limits[edge] = 0),
                }
            } else if let Err(full) = self.place_cells(wire, &new, &sites) {
                sites.remove(full);
            } else {
                (self.layout.trees[wire], outcome) = (new.tree, new.slack);
                break;
            }
        }
        self.book(wire, &self.layout.trees[wire].clone(), u32::wrapping_add);
        outcome
    }

    fn book(&mut self, wire: usize, tree: &Tree, change: fn(u32, u32) -> u32) {
        for edge in tree.edges(&self.grid) {
            let usage = &mut self.layout.usage[edge];
            *usage = change(*usage, self.layout.nets[wire].tracks_on(&self.grid, edge));
        }
    }

    fn gap(&self, from: usize, to: usize) -> usize {
        let (from, to) = (self.grid.place(from), self.grid.place(to));
        from[0].abs_diff(to[0]) + from[1].abs_diff(to[1])
    }

    fn search(
        &self,
        wire: usize,
        sinks: &[Sink],
        sites: &[(Site, Option<usize>)],
        limits: &[u32],
    ) -> Option<Buffered> {
        let task = Task {
            grid: self.grid,
            route: &self.layout.trees[wire],
            voltage: self.wires[wire].voltage,
            sinks,
            sites: &Vec::from_iter(sites.iter().map(|site| site.0)),
        };
        buffering::buffer(&task, &self.library, |edge| {
            let tracks = self.layout.nets[wire].tracks_on(&self.grid, edge);
            let (usage, limit) = (self.layout.usage[edge] + tracks, limits[edge]);
            match tracks {
                0 => Some(0.0),
                _ => (usage <= limit).then(|| f64::from(usage) / f64::from(limit)),
            }
        })
    }

    fn cells(&self, wire: usize, kind: CellKind) -> Cells {
        let area = kind.described_in(self.settings).area;
        Cells {
            count: self.wires[wire].bits,
            side: area.sqrt() / self.plan.problem.units().micrometres_per_length,
        }
    }

    /// The sites near a route on a supply that is awake for the wire, each with its island.
    fn sites(&self, wire: usize, route: &Tree) -> Vec<(Site, Option<usize>)> {
        let (floorplan, grid, own) = (&self.plan.floorplan, &self.grid, &self.wires[wire]);
        let groups = own.sleep_groups(self.plan);
        let sizes = [CellKind::Buffer, CellKind::Converter].map(|kind| self.cells(wire, kind));
        let site_in = |tile, room: &Room| {
            let island = room.island.map(|index| &floorplan.islands[index]);
            let group = island.and_then(|island| island.sleep_group.as_deref());
            let voltage = (island.map(|own| own.voltage)).or(floorplan.background_voltage)?;
            let fits = (sizes.iter()).all(|cells| cells.in_corner_of(&room.rect).is_some());
            let is_awake = group.is_none_or(|group| groups.contains(&group));
            (fits && is_awake).then_some((Site { tile, voltage }, room.island))
        };
        let around = grid.around(route.nodes.iter().map(|node| node.tile));
        let mut all = Vec::new();
        for tile in grid
            .grown(around, SITE_REACH)
            .places()
            .map(|own| grid.tile(own))
        {
            all.extend((self.whitespace.rooms(tile).iter()).filter_map(|room| site_in(tile, room)));
        }
        let mut sites = Vec::new();
        let stride = route.nodes.len().div_ceil(SITE_SEEKERS);
        for seeker in route.nodes.iter().step_by(stride) {
            // The nearest of all may be on a supply that takes a converter, or that is too low.
            for voltage in [None, Some(own.voltage)] {
                let suited =
                    (all.iter()).filter(|site| voltage.is_none_or(|v| v == site.0.voltage));
                let nearest = suited.min_by_key(|site| self.gap(site.0.tile, seeker.tile));
                sites.extend(nearest.filter(|site| !sites.contains(*site)).copied());
            }
        }
        sites
    }

    /// Replaces the wire's cells by those of `new`, or names a site that lacks the room.
    fn place_cells(
        &mut self,
        wire: usize,
        new: &Buffered,
        sites: &[(Site, Option<usize>)],
    ) -> Result<(), usize> {
        let (mut cells, mut islands) = (Vec::new(), Vec::new());
        for &(node, site, kind) in &new.cells {
            let (Site { tile, voltage }, island) = sites[site];
            let Some(rect) = self.whitespace.take(tile, island, self.cells(wire, kind)) else {
                self.release(&cells, &islands);
                return Err(site);
            };
            islands.push(island);
            cells.push(PlacedCell {
                node,
                kind,
                rect,
                voltage,
            });
        }
        std::mem::swap(&mut cells, &mut self.layout.cells[wire]);
        std::mem::swap(&mut islands, &mut self.islands[wire]);
        self.release(&cells, &islands);
        Ok(())
    }

    fn release(&mut self, cells: &[PlacedCell], islands: &[Option<usize>]) {
        for (&PlacedCell { rect, .. }, &island) in cells.iter().zip(islands) {
            let tile = self.fabric.tiling.tile_of(rect.centre());
            self.whitespace.give_back(tile, Room { rect, island });
        }
    }
}
