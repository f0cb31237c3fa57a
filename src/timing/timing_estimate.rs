//! What the search can know of voltages and timing before any block is placed.

use super::assign::{Solver, Thoroughness};
use super::assignment::Assignment;
use super::circuit::{Circuit, Task};
use super::narrow::{at_chip_voltage, thin_voltages, tie_groups};
use super::shifter_limit::limit_shifters;
use crate::anneal::Budget;
use crate::model::{Assigner, Background, Level, Method, PowerModel, Problem};

/// The length expected of a signal that matters, as a share of the side of one die's blocks.
const TYPICAL_LENGTH: f64 = 0.25;
/// The share of the whitespace in which shifters are expected to find sites.
const USABLE_WHITESPACE: f64 = 0.5;
/// Keeping one more voltage's blocks together adds about this share to the wirelength.
const WIRE_PER_VOLTAGE: f64 = 0.03;
/// The stretch of the cycle time over which its worth is measured.
const STRETCH: f64 = 1.1;
/// The moves for each block with which an assignment is found, at full effort.
const MOVES: f64 = 1500.0;

pub struct TimingEstimate {
    /// Every level that the search may use. In a stack, its signals include typical via delays.
    pub circuit: Circuit,
    /// A good assignment for signals of typical length.
    pub levels: Vec<usize>,
    /// The share of power that one more share of the cycle time saves.
    pub elasticity: f64,
    /// About how many shifters will fit, and the cost of one that keeps them to that number.
    pub capacity: u64,
    pub shifter_cost: f64,
    /// The power model by which islands are chosen. See [`guide`].
    pub guide: PowerModel,
}

impl TimingEstimate {
    /// `None` if the blocks' voltages are a matter for islands alone.
    pub fn new(problem: &Problem, budget: Budget) -> Option<Self> {
        let given = problem.power.as_ref().filter(|_| super::applies(problem))?;
        let power = &with_typical_vias(problem, given.clone());
        let settings = &problem.settings;
        let lengths =
            vec![TYPICAL_LENGTH * problem.block_area_per_die().sqrt(); power.signals.len()];
        let narrowed = match settings.voltage.method {
            Method::PerBlock => tie_groups(
                power.clone(),
                &problem.constraints.island_groups(),
                &lengths,
            ),
            Method::Single => at_chip_voltage(power.clone()),
            Method::Islands => {
                let most = settings.voltage.islands
                    + usize::from(settings.voltage.background == Background::Free);
                let worth = WIRE_PER_VOLTAGE * settings.weights.wirelength
                    / settings.weights.power.max(1e-3);
                thin_voltages(power.clone(), most, worth, &lengths)
            }
        };
        let circuit = Circuit::new(&narrowed);
        let mut task = Task::new(&circuit, lengths.iter().copied());
        let mut solver = Solver::new(Assigner::Auto, budget.seed);
        let effort = super::effort(problem, budget).min(1.0);
        let touch = Thoroughness::Local((MOVES * effort).ceil() as usize);
        let thoroughness = match settings.voltage.method {
            Method::Islands => Thoroughness::Full(effort / 2.0),
            _ => touch,
        };
        let levels = solver
            .solve(&task, &circuit.fastest(), thoroughness)
            .levels()
            .to_vec();
        let capacity = expected_capacity(problem, power);
        let levels = limit_shifters(&mut solver, &mut task, levels, capacity, touch);
        let relaxed = Task {
            limit: task.limit * STRETCH,
            ..task.clone()
        };
        let gain = task.cost(&levels) / solver.solve(&relaxed, &levels, touch).cost();
        let (shifter_cost, voltages) = (task.shifter_cost, circuit.voltages(&levels));

        let circuit = match settings.voltage.method {
            Method::PerBlock => circuit,
            _ => Circuit::new(power),
        };
        let levels: Vec<usize> = (voltages.iter().enumerate())
            .filter_map(|(block, &voltage)| circuit.level_at(block, voltage))
            .collect();
        let task = Task {
            shifter_cost,
            ..Task::new(&circuit, lengths)
        };
        let guide = match settings.voltage.method {
            Method::Islands => guide(given, &Assignment::new(&task, levels.clone())),
            _ => given.clone(),
        };
        Some(Self {
            elasticity: if gain.is_finite() {
                libm::log(gain.max(1.0)) / libm::log(STRETCH)
            } else {
                0.0
            },
            circuit,
            levels,
            capacity,
            shifter_cost,
            guide,
        })
    }
}

/// A signal is expected to cross the same share of the stack as of a die's side, unless the dies of
/// both its ends are given.
fn with_typical_vias(problem: &Problem, mut power: PowerModel) -> PowerModel {
    let typical = TYPICAL_LENGTH * (problem.dies() - 1) as f64;
    for signal in &mut power.signals {
        let dies = (problem.certain_die(signal.from)).zip(problem.certain_die(signal.to));
        let crossed = dies.map_or(typical, |(from, to)| from.abs_diff(to) as f64);
        signal.delay += problem.settings.stack.via_delay * crossed;
    }
    power
}

fn expected_capacity(problem: &Problem, power: &PowerModel) -> u64 {
    let (Some(outline), Some(cell)) = (problem.fixed_outline(), power.level_shifter) else {
        return u64::MAX;
    };
    let whitespace =
        problem.dies() as f64 * outline.width * outline.height - problem.design.block_area();
    (USABLE_WHITESPACE * whitespace / (cell.width * cell.height)) as u64
}

/// The island search sees one block at a time. So each level is priced by what it would add to
/// `reference` if that block alone took it, shifters included, and is left out if it would be late.
fn guide(power: &PowerModel, reference: &Assignment) -> PowerModel {
    let limit = reference.task.limit.max(reference.critical_delay());
    let mut guide = power.clone();
    for (block, levels) in guide.levels.iter_mut().enumerate() {
        let own = levels[reference.levels()[block]];
        let priced = |(index, level): (usize, &Level)| {
            // A shifter's delay can be made up for elsewhere, so only a slower level counts as late.
            let is_late =
                level.delay > own.delay && reference.longest_through((block, index)) > limit;
            let added = reference
                .price((block, index))
                .max(if is_late { own.power } else { 0.0 });
            (!is_late || level.voltage == power.chip_voltage).then_some(Level {
                power: own.power + added,
                ..*level
            })
        };
        *levels = levels.iter().enumerate().filter_map(priced).collect();
    }
    guide
}
