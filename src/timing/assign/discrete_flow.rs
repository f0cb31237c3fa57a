//! Ren's option selection by discretized network flow (chapter 3 of his thesis, 2012).
//!
//! Each level of each block is an option: an arc that all of the block's flow should take. From there
//! the flow goes on to the options of the block's neighbours, which prices shifters, and sheds the
//! level's delay into a collector for each critical path, whose capacity is the cycle time. An arc's
//! cost is due as soon as it carries any flow. Linear costs stand in for those fixed charges, and are
//! estimated again from each solution.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::successors;

use super::repair::legalise;
use crate::flow::{ArcId, Network, UNLIMITED};
use crate::timing::{Assignment, Task};

/// How often late paths are added, and the linear flows that are solved each time.
const PATH_ROUNDS: usize = 8;
const FLOW_ROUNDS: usize = 10;
/// The units of flow that stand for the cycle time, and that every block has at least.
const TICKS: f64 = 1000.0;
const LEAST_FLOW: i64 = 100;
/// The integer cost of the first valid choice.
const RESOLUTION: f64 = 1e10;
const SINK: usize = 0;

/// The best legal choice that any of the flows rounds to.
pub fn assign<'a>(task: &'a Task<'a>) -> Assignment<'a> {
    let cheapest =
        |costs: &Vec<f64>| (0..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    let mut levels: Vec<usize> = task.costs.iter().filter_map(cheapest).collect();
    let least: f64 = (task.costs.iter().zip(&levels))
        .map(|(costs, &level)| costs[level])
        .sum();
    let mut best = legalise(task, task.circuit.fastest());
    let mut paths = Vec::new();
    for round in 0..PATH_ROUNDS {
        let late = late_paths(&Assignment::new(task, levels.clone()));
        if late.is_empty() && round > 0 {
            break;
        }
        paths.extend(late);
        let mut graph = OptionGraph::new(task, &paths, best.cost(), least);
        for _ in 0..FLOW_ROUNDS {
            let Some(rounded) = graph.solve() else {
                return best;
            };
            let legal = legalise(task, rounded.clone());
            if legal.outranks(&best) {
                best = legal;
            }
            levels = rounded;
        }
    }
    best
}

struct Path {
    blocks: Vec<usize>,
    /// The time that its wires and shifters leave for them.
    allowed: f64,
}

/// Late paths that together pass through every late block.
fn late_paths(assignment: &Assignment) -> Vec<Path> {
    let (task, levels) = (assignment.task, assignment.levels());
    let (mut paths, mut covered) = (Vec::new(), BTreeSet::new());
    for (block, &level) in levels.iter().enumerate() {
        let delay = assignment.longest_through((block, level));
        if delay > task.limit && !covered.contains(&block) {
            let before = successors(Some(block), |&block| assignment.upstream(block));
            let after = successors(assignment.downstream(block), |&block| {
                assignment.downstream(block)
            });
            let blocks: Vec<usize> = before.chain(after).collect();
            let own = blocks
                .iter()
                .map(|&block| task.circuit.levels[block][levels[block]].delay);
            let allowed = task.limit - (delay - own.sum::<f64>());
            covered.extend(blocks.iter().copied());
            paths.push(Path { blocks, allowed });
        }
    }
    paths
}

struct OptionGraph {
    network: Network,
    /// For each block, the arc of each of its options.
    options: Vec<Vec<ArcId>>,
    /// The arcs that have a fixed charge.
    charges: Vec<(ArcId, f64)>,
}

impl OptionGraph {
    /// `valid` is the cost of some legal choice, and `least` a bound on that of any.
    fn new(task: &Task, paths: &[Path], valid: f64, least: f64) -> Self {
        let (circuit, blocks) = (task.circuit, task.circuit.blocks());
        let mut graph = Self {
            network: Network::new(1),
            options: vec![Vec::new(); blocks],
            charges: Vec::new(),
        };
        // The surcharge makes a second option of one block dearer than any saving.
        let scale = RESOLUTION / valid.max(f64::MIN_POSITIVE);
        let charge = |cost: f64| (cost + valid - least) * scale + 1.0;
        let ticks = |time: f64| time / task.limit * TICKS;
        let fastest: Vec<f64> = (circuit.levels.iter().zip(circuit.fastest()))
            .map(|(own, level)| own[level].delay)
            .collect();

        let mut collectors = vec![Vec::new(); blocks];
        for path in paths {
            let collector = graph.network.add_node();
            let spare = path.allowed - path.blocks.iter().map(|&block| fastest[block]).sum::<f64>();
            graph
                .network
                .add_arc(collector, SINK, ticks(spare).max(0.0) as i64, 0);
            graph
                .network
                .add_arc(collector, SINK, UNLIMITED, RESOLUTION as i64);
            path.blocks
                .iter()
                .for_each(|&block| collectors[block].push(collector));
        }
        // For each pair of neighbours, the bits that go from the first to the second and back.
        let mut pairs = BTreeMap::<[usize; 2], [f64; 2]>::new();
        for (from, links) in circuit
            .outputs
            .iter()
            .enumerate()
            .filter(|_| task.shifter_cost > 0.0)
        {
            for link in links {
                let pair = [from.min(link.other), from.max(link.other)];
                pairs.entry(pair).or_default()[usize::from(from > link.other)] += link.bits;
            }
        }
        let mut feeders = vec![0; blocks];
        pairs.keys().for_each(|&[_, second]| feeders[second] += 1);

        // Blocks are sized from the last to the first, since each feeds its later neighbours.
        let (mut entries, mut shares) = (vec![Vec::new(); blocks], vec![0; blocks]);
        for block in (0..blocks).rev() {
            let levels = &circuit.levels[block];
            let delays: Vec<i64> = (levels.iter())
                .map(|level| ticks(level.delay - fastest[block]).min(TICKS).ceil() as i64)
                .collect();
            let later = || pairs.range([block, 0]..[block + 1, 0]);
            let needed = LEAST_FLOW
                + delays.iter().max().unwrap_or(&0) * collectors[block].len() as i64
                + later().map(|(&[_, other], _)| shares[other]).sum::<i64>();
            let sources: i64 = feeders[block].max(1);
            shares[block] = (needed + sources - 1) / sources;
            let total = shares[block] * sources;
            for (index, level) in levels.iter().enumerate() {
                let [entry, exit] = [(); 2].map(|()| graph.network.add_node());
                let option =
                    graph.add_charged(entry, exit, total, charge(task.costs[block][index]));
                graph.options[block].push(option);
                entries[block].push(entry);
                let mut rest = total;
                for &collector in &collectors[block] {
                    graph.network.add_arc(exit, collector, delays[index], 0);
                    rest -= delays[index];
                }
                for (&[_, other], &[forth, back]) in later() {
                    let gate = graph.network.add_node();
                    graph.network.add_arc(exit, gate, shares[other], 0);
                    rest -= shares[other];
                    for (theirs, &entry) in circuit.levels[other].iter().zip(&entries[other]) {
                        let bits = forth * f64::from(level.voltage < theirs.voltage)
                            + back * f64::from(theirs.voltage < level.voltage);
                        graph.add_charged(
                            gate,
                            entry,
                            shares[other],
                            charge(bits * task.shifter_cost),
                        );
                    }
                }
                graph.network.add_arc(exit, SINK, rest, 0);
            }
            if feeders[block] == 0 {
                let source = graph.network.add_node();
                graph.network.add_supply(source, total);
                graph.network.add_supply(SINK, -total);
                for &entry in &entries[block] {
                    graph.network.add_arc(source, entry, total, 0);
                }
            }
        }
        graph
    }

    fn add_charged(&mut self, from: usize, to: usize, capacity: i64, charge: f64) -> ArcId {
        let arc = (self.network).add_arc(from, to, capacity, (charge / capacity as f64) as i64);
        self.charges.push((arc, charge));
        arc
    }

    /// Solves one linear flow, and returns the option of each block that carries most.
    fn solve(&mut self) -> Option<Vec<usize>> {
        self.network.solve().ok()?;
        for &(arc, charge) in &self.charges {
            if let flow @ 1.. = self.network.flow(arc) {
                self.network.set_cost(arc, (charge / flow as f64) as i64);
            }
        }
        let fullest =
            |arcs: &Vec<ArcId>| (0..arcs.len()).max_by_key(|&level| self.network.flow(arcs[level]));
        self.options.iter().map(fullest).collect()
    }
}
