//! Simpler domains under `per-block`: the last word on fragmentation and on the least region size.
//!
//! The search only estimates which blocks are neighbours. Once they stand still that is known, and
//! the voltages are annealed again under the cycle time.

mod adjacency;
#[cfg(test)]
mod tests;
mod walk;

use self::adjacency::Adjacency;
use self::walk::{Goal, Start};
use crate::anneal::Random;
use crate::floorplan::{Floorplan, Neighbours, TimingAnalysis};
use crate::model::{Method, PowerModel, Problem};
use crate::objective::FRAGMENTATION;
use crate::result::Rank;
use crate::search::Context;
use crate::timing::{self, Circuit, Fit, Task, legalise, lengths, place_shifters};

/// How often voltages are chosen again with what the shifters' places have taught.
const ROUNDS: usize = 8;
/// From this round on, the limit also shrinks by what was missed, so that the rounds converge.
const PATIENCE: usize = 3;
/// The moves for each block in one cooling, up to so many blocks.
const MOVES: f64 = 3000.0;
const MANY_BLOCKS: f64 = 500.0;

/// The cheapest legal floorplan found by changing voltages and shifters alone. It is `floorplan`
/// itself if none is better, or if the problem asks nothing of the domains.
pub fn simplify(problem: &Problem, floorplan: Floorplan, context: Context) -> Floorplan {
    let settings = &problem.settings;
    let least = (settings.supplies.min_region.unwrap_or(1)).min(floorplan.blocks.len());
    let is_wanted = settings.voltage.method == Method::PerBlock
        && (least > 1 || settings.weights.fragmentation > 0.0);
    let Some(model) = problem.power.as_ref().filter(|_| is_wanted) else {
        return floorplan;
    };
    let circuit = Circuit::new(&timing::with_via_delays(problem, model, &floorplan));
    let plain = circuit.at_chip_voltage();
    let own = (floorplan.blocks.iter().enumerate())
        .map(|(index, block)| circuit.level_at(index, block.voltage?))
        .collect::<Option<Vec<usize>>>()
        .unwrap_or_else(|| plain.clone());
    let mut is_tied = vec![false; floorplan.blocks.len()];
    for block in problem.constraints.island_groups().iter().flatten() {
        is_tied[block.index()] = true;
    }
    let share = (MANY_BLOCKS / floorplan.blocks.len() as f64).min(1.0);
    let goal = Goal {
        adjacency: Adjacency::new(Neighbours::new(&floorplan).lists(own.len()), least),
        power_weight: settings.weights.power,
        fragmentation: FRAGMENTATION.price(problem),
        is_tied,
        moves: (MOVES * share * timing::effort(problem, context.budget).clamp(0.1, 4.0)).ceil()
            as usize,
    };
    let mut search = Search {
        problem,
        model,
        circuit: &circuit,
        goal,
        random: Random::new(context.budget.seed, 0),
        best: (Rank::of(problem, &floorplan), floorplan.clone()),
        given: floorplan,
    };
    // One voltage makes one region, so this is legal wherever the cycle time allows it.
    search.offer(&plain);
    for (start, start_at) in [
        (&own, Start::Warm),
        (&own, Start::Hot),
        (&plain, Start::Hot),
    ] {
        if !context.is_stopped() {
            search.converge(start.clone(), start_at);
        }
    }
    search.best.1
}

struct Search<'a> {
    problem: &'a Problem,
    model: &'a PowerModel,
    circuit: &'a Circuit,
    goal: Goal,
    random: Random,
    given: Floorplan,
    best: (Rank, Floorplan),
}

impl Search<'_> {
    /// Anneals from `levels`, and again until the shifters fit and the cycle time is met with them.
    fn converge(&mut self, mut levels: Vec<usize>, mut start_at: Start) {
        let mut task = Task::new(self.circuit, lengths(self.model, &self.given));
        self.learn_detours(&mut task, &self.given);
        for round in 0..ROUNDS {
            let start = legalise(&task, levels);
            levels = walk::anneal(start, &mut self.goal, start_at, &mut self.random);
            let (floorplan, fit) = self.offer(&levels);
            if fit.holds() {
                return;
            }
            start_at = Start::Cool;
            self.learn_detours(&mut task, &floorplan);
            if fit.missing > 0 {
                let least_price = task.cost(&levels) / self.circuit.rising_bits(&levels) as f64;
                task.shifter_cost = (2.0 * task.shifter_cost).max(least_price / 32.0);
                start_at = Start::Warm;
            } else if round >= PATIENCE {
                task.limit -= fit.lateness;
            }
        }
    }

    fn learn_detours(&self, task: &mut Task, floorplan: &Floorplan) {
        let Some(analysis) = TimingAnalysis::new(self.problem, floorplan) else {
            return;
        };
        for (signal, route) in analysis.routes.iter().enumerate() {
            if route.by_way_of.is_some() {
                let shifted = &mut task.delays[signal][1];
                *shifted = shifted.max(analysis.signal_delays[signal]);
            }
        }
    }

    /// Places the shifters for `levels`, and keeps the floorplan if it is the best so far.
    fn offer(&mut self, levels: &[usize]) -> (Floorplan, Fit) {
        let mut floorplan = self.given.clone();
        for (block, voltage) in (floorplan.blocks.iter_mut()).zip(self.circuit.voltages(levels)) {
            block.voltage = Some(voltage);
        }
        let fit = place_shifters(self.problem, &mut floorplan);
        let rank = Rank::of(self.problem, &floorplan);
        if rank < self.best.0 {
            self.best = (rank, floorplan.clone());
        }
        (floorplan, fit)
    }
}
