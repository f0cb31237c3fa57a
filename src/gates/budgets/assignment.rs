//! The rung of each block that takes least power while some known paths meet the clock, by annealing.

use super::design::{Design, ROUNDING};
use super::ladder::Rung;
use crate::anneal::Random;
use crate::gates::timing::Step;

const SWEEPS: usize = 120;
/// The temperature falls between these multiples of the mean saving of a block.
const TEMPERATURES: (f64, f64) = (1.0, 0.005);
/// The price of a late path rises between these multiples of the greatest saving of a block.
const PENALTIES: (f64, f64) = (0.002, 2.0);
/// A path that is late by this share of the cycle costs twice as much as one that is barely late.
const DOUBLING_LATENESS: f64 = 0.02;

/// A path's delay as a function of the blocks' rungs.
struct Path {
    /// Each block on it, with its part of the delay on each rung.
    parts: Vec<(usize, Vec<f64>)>,
    crossings: Vec<usize>,
    /// What is left of the cycle for those parts and for shifters.
    limit: f64,
}

pub struct Assignment<'a> {
    design: &'a Design<'a>,
    /// The last is the ceiling, on which every path fits.
    rungs: &'a [Rung],
    shifter_power: f64,
    paths: Vec<Path>,
    paths_of: Vec<Vec<usize>>,
    crossings_of: Vec<Vec<usize>>,
    random: Random,
}

impl<'a> Assignment<'a> {
    pub fn new(design: &'a Design, rungs: &'a [Rung], shifter_power: f64) -> Self {
        let mut crossings_of = vec![Vec::new(); design.blocks];
        for (index, crossing) in design.graph.crossings.iter().enumerate() {
            crossings_of[crossing.from as usize].push(index);
            crossings_of[crossing.to as usize].push(index);
        }
        Self {
            design,
            rungs,
            shifter_power,
            paths: Vec::new(),
            paths_of: vec![Vec::new(); design.blocks],
            crossings_of,
            random: Random::new(0, 0),
        }
    }

    pub fn ceiling(&self) -> Vec<usize> {
        vec![self.rungs.len() - 1; self.design.blocks]
    }

    /// The shifter delay of each crossing. Those that rise at the ceiling keep theirs, so that the
    /// floorplanner can always fall back on it.
    pub fn shifters(&self, choice: &[usize]) -> Vec<f64> {
        let crossings = 0..self.design.graph.crossings.len();
        crossings.map(|own| self.shifter(own, choice)).collect()
    }

    /// Adds a path, whose gates take `surplus` more than the rungs say. Returns whether that rules
    /// out `choice`, which it cannot if the path is no faster at the ceiling.
    pub fn require(
        &mut self,
        steps: &[Step],
        wires: &[f64],
        surplus: f64,
        choice: &[usize],
    ) -> bool {
        let mut path = Path {
            parts: Vec::new(),
            crossings: Vec::new(),
            limit: self.design.clocks.cycle - surplus,
        };
        for step in steps {
            let stage = self.design.graph.stages[step.stage];
            let (block, crossing) = (stage.block as usize, stage.crossing as usize);
            if let Some(wire) = wires.get(crossing) {
                path.limit -= wire;
                path.crossings.push(crossing);
            }
            let delays = self.rungs.iter().map(|rung| step.delay(&rung.delays));
            match path.parts.iter_mut().find(|(own, _)| *own == block) {
                Some((_, part)) => part
                    .iter_mut()
                    .zip(delays)
                    .for_each(|(sum, own)| *sum += own),
                None if block < choice.len() => path.parts.push((block, delays.collect())),
                None => path.limit -= step.delay(&self.rungs[0].delays),
            }
        }
        path.limit = path.limit.max(self.delay(&path, &self.ceiling()));
        for &(block, _) in &path.parts {
            self.paths_of[block].push(self.paths.len());
        }
        let rules_out = self.cost_of_lateness(&path, choice) > 0.0;
        self.paths.push(path);
        rules_out
    }

