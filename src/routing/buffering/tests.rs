use super::*;
use crate::anneal::Random;
use crate::routing::router::{Edge, Grid, Net, Pin, Tile, Tree, negotiate};

const KINDS: [CellKind; 2] = [CellKind::Buffer, CellKind::Converter];
/// Of a chain that is enumerated.
const MOST_CELLS: usize = 2;
const VOLTAGES: [f64; 2] = [1.0, 1.5];

const LIBRARY: Library = Library {
    resistance: 0.3e-3,
    capacitance: 0.1,
    driver_resistance: 1.5,
    load: 8.0,
    voltage: 1.5,
    buffer: Cell {
        delay: 20.0,
        resistance: 0.3,
        input_capacitance: 5.0,
        internal_capacitance: 30.0,
    },
    converter: Cell {
        delay: 50.0,
        resistance: 0.4,
        input_capacitance: 6.0,
        internal_capacitance: 50.0,
    },
};

struct Case {
    grid: Grid,
    closed: Vec<Edge>,
    pins: Vec<Tile>,
    route: Tree,
    voltage: f64,
    sinks: Vec<Sink>,
    sites: Vec<Site>,
}

impl Case {
    /// The sinks must be reached in from 60% to 105% of the time that the plain tree takes.
    fn random(seed: u64, size: [usize; 2], sinks: usize, sites: usize) -> Self {
        let random = &mut Random::new(seed, 0);
        let step = size.map(|tiles| (4000 + random.below(2000)) as f64 / tiles as f64);
        let grid = Grid { size, step };
        let mut tiles = Vec::from_iter(0..grid.tiles());
        tiles.sort_by_cached_key(|_| random.below(1 << 20));
        let pins = tiles[..=sinks].to_vec();
        tiles.sort_by_cached_key(|_| random.below(1 << 20));
        let site = |&tile| Site {
            tile,
            voltage: VOLTAGES[random.below(2)],
        };
        let sites = tiles[..sites].iter().map(site).collect();
        let nets = [Net {
            pins: pins.iter().map(|&tile| Pin { tile, axis: None }).collect(),
            tracks: 1,
            own_boxes: Vec::new(),
        }];
        let closed = vec![random.below(grid.edges())];
        let capacity = Vec::from_iter((0..grid.edges()).map(|edge| u32::from(edge != closed[0])));
        let route = negotiate(grid, &capacity, &nets, 0.5)
            .trees(grid, &nets)
            .remove(0);
        let voltage = VOLTAGES[random.below(2)];
        let (delays, _) = delays_and_energy(&grid, &LIBRARY, &route, voltage, []);
        let sink = |delay| Sink {
            voltage: VOLTAGES[random.below(2)].min(voltage),
            required: delay * (60 + random.below(46)) as f64 / 100.0,
        };
        let sinks = delays[1..].iter().map(sink).collect();
        Self {
            grid,
            closed,
            pins,
            route,
            voltage,
            sinks,
            sites,
        }
    }

    /// What is found, after its own figures have been held against a plain evaluation.
    fn solve(&self) -> Buffered {
        let task = Task {
            grid: self.grid,
            route: &self.route,
            voltage: self.voltage,
            sinks: &self.sinks,
            sites: &self.sites,
        };
        let crowding = |edge| (!self.closed.contains(&edge)).then_some(0.0);
        let found = buffer(&task, &LIBRARY, crowding).unwrap();
        let tile = |node: usize| found.tree.nodes[node].tile;
        assert!(
            found
                .tree
                .pins
                .iter()
                .map(|&node| tile(node))
                .eq(self.pins.iter().copied())
        );
        assert!(
            found
                .cells
                .iter()
                .all(|cell| tile(cell.0) == self.sites[cell.1].tile)
        );
        assert!(
            found
                .tree
                .edges(&self.grid)
                .all(|edge| crowding(edge).is_some())
        );
        let (slack, energy) = self.rate(&found.tree, &found.cells).unwrap();
        assert!((slack - found.slack).abs() < 1e-6 && (energy - found.energy).abs() < 1e-6);
        found
    }

