//! The longest path through every stage, given the stages' delays and the crossings'.

use super::delays::Delay;
use super::graph::{END, Graph, NONE, START, Stage};
use crate::gates::library::RiseFall;

pub const NO_PATH: f64 = f64::NEG_INFINITY;
const EDGE_PAIRS: [(usize, usize); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];

pub struct Analysis<'a> {
    graph: &'a Graph,
    delays: &'a [Delay],
    wires: &'a [f64],
    arrivals: Vec<RiseFall<f64>>,
    /// The longest time from each node to the end.
    tails: Vec<RiseFall<f64>>,
    /// The longest path through each crossing, and its stage there.
    by_crossing: Vec<(f64, usize)>,
}

/// A stage with the edges that go into it and out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    pub stage: usize,
    pub input: usize,
    pub output: usize,
}

impl Step {
    pub fn delay(self, delays: &[Delay]) -> f64 {
        delays[self.stage][self.input][self.output].into()
    }
}

impl<'a> Analysis<'a> {
    /// `wires` has the delay of each crossing.
    pub fn new(graph: &'a Graph, delays: &'a [Delay], wires: &'a [f64]) -> Self {
        let mut arrivals = vec![[NO_PATH; 2]; graph.nodes];
        let mut tails = arrivals.clone();
        (arrivals[START as usize], tails[END as usize]) = ([0.0; 2], [0.0; 2]);
        let stages = graph.stages.iter().zip(delays);
        for (stage, delay) in stages.clone() {
            let ready = arrivals[stage.from as usize].map(|time| time + wire(stage, wires));
            for (output, latest) in arrivals[stage.to as usize].iter_mut().enumerate() {
                let by = |input: usize| ready[input] + f64::from(delay[input][output]);
                *latest = later(*latest, later(by(0), by(1)));
            }
        }
        let mut by_crossing = vec![(NO_PATH, 0); wires.len()];
        for (index, (stage, delay)) in stages.enumerate().rev() {
            let (after, from) = (tails[stage.to as usize], stage.from as usize);
            let rest = delay.map(|[rise, fall]| {
                later(f64::from(rise) + after[0], f64::from(fall) + after[1]) + wire(stage, wires)
            });
            tails[from] = [0, 1].map(|edge| later(tails[from][edge], rest[edge]));
            if let Some(longest) = by_crossing.get_mut(stage.crossing as usize) {
                let length = later(arrivals[from][0] + rest[0], arrivals[from][1] + rest[1]);
                if length > longest.0 {
                    *longest = (length, index);
                }
            }
        }
        Self {
            graph,
            delays,
            wires,
            arrivals,
            tails,
            by_crossing,
        }
    }

    pub fn critical_delay(&self) -> f64 {
        let [rise, fall] = self.arrivals[END as usize];
        rise.max(fall)
    }

    /// The longest path through each crossing.
    pub fn through_crossings(&self) -> Vec<f64> {
        self.by_crossing.iter().map(|&(length, _)| length).collect()
    }

    /// The longest path through each block, and its stage there.
    pub fn through_blocks(&self, blocks: usize) -> Vec<(f64, usize)> {
        let mut longest = vec![(NO_PATH, 0); blocks];
        for (index, stage) in self.graph.stages.iter().enumerate() {
            if let Some(longest) = longest.get_mut(stage.block as usize) {
                let (length, _) = self.through(index);
                if length > longest.0 {
                    *longest = (length, index);
                }
            }
        }
        longest
    }

    /// Of the longest paths through each block and each crossing, the `most` worst beyond `limit`.
    pub fn late_paths(&self, blocks: usize, limit: f64, most: usize) -> Vec<Vec<Step>> {
        if self.critical_delay() <= limit {
            return Vec::new();
        }
        let mut late = [self.through_blocks(blocks), self.by_crossing.clone()].concat();
        late.retain(|&(length, _)| length > limit);
        late.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut paths = self.trace(late.iter().take(most).map(|&(_, stage)| stage));
        paths.sort();
        paths.dedup();
        paths
    }

    pub fn critical_path(&self) -> Option<Vec<Step>> {
        let ends = (0..self.delays.len()).filter(|&stage| self.graph.stages[stage].to == END);
        let last = ends.max_by(|&a, &b| self.through(a).0.total_cmp(&self.through(b).0));
        self.trace(last.into_iter()).pop()
    }

    fn through(&self, stage: usize) -> (f64, Step) {
        let lengths = steps(stage).map(|step| {
            let to = self.graph.stages[stage].to as usize;
            (self.arrival(step) + self.tails[to][step.output], step)
        });
        let longer = |a: (f64, Step), b: (f64, Step)| if b.0 > a.0 { b } else { a };
        lengths.into_iter().fold(lengths[0], longer)
    }

    fn arrival(&self, step: Step) -> f64 {
        let stage = &self.graph.stages[step.stage];
        let ready = self.arrivals[stage.from as usize][step.input] + wire(stage, self.wires);
        ready + step.delay(self.delays)
    }

    fn tail(&self, step: Step) -> f64 {
        let stage = &self.graph.stages[step.stage];
        let after = self.tails[stage.to as usize][step.output];
        step.delay(self.delays) + after + wire(stage, self.wires)
    }

    /// The longest path through each of `stages`.
    fn trace(&self, stages: impl Iterator<Item = usize>) -> Vec<Vec<Step>> {
        // The sums are those of `new`, so the step that set a time gives exactly that time.
        let sets_arrival = |step: &Step| {
            let to = self.graph.stages[step.stage].to as usize;
            self.arrival(*step) == self.arrivals[to][step.output]
        };
        let sets_tail = |step: &Step| {
            let from = self.graph.stages[step.stage].from as usize;
            self.tail(*step) == self.tails[from][step.input]
        };
        let mut before = vec![[NONE; 2]; self.graph.nodes];
        let mut after = before.clone();
        for (index, stage) in self.graph.stages.iter().enumerate() {
            for step in steps(index) {
                if sets_arrival(&step) {
                    before[stage.to as usize][step.output] = index as u32;
                }
                if sets_tail(&step) {
                    after[stage.from as usize][step.input] = index as u32;
                }
            }
        }
        let steps_of = |stage: u32| (stage != NONE).then(|| steps(stage as usize)).into_iter();
        let earlier = |next: &Step| {
            let stage = before[self.graph.stages[next.stage].from as usize][next.input];
            (steps_of(stage).flatten()).find(|step| step.output == next.input && sets_arrival(step))
        };
        let following = |last: &Step| {
            let stage = after[self.graph.stages[last.stage].to as usize][last.output];
            (steps_of(stage).flatten()).find(|step| step.input == last.output && sets_tail(step))
        };
        let path = |stage| {
            let (_, middle) = self.through(stage);
            let mut path = Vec::from_iter(std::iter::successors(Some(middle), earlier));
            path.reverse();
            path.extend(std::iter::successors(following(&middle), following));
            path
        };
        stages.map(path).collect()
    }
}

fn steps(stage: usize) -> [Step; 4] {
    EDGE_PAIRS.map(|(input, output)| Step {
        stage,
        input,
        output,
    })
}

fn wire(stage: &Stage, wires: &[f64]) -> f64 {
    wires.get(stage.crossing as usize).copied().unwrap_or(0.0)
}

/// `f64::max`, without its care for what is not a number.
fn later(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}
