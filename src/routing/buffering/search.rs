//! Labels grow from the sinks towards the driver, over wires, through cells and by merging.
//!
//! Between forks and cells a wire takes a shortest way, so only those tiles need labels.

use super::elmore::delays_and_energy;
use super::labels::{Front, Label, LoadPrice};
use super::library::{CellKind, Library, switching_energy};
use super::paths::Paths;
use super::topology::{Group, groups_and_forks};
use crate::routing::router::{Edge, Grid, Tile, Tree};

/// In a net of several sinks, the labels that a tile keeps for one voltage are as many as make groups x
/// tiles² x labels about `WORK`, within these bounds. With one sink all are kept.
const LABELS: [usize; 2] = [3, 32];
const WORK: usize = 500_000;
/// The tiles by which wires may stray from the box around the old route and the sites.
const MARGIN: usize = 3;

pub struct Sink {
    /// The least voltage that may drive it.
    pub voltage: f64,
    /// The most delay from the driver.
    pub required: f64,
}

/// Room for cells on a supply that is awake for the net.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    pub tile: Tile,
    pub voltage: f64,
}

pub struct Task<'a> {
    /// With its steps in µm.
    pub grid: Grid,
    /// The net's route so far. Its pins are the driver and then the sinks.
    pub route: &'a Tree,
    /// The driver's.
    pub voltage: f64,
    pub sinks: &'a [Sink],
    pub sites: &'a [Site],
}

#[derive(Debug)]
pub struct Buffered {
    pub tree: Tree,
    /// Each cell's node, its site's index and its kind. A cell drives all that hangs from its node.
    pub cells: Vec<(usize, usize, CellKind)>,
    pub slack: f64,
    pub energy: f64,
}

/// The root of a subtree. Parts are indices of earlier steps, and a wire leads to each.
#[derive(Clone, Copy)]
enum Step {
    Sink(usize),
    Merge([usize; 2]),
    Cell(usize, CellKind, usize),
}

/// A label in a site's front, before and after its step is recorded.
#[derive(Clone, Copy)]
enum Driving {
    New(usize),
    Recorded(usize),
}

struct Search<'a> {
    task: &'a Task<'a>,
    library: &'a Library,
    paths: Paths,
    price: LoadPrice,
    most_labels: usize,
    /// The cells that could be of use: each site, its vertex and a kind.
    choices: Vec<(usize, usize, CellKind)>,
    /// Each with its vertex.
    steps: Vec<(usize, Step)>,
}

/// The tree of least energy that is on time, or else the one that is least late. There is none if
/// closed edges cut off a sink. `crowding` is from 0 to 1, or `None` for a closed edge.
pub fn buffer(
    task: &Task,
    library: &Library,
    crowding: impl Fn(Edge) -> Option<f64>,
) -> Option<Buffered> {
    let Task { grid, route, .. } = *task;
    let (groups, mut tiles) = groups_and_forks(&grid, route, &by_slack(task, library));
    tiles.extend(route.pins.iter().map(|&node| route.nodes[node].tile));
    tiles.extend(task.sites.iter().map(|site| site.tile));
    tiles.sort_unstable();
    tiles.dedup();
    let all = (route.nodes.iter().map(|node| node.tile)).chain(tiles.iter().copied());
    let window = grid.grown(grid.around(all), MARGIN);
    let most_labels = match task.sinks.len() {
        1 => usize::MAX,
        _ => (WORK / (groups.len() * tiles.len().pow(2)).max(1)).clamp(LABELS[0], LABELS[1]),
    };
    let paths = Paths::new(grid, window, tiles, crowding);
    let mut search = Search::new(task, library, paths, most_labels);

    // For each group but the last, its labels at each vertex.
    let mut fronts = Vec::new();
    let (whole, parts) = groups.split_last()?;
    for group in parts {
        let subtrees = search.subtrees(group, &fronts);
        let at = |vertex| {
            let mut front = search.wired_to(vertex, &subtrees);
            front.thin(search.most_labels);
            front.labels
        };
        fronts.push(Vec::from_iter((0..search.paths.vertices()).map(at)));
    }
    let subtrees = search.subtrees(whole, &fronts);
    let driver = search.paths.vertex(route.nodes[0].tile);
    let labels = search.wired_to(driver, &subtrees).labels.into_iter();
    let driven = labels.filter(|label| label.voltage <= task.voltage);
    let rated = driven.map(|label| {
        let slack = label.required - library.driver_resistance * label.load;
        let energy = label.energy + switching_energy(label.load, task.voltage);
        (slack, energy, label.origin)
    });
    let (slack, energy, step) =
        rated.min_by(|a, b| (b.0.min(0.0).total_cmp(&a.0.min(0.0))).then(a.1.total_cmp(&b.1)))?;
    Some(search.build(step, slack, energy))
}