    /// The slack and the energy, if every input gets the voltage that it needs.
    fn rate(&self, tree: &Tree, cells: &[(usize, usize, CellKind)]) -> Option<(f64, f64)> {
        let mut voltages = vec![self.voltage; tree.nodes.len()];
        for (node, own) in tree.nodes.iter().enumerate() {
            voltages[node] = voltages[own.parent];
            if let Some(&(_, site, kind)) = cells.iter().find(|cell| cell.0 == node) {
                voltages[node] = self.sites[site].voltage;
                if kind == CellKind::Buffer && voltages[node] > voltages[own.parent] {
                    return None;
                }
            }
        }
        let cells = cells
            .iter()
            .map(|&(node, site, kind)| (node, kind, self.sites[site].voltage));
        let (delays, energy) = delays_and_energy(&self.grid, &LIBRARY, tree, self.voltage, cells);
        let slacks = (self.sinks.iter().zip(1..)).map(|(sink, pin)| {
            (voltages[tree.pins[pin]] >= sink.voltage).then_some(sink.required - delays[pin])
        });
        let slacks = slacks.collect::<Option<Vec<f64>>>()?;
        Some((slacks.into_iter().fold(f64::INFINITY, f64::min), energy))
    }

    fn open_edges(&self) -> impl Iterator<Item = Edge> {
        let is_open = |edge: &Edge| self.grid.has_edge(*edge) && !self.closed.contains(edge);
        (0..self.grid.edges()).filter(is_open)
    }

    /// Rates every way on from the tree's last node to the only sink. A stage passes no tile twice.
    fn walk(&self, tree: &Tree, cells: &[(usize, usize, CellKind)], ratings: &mut Vec<(f64, f64)>) {
        let last = tree.nodes.len() - 1;
        let (here, stage) = (tree.nodes[last].tile, cells.last().map_or(0, |cell| cell.0));
        if here == self.pins[1] {
            let pins = vec![0, last];
            ratings.extend(self.rate(
                &Tree {
                    pins,
                    ..tree.clone()
                },
                cells,
            ));
        }
        let grown = |tile| {
            let mut tree = tree.clone();
            tree.grow(last, tile);
            tree
        };
        let site = self.sites.iter().position(|site| site.tile == here);
        for (site, kind) in site
            .into_iter()
            .flat_map(|site| KINDS.map(|kind| (site, kind)))
        {
            if cells.len() < MOST_CELLS {
                self.walk(
                    &grown(here),
                    &[cells, &[(last + 1, site, kind)]].concat(),
                    ratings,
                );
            }
        }
        for ends in self.open_edges().map(|edge| self.grid.ends(edge)) {
            if ends.contains(&here)
                && let next = ends[0] + ends[1] - here
                && tree.nodes[stage..].iter().all(|node| node.tile != next)
            {
                self.walk(&grown(next), cells, ratings);
            }
        }
    }

    /// The tree of these edges, if they make one whose leaves are pins. Below each tile's node is
    /// another for each edge that leaves it, so that a cell can drive one branch or all.
    fn tree_of(&self, mut edges: Vec<Edge>) -> Option<Tree> {
        let (mut tree, mut reached) = (Tree::rooted_at(self.pins[0]), vec![0]);
        let mut next = 0;
        while let Some(&node) = reached.get(next) {
            let (here, before) = (tree.nodes[node].tile, reached.len());
            for edge in edges.extract_if(.., |edge| self.grid.ends(*edge).contains(&here)) {
                let other = self.grid.ends(edge).iter().sum::<Tile>() - here;
                if tree.nodes.iter().any(|node| node.tile == other) {
                    return None;
                }
                let branch = tree.grow(node, here);
                reached.push(tree.grow(branch, other));
            }
            if reached.len() == before && !self.pins.contains(&here) {
                return None;
            }
            next += 1;
        }
        let node_of = |&tile: &Tile| tree.nodes.iter().position(|node| node.tile == tile);
        tree.pins = self.pins.iter().map(node_of).collect::<Option<_>>()?;
        edges.is_empty().then_some(tree)
    }

    /// Rates every tree in the grid, with up to one cell at each site.
    fn every_tree(&self) -> Vec<(f64, f64)> {
        let (edges, mut ratings) = (Vec::from_iter(self.open_edges()), Vec::new());
        let subset = |bits: usize| {
            let chosen = (0..edges.len()).filter(|index| bits >> index & 1 == 1);
            self.tree_of(chosen.map(|index| edges[index]).collect())
        };
        for tree in (0..1 << edges.len()).filter_map(subset) {
            let mut choices = vec![Vec::new()];
            for (site, Site { tile, .. }) in self.sites.iter().enumerate() {
                let nodes = (1..tree.nodes.len()).filter(|&node| tree.nodes[node].tile == *tile);
                let without = choices.clone();
                for cell in nodes.flat_map(|node| KINDS.map(|kind| (node, site, kind))) {
                    choices.extend(without.iter().map(|cells| [&cells[..], &[cell]].concat()));
                }
            }
            ratings.extend(choices.iter().filter_map(|cells| self.rate(&tree, cells)));
        }
        ratings
    }
}

