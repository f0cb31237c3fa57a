//! Closure where each block has a voltage of its own: assign, place, and assign again with the
//! detours that were found.

use super::{Candidates, ClosureOptions, lengths};
use crate::floorplan::{Floorplan, TimingAnalysis};
use crate::model::{PowerModel, Problem};
use crate::objective::evaluate;
use crate::timing::assign::{Solver, Thoroughness};
use crate::timing::circuit::{Circuit, Task};
use crate::timing::narrow::tie_groups;
use crate::timing::shifter_limit::limit_shifters;
use crate::timing::shifters::capacity;

const ROUNDS: usize = 12;
/// From this round on, the limit also shrinks by what was missed, so that the rounds converge.
const PATIENCE: usize = 4;
/// The moves for each block with which an assignment is adjusted.
const ADJUSTMENT: f64 = 2000.0;
/// Pricing every level by the plain evaluator takes quadratic time, so it has a limit.
const MOST_LEVELS_PRICED: usize = 1500;

pub(super) fn close(
    candidates: &mut Candidates,
    power: &PowerModel,
    mut floorplan: Floorplan,
    options: ClosureOptions,
) {
    let problem = candidates.problem;
    floorplan.islands.clear();
    floorplan.background_voltage = Some(power.chip_voltage);
    floorplan
        .blocks
        .iter_mut()
        .for_each(|block| block.island = None);
    let lengths = lengths(power, &floorplan);
    let circuit = Circuit::new(&tie_groups(
        power.clone(),
        &problem.constraints.island_groups(),
        &lengths,
    ));
    let plain = circuit.at_chip_voltage();
    let start: Vec<usize> = (floorplan.blocks.iter().enumerate())
        .map(|(index, block)| {
            block
                .voltage
                .and_then(|voltage| circuit.level_at(index, voltage))
                .unwrap_or(plain[index])
        })
        .collect();
    let mut closure = Closure {
        floorplan: &floorplan,
        solver: Solver::new(problem.settings.voltage.assigner, options.seed),
        thoroughness: Thoroughness::Local((ADJUSTMENT * options.effort.min(1.0)).ceil() as usize),
    };
    candidates.enter(closure.powered(&circuit, &plain));
    if options.may_keep {
        candidates.enter(closure.powered(&circuit, &start));
    }

    let task = Task::new(&circuit, lengths);
    let ideal = closure
        .solver
        .solve(&task, &start, Thoroughness::Full(options.effort))
        .levels()
        .to_vec();
    let room = capacity(problem, &floorplan);
    if circuit.rising_bits(&ideal) > room {
        // A free outline can grow, and in a fixed one blocks may slide.
        closure.converge(candidates, task.clone(), ideal.clone(), u64::MAX);
    }
    closure.converge(candidates, task.clone(), ideal, room);

    if let Some(task) = with_other_terms(problem, &task, &closure.powered(&circuit, &start)) {
        let levels = closure
            .solver
            .solve(&task, &start, closure.thoroughness)
            .levels()
            .to_vec();
        closure.converge(candidates, task, levels, room);
    }
}

struct Closure<'a> {
    floorplan: &'a Floorplan,
    solver: Solver,
    thoroughness: Thoroughness,
}

impl Closure<'_> {
    fn powered(&self, circuit: &Circuit, levels: &[usize]) -> Floorplan {
        let mut floorplan = self.floorplan.clone();
        for (block, voltage) in floorplan.blocks.iter_mut().zip(circuit.voltages(levels)) {
            block.voltage = Some(voltage);
        }
        floorplan
    }

    /// Lets `levels` give way until they need at most `room` shifters and are in time with them.
    fn converge(
        &mut self,
        candidates: &mut Candidates,
        mut task: Task,
        mut levels: Vec<usize>,
        mut room: u64,
    ) {
        let (circuit, problem) = (task.circuit, candidates.problem);
        for round in 0..ROUNDS {
            levels = limit_shifters(&mut self.solver, &mut task, levels, room, self.thoroughness);
            let entry = candidates.enter(self.powered(circuit, &levels));
            if entry.fit.holds() {
                return;
            }
            if round == 0 {
                candidates.make_room(entry.clone());
            }
            // The room is that of all dies together, and one of them may fill up first.
            let placed = circuit.rising_bits(&levels) - entry.fit.missing;
            if problem.is_stacked() && entry.fit.missing > 0 && placed < room {
                room = placed;
                continue;
            }
            let analysis = TimingAnalysis::new(problem, &entry.floorplan);
            let Some(analysis) = analysis.filter(|_| entry.fit.missing == 0) else {
                return;
            };
            for ((delays, route), &delay) in task
                .delays
                .iter_mut()
                .zip(&analysis.routes)
                .zip(&analysis.signal_delays)
            {
                if route.by_way_of.is_some() {
                    delays[1] = delays[1].max(delay);
                }
            }
            if round >= PATIENCE {
                task.limit -= entry.fit.lateness;
            }
            let next = self
                .solver
                .solve(&task, &levels, self.thoroughness)
                .levels()
                .to_vec();
            if next == levels {
                return;
            }
            levels = next;
        }
    }
}

/// The task with each level also charged for what it alone would add to the cost's other terms, if
/// any of them depends on the voltages.
fn with_other_terms<'a>(
    problem: &Problem,
    task: &Task<'a>,
    floorplan: &Floorplan,
) -> Option<Task<'a>> {
    let weights = &problem.settings.weights;
    let metrics = evaluate(problem, floorplan);
    let has_terms = weights.power_network > 0.0 || metrics.extra_cost.is_some();
    if !has_terms || task.costs.iter().map(Vec::len).sum::<usize>() > MOST_LEVELS_PRICED {
        return None;
    }
    let terms = |floorplan: &Floorplan| {
        let metrics = evaluate(problem, floorplan);
        let network = metrics.power_network_hpwl.map_or(0.0, libm::log);
        weights.power_network * network + metrics.extra_cost.unwrap_or(0.0)
    };
    let (base, exchange) = (terms(floorplan), metrics.power? / weights.power.max(1e-3));
    let (mut task, mut trial) = (task.clone(), floorplan.clone());
    for (block, costs) in task.costs.iter_mut().enumerate() {
        for (cost, level) in costs.iter_mut().zip(&task.circuit.levels[block]) {
            trial.blocks[block].voltage = Some(level.voltage);
            *cost += exchange * (terms(&trial) - base);
        }
        trial.blocks[block].voltage = floorplan.blocks[block].voltage;
    }
    Some(task)
}