/// The sinks, from the one that the route without cells makes the latest.
fn by_slack(task: &Task, library: &Library) -> Vec<usize> {
    let (delays, _) = delays_and_energy(&task.grid, library, task.route, task.voltage, []);
    let slack = |sink: usize| task.sinks[sink].required - delays[sink + 1];
    let mut sinks = Vec::from_iter(0..task.sinks.len());
    sinks.sort_by(|&a, &b| slack(a).total_cmp(&slack(b)));
    sinks
}

impl<'a> Search<'a> {
    fn new(task: &'a Task, library: &'a Library, paths: Paths, most_labels: usize) -> Self {
        let voltages = task.sites.iter().map(|site| site.voltage);
        let lowest = voltages.fold(task.voltage, f64::min);
        let mut choices = Vec::new();
        let mut resistance = library.driver_resistance;
        for (index, site) in task.sites.iter().enumerate() {
            let converter = (site.voltage > lowest).then_some(CellKind::Converter);
            for kind in converter.into_iter().chain([CellKind::Buffer]) {
                choices.push((index, paths.vertex(site.tile), kind));
                resistance = resistance.min(library.cell(kind, site.voltage).resistance);
            }
        }
        Self {
            task,
            library,
            paths,
            price: LoadPrice {
                delay: resistance,
                energy: switching_energy(1.0, lowest),
            },
            most_labels,
            choices,
            steps: Vec::new(),
        }
    }

    fn record(&mut self, vertex: usize, step: Step) -> usize {
        self.steps.push((vertex, step));
        self.steps.len() - 1
    }

    /// The subtrees of a group whose root is a sink, a fork or a cell.
    fn subtrees(&mut self, group: &Group, fronts: &[Vec<Vec<Label<usize>>>]) -> Vec<Label<usize>> {
        let mut subtrees = match *group {
            Group::Sink(sink) => vec![self.of_sink(sink)],
            Group::Splits(ref splits) => (0..self.paths.vertices())
                .flat_map(|vertex| self.merged_at(vertex, splits, fronts))
                .collect(),
        };
        subtrees.extend(self.behind_cells(subtrees.clone()));
        subtrees
    }

    fn of_sink(&mut self, sink: usize) -> Label<usize> {
        let (route, Sink { voltage, required }) = (self.task.route, &self.task.sinks[sink]);
        let vertex = self.paths.vertex(route.nodes[route.pins[sink + 1]].tile);
        Label {
            load: self.library.load,
            required: *required,
            energy: 0.0,
            voltage: *voltage,
            origin: self.record(vertex, Step::Sink(sink)),
        }
    }

    fn merged_at(
        &mut self,
        vertex: usize,
        splits: &[[usize; 2]],
        fronts: &[Vec<Vec<Label<usize>>>],
    ) -> Vec<Label<usize>> {
        let mut front = Front::new(self.price);
        for &[first, second] in splits {
            for a in &fronts[first][vertex] {
                for b in &fronts[second][vertex] {
                    front.offer(Label {
                        load: a.load + b.load,
                        required: a.required.min(b.required),
                        energy: a.energy + b.energy,
                        voltage: a.voltage.max(b.voltage),
                        origin: [a.origin, b.origin],
                    });
                }
            }
        }
        front.thin(self.most_labels);
        let record = |label: &Label<_>| label.with(self.record(vertex, Step::Merge(label.origin)));
        front.labels.iter().map(record).collect()
    }

