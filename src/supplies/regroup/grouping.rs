//! Chosen islands with their true power, in which a shifter counts only where a signal needs one.

use super::block_map::{BlockMap, Candidate};
use crate::model::{BlockId, SignalGraph};

/// What all groupings of one block map share.
pub struct Scene<'a> {
    pub block_map: BlockMap<'a>,
    pub candidates: Vec<Candidate>,
    /// For each candidate, the signals that cross its border, by the member and the other end.
    crossings: Vec<Vec<Crossing>>,
    graph: Option<SignalGraph<'a>>,
}

struct Crossing {
    other: usize,
    is_outgoing: bool,
    /// Of its shifters, if it needs them.
    power: f64,
}

impl<'a> Scene<'a> {
    pub fn new(block_map: BlockMap<'a>, candidates: Vec<Candidate>) -> Self {
        let model = block_map.model;
        let mut ends = vec![Vec::new(); block_map.blocks.len()];
        if let Some(cell) = model.level_shifter {
            for signal in &model.signals {
                let (from, to) = (signal.from.index(), signal.to.index());
                let power = cell.power * f64::from(signal.bits);
                ends[from].push((to, true, power));
                ends[to].push((from, false, power));
            }
        }
        let crossings = |Candidate { members, .. }: &Candidate| {
            (members.iter().flat_map(|&member| &ends[member]))
                .filter(|(other, ..)| members.binary_search(other).is_err())
                .map(|&(other, is_outgoing, power)| Crossing {
                    other,
                    is_outgoing,
                    power,
                })
                .collect()
        };
        Self {
            crossings: candidates.iter().map(crossings).collect(),
            graph: (model.timing).and_then(|_| SignalGraph::new(ends.len(), &model.signals).ok()),
            block_map,
            candidates,
        }
    }

    /// The power that making `candidate` an island adds in shifters, among blocks at `supplies`.
    pub fn shifting(&self, candidate: usize, supplies: &[usize]) -> f64 {
        let added = |crossing: &Crossing| {
            let needs = |own: usize| match crossing.is_outgoing {
                true => f64::from(own < supplies[crossing.other]),
                false => f64::from(supplies[crossing.other] < own),
            };
            (needs(self.candidates[candidate].supply) - needs(self.block_map.background))
                * crossing.power
        };
        self.crossings[candidate].iter().map(added).sum()
    }
}

#[derive(Clone)]
pub struct Grouping<'a> {
    pub scene: &'a Scene<'a>,
    /// Indices into the scene's candidates.
    pub islands: Vec<usize>,
    pub supplies: Vec<usize>,
    pub power: f64,
}

impl<'a> Grouping<'a> {
    pub fn of(scene: &'a Scene<'a>, islands: &[usize]) -> Self {
        let mut grouping = Self {
            scene,
            islands: Vec::new(),
            supplies: vec![scene.block_map.background; scene.block_map.blocks.len()],
            power: scene.block_map.outside.iter().sum(),
        };
        islands.iter().for_each(|&island| grouping.add(island));
        grouping
    }

    /// Whether every block that needs an island has one.
    pub fn serves_all(&self) -> bool {
        self.power < self.scene.block_map.forfeit / 2.0
    }

    /// What `candidate` saves, or would save, with all other islands as they are.
    fn gain(&self, candidate: usize) -> f64 {
        self.scene.candidates[candidate].saving - self.scene.shifting(candidate, &self.supplies)
    }

    fn run_at(&mut self, candidate: usize, supply: usize) {
        for &member in &self.scene.candidates[candidate].members {
            self.supplies[member] = supply;
        }
    }

    fn add(&mut self, candidate: usize) {
        self.power -= self.gain(candidate);
        self.run_at(candidate, self.scene.candidates[candidate].supply);
        self.islands.push(candidate);
    }

    fn remove(&mut self, candidate: usize) {
        self.power += self.gain(candidate);
        self.run_at(candidate, self.scene.block_map.background);
        self.islands.retain(|&island| island != candidate);
    }