fn least_energy_on_time(ratings: &[(f64, f64)]) -> Option<f64> {
    let on_time = ratings.iter().filter(|rating| rating.0 >= 0.0);
    on_time.map(|rating| rating.1).reduce(f64::min)
}

#[test]
fn the_worked_example_of_the_thesis() {
    // A buffer drives 100 µm into 30 fF and 200 µm into 40 fF. The loads are in steps of 10 fF.
    let buffer = Cell {
        delay: 72.0,
        resistance: 4.7,
        input_capacitance: 0.0,
        internal_capacitance: 0.0,
    };
    let library = Library {
        resistance: 0.186e-3,
        capacitance: 0.0519,
        load: 10.0,
        voltage: 1.0,
        buffer,
        ..LIBRARY
    };
    let (size, step) = ([4, 1], [100.0; 2]);
    let mut tree = Tree::rooted_at(1);
    let cell = tree.grow(0, 1);
    let (near, halfway) = (tree.grow(cell, 0), tree.grow(cell, 2));
    let far = tree.grow(halfway, 3);
    tree.pins = [&[0][..], &[near; 3], &[far; 4]].concat();
    let cells = [(cell, CellKind::Buffer, 1.0)];
    let (delays, energy) = delays_and_energy(&Grid { size, step }, &library, &tree, 1.0, cells);
    assert!((delays[1] - 474.785_267).abs() < 1e-9, "{delays:?}");
    assert!((delays[7] - 475.860_068).abs() < 1e-9, "{delays:?}");
    assert!((energy - (7.785 + 35.0)).abs() < 1e-9);
}

#[test]
fn a_net_of_two_pins_gets_the_best_of_all_ways() {
    let (mut buffered, mut late, mut converted) = (0, 0, 0);
    for seed in 0..40 {
        let case = Case::random(seed, [3, 3], 1, 2);
        let (found, mut ratings) = (case.solve(), Vec::new());
        case.walk(&Tree::rooted_at(case.pins[0]), &[], &mut ratings);
        match least_energy_on_time(&ratings) {
            least if found.cells.len() > MOST_CELLS => {
                assert!(least.is_none_or(|energy| found.energy < energy));
            }
            Some(energy) => assert!(found.slack >= 0.0 && (found.energy - energy).abs() < 1e-6),
            None => {
                let most = ratings.iter().map(|own| own.0).fold(f64::MIN, f64::max);
                assert!((found.slack - most).abs() < 1e-6, "{seed}");
                late += 1;
            }
        }
        buffered += usize::from(!found.cells.is_empty());
        converted += usize::from(found.cells.iter().any(|own| own.2 == CellKind::Converter));
    }
    assert!(
        buffered > 5 && late > 5 && converted > 0,
        "{buffered}, {late}, {converted}"
    );
}

#[test]
fn trees_come_near_to_enumeration() {
    for sinks in [2, 3, 4, 5, 6, 7] {
        let (mut excesses, mut missed) = (Vec::new(), 0);
        for seed in 0..24 {
            let case = Case::random(seed, [3, 3], sinks, 3);
            match (least_energy_on_time(&case.every_tree()), case.solve()) {
                (None, _) => {}
                (Some(_), found) if found.slack < 0.0 => missed += 1,
                // It can do better, by a wire that leads to a site and back.
                (Some(least), found) => excesses.push((found.energy / least - 1.0).max(0.0)),
            }
        }
        // Beyond five sinks, not every topology is tried.
        let bound = if sinks <= 5 { 0.02 } else { 0.06 };
        let mean = excesses.iter().sum::<f64>() / excesses.len() as f64;
        assert!(
            excesses.len() > 10 && mean < bound && missed == 0,
            "{sinks}: {mean}, {missed}"
        );
    }
}

#[test]
fn a_net_of_fifteen_pins_is_made_faster() {
    for seed in 0..2 {
        let case = Case::random(seed, [25, 25], 14, 32);
        let (plain, _) = case.rate(&case.route, &[]).unwrap();
        assert!(plain < 0.0 && case.solve().slack >= 0.0, "{seed}");
    }
}