    /// The subtrees in which a chain of one or more cells drives one of `fresh`.
    fn behind_cells(&mut self, mut fresh: Vec<Label<usize>>) -> Vec<Label<usize>> {
        let mut fronts = Vec::from_iter(self.choices.iter().map(|_| Front::new(self.price)));
        while !fresh.is_empty() {
            let driven = std::mem::take(&mut fresh);
            for (choice, front) in fronts.iter_mut().enumerate() {
                let (site, vertex, kind) = self.choices[choice];
                let voltage = self.task.sites[site].voltage;
                let cell = self.library.cell(kind, voltage);
                let allowed = driven.iter().filter(|label| label.voltage <= voltage);
                for label in allowed.filter_map(|label| self.extended(label, vertex)) {
                    let switched = label.load + cell.internal_capacitance;
                    front.offer(Label {
                        load: cell.input_capacitance,
                        required: label.required - cell.delay - cell.resistance * label.load,
                        energy: label.energy + switching_energy(switched, voltage),
                        voltage: match kind {
                            CellKind::Buffer => voltage,
                            CellKind::Converter => 0.0,
                        },
                        origin: Driving::New(label.origin),
                    });
                }
                front.thin(self.most_labels);
                for label in &mut front.labels {
                    if let Driving::New(part) = label.origin {
                        let step = self.record(vertex, Step::Cell(site, kind, part));
                        label.origin = Driving::Recorded(step);
                        fresh.push(label.with(step));
                    }
                }
            }
        }
        let labels = fronts.iter().flat_map(|front| &front.labels);
        let plain = |label: &Label<Driving>| {
            let (Driving::New(step) | Driving::Recorded(step)) = label.origin;
            label.with(step)
        };
        labels.map(plain).collect()
    }

    /// A subtree with a wire from its root to a vertex, if there is a way.
    #[inline]
    fn extended(&self, label: &Label<usize>, vertex: usize) -> Option<Label<usize>> {
        let length = self.paths.length(self.steps[label.origin].0, vertex);
        length.is_finite().then(|| Label {
            load: label.load + self.library.capacitance * length,
            required: label.required - self.library.wire_delay(length, label.load),
            ..*label
        })
    }

    fn wired_to(&self, vertex: usize, subtrees: &[Label<usize>]) -> Front<usize> {
        let mut front = Front::new(self.price);
        let labels = (subtrees.iter()).filter_map(|label| self.extended(label, vertex));
        labels.for_each(|label| front.offer(label));
        front
    }

    fn build(&self, root: usize, slack: f64, energy: f64) -> Buffered {
        let mut tree = Tree::rooted_at(self.task.route.nodes[0].tile);
        tree.pins = vec![0; self.task.route.pins.len()];
        let (mut cells, mut open) = (Vec::new(), vec![(0, root)]);
        while let Some((mut node, step)) = open.pop() {
            let (vertex, step) = self.steps[step];
            for tile in self.paths.way(tree.nodes[node].tile, vertex) {
                node = tree.grow(node, tile);
            }
            match step {
                Step::Sink(sink) => tree.pins[sink + 1] = node,
                Step::Merge(parts) => open.extend(parts.map(|part| (node, part))),
                Step::Cell(site, kind, part) => {
                    // A node of its own, as other things may hang from this one without the cell.
                    let own = tree.grow(node, tree.nodes[node].tile);
                    cells.push((own, site, kind));
                    open.push((own, part));
                }
            }
        }
        Buffered {
            tree,
            cells,
            slack,
            energy,
        }
    }
}