    /// The island that saves least among those that hold any of `blocks`, and what it saves.
    fn weakest(&self, holds: impl Fn(&Candidate) -> bool) -> Option<(usize, f64)> {
        (self.islands.iter())
            .filter(|&&island| holds(&self.scene.candidates[island]))
            .map(|&island| (island, self.gain(island)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Gives up the weakest island that holds any of `blocks`. Returns whether there was one.
    pub fn give_up_one_of(&mut self, blocks: &[usize]) -> bool {
        let holds = |c: &Candidate| blocks.iter().any(|b| c.members.binary_search(b).is_ok());
        let weakest = self.weakest(holds);
        weakest.map(|(island, _)| self.remove(island)).is_some()
    }

    /// Gives up islands that make a path late or cost more than they save, and then adds the best
    /// others until there are `count`. Returns whether the cycle time is met.
    pub fn repair(&mut self, count: usize, detours: &[f64]) -> bool {
        while let Some((island, _)) = self.weakest(|_| true).filter(|&(_, gain)| gain <= 0.0) {
            self.remove(island);
        }
        while let Some(path) = self.late_path(detours) {
            if !self.give_up_one_of(&path) {
                return false;
            }
        }
        if self.islands.len() < count {
            self.fill(count, detours);
        }
        true
    }

    fn fill(&mut self, count: usize, detours: &[f64]) {
        let mut offers: Vec<_> = (0..self.scene.candidates.len())
            .filter(|&candidate| self.has_room_for(candidate))
            .map(|candidate| (candidate, self.gain(candidate)))
            .collect();
        offers.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (candidate, _) in offers {
            if self.islands.len() < count
                && self.gain(candidate) > 0.0
                && self.has_room_for(candidate)
            {
                self.add(candidate);
                if self.late_path(detours).is_some() {
                    self.remove(candidate);
                }
            }
        }
    }

    fn has_room_for(&self, candidate: usize) -> bool {
        let Scene {
            block_map,
            candidates,
            ..
        } = self.scene;
        let own = &candidates[candidate];
        // Blocks too thin to be near anything show only in their supplies.
        let is_free = |&member: &usize| self.supplies[member] == block_map.background;
        let is_near = |&other: &usize| {
            other == candidate
                || (own.bounds).is_near(&candidates[other].bounds, block_map.clearance)
        };
        own.members.iter().all(is_free) && !self.islands.iter().any(is_near)
    }

    /// The blocks on a path that misses the cycle time, if shifters add `detours` to their signals.
    fn late_path(&self, detours: &[f64]) -> Option<Vec<usize>> {
        let block_map = &self.scene.block_map;
        let (model, graph) = (block_map.model, self.scene.graph.as_ref()?);
        let timing = model.timing?;
        let block_delays: Vec<f64> = ((0..).map(BlockId).zip(&self.supplies))
            .map(|(block, &supply)| model.level(block, block_map.table.voltages[supply]))
            .map(|level| level.map_or(0.0, |level| level.delay))
            .collect();
        let signal_delays: Vec<f64> = (model.signals.iter().zip(detours))
            .map(|(signal, detour)| {
                let ends = [signal.from.index(), signal.to.index()];
                let [from, to] = ends.map(|block| block_map.blocks[block].rect().centre());
                let rises = self.supplies[ends[0]] < self.supplies[ends[1]];
                let shifter = model.level_shifter.filter(|_| rises);
                signal.delay
                    + timing.wire_delay * from.distance(to)
                    + shifter.map_or(0.0, |cell| cell.delay + timing.wire_delay * detour)
            })
            .collect();
        let arrivals = graph.arrivals(&block_delays, &signal_delays);
        let sinks = arrivals.path.iter().map(|&i| model.signals[i].to.index());
        (arrivals.critical_delay > timing.cycle_time * (1.0 + 1e-9))
            .then(|| sinks.chain([arrivals.start]).collect())
    }
}