    /// The best choice found on which all paths fit, with no block below its `floor`.
    pub fn solve(&mut self, start: &[usize], floor: &[usize]) -> Vec<usize> {
        let (blocks, top) = (self.design.blocks, self.rungs.len() - 1);
        let saving = |block| (self.draw(block, top) - self.draw(block, 0)).abs();
        let mean_saving = (0..blocks).map(saving).sum::<f64>() / blocks as f64;
        let greatest_saving = (0..blocks).map(saving).fold(f64::MIN_POSITIVE, f64::max);
        let mut choice =
            Vec::from_iter(start.iter().zip(floor).map(|(own, floor)| *own.max(floor)));
        let costs = (self.paths.iter()).map(|path| self.cost_of_lateness(path, &choice));
        let mut costs = Vec::from_iter(costs);
        let mut late = costs.iter().filter(|&&cost| cost > 0.0).count();
        let (mut best, mut power) = (self.ceiling(), self.power(&choice));
        let (mut least_power, mut new_costs) = (self.power(&best), Vec::new());
        for sweep in 0..SWEEPS {
            let progress = sweep as f64 / (SWEEPS - 1) as f64;
            let between = |(first, last): (f64, f64)| first * libm::pow(last / first, progress);
            let temperature = mean_saving * between(TEMPERATURES);
            let penalty = greatest_saving * between(PENALTIES);
            for block in (0..blocks).filter(|&block| floor[block] < top) {
                let (old, old_power) = (choice[block], self.power_at(block, &choice));
                let other = floor[block] + self.random.below(top - floor[block]);
                choice[block] = other + usize::from(other >= old);
                let more_power = self.power_at(block, &choice) - old_power;
                let own = &self.paths_of[block];
                new_costs.clear();
                new_costs.extend(
                    own.iter()
                        .map(|&own| self.cost_of_lateness(&self.paths[own], &choice)),
                );
                let changes = own.iter().zip(&new_costs);
                let later: f64 = changes.clone().map(|(&path, new)| new - costs[path]).sum();
                if more_power + penalty * later > temperature * f64::from(self.random.exponential())
                {
                    choice[block] = old;
                    continue;
                }
                for (&path, &new) in changes {
                    late = late + usize::from(new > 0.0) - usize::from(costs[path] > 0.0);
                    costs[path] = new;
                }
                power += more_power;
                if late == 0 && power < least_power {
                    least_power = power;
                    best.clone_from(&choice);
                }
            }
        }
        self.descend(&mut best, floor);
        best
    }

    /// Lowers single blocks for as long as that saves power and makes no path late.
    fn descend(&self, choice: &mut [usize], floor: &[usize]) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for block in 0..choice.len() {
                let (old, old_power) = (choice[block], self.power_at(block, choice));
                let is_better = (floor[block]..old).any(|rung| {
                    choice[block] = rung;
                    let mut paths = self.paths_of[block].iter().map(|&own| &self.paths[own]);
                    self.power_at(block, choice) <= old_power
                        && paths.all(|path| self.cost_of_lateness(path, choice) == 0.0)
                });
                if !is_better {
                    choice[block] = old;
                }
                has_changed |= is_better;
            }
        }
    }

    fn rises(&self, crossing: usize, rung_of: impl Fn(usize) -> usize) -> bool {
        let crossing = self.design.graph.crossings[crossing];
        let corner = |block: u32| self.rungs[rung_of(block as usize)].corners[block as usize];
        corner(crossing.from) < corner(crossing.to)
    }

    fn shifter(&self, crossing: usize, choice: &[usize]) -> f64 {
        let top = self.rungs.len() - 1;
        match self.rises(crossing, |block| choice[block]) || self.rises(crossing, |_| top) {
            true => self.design.options.shifter_delay,
            false => 0.0,
        }
    }

    fn delay(&self, path: &Path, choice: &[usize]) -> f64 {
        let gates = path.parts.iter().map(|(block, part)| part[choice[*block]]);
        let shifters = path.crossings.iter().map(|&own| self.shifter(own, choice));
        gates.chain(shifters).sum()
    }

    fn cost_of_lateness(&self, path: &Path, choice: &[usize]) -> f64 {
        match self.delay(path, choice) - path.limit {
            lateness if lateness > ROUNDING / 2.0 => {
                1.0 + lateness / (DOUBLING_LATENESS * self.design.clocks.cycle)
            }
            _ => 0.0,
        }
    }

    fn draw(&self, block: usize, rung: usize) -> f64 {
        self.rungs[rung].draws[block].total()
    }

    fn shifter_draw(&self, crossing: usize, choice: &[usize]) -> f64 {
        match self.rises(crossing, |block| choice[block]) {
            true => self.shifter_power * f64::from(self.design.graph.crossings[crossing].bits),
            false => 0.0,
        }
    }

    /// The power that depends on this block's rung.
    fn power_at(&self, block: usize, choice: &[usize]) -> f64 {
        let shifters = (self.crossings_of[block].iter()).map(|&own| self.shifter_draw(own, choice));
        self.draw(block, choice[block]) + shifters.sum::<f64>()
    }

    fn power(&self, choice: &[usize]) -> f64 {
        let blocks = (0..choice.len()).map(|block| self.draw(block, choice[block]));
        let crossings = 0..self.design.graph.crossings.len();
        blocks
            .chain(crossings.map(|own| self.shifter_draw(own, choice)))
            .sum()
    }
}
