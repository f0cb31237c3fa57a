//! Anneals the die of each block, while the blocks stay at their places as seen from above.

use super::crowding::Crowding;
use super::die_heat::DieHeat;
use super::die_supplies::DieSupplies;
use super::projection::project;
use crate::anneal::{Moves, Random, Verdict, metropolis};
use crate::floorplan::{Floorplan, TimingAnalysis};
use crate::model::{BlockId, Constraints, Method, Problem};
use crate::objective::{POWER, evaluate};
use crate::search::context::{Context, Stage};
use crate::search::gradient::{Crossing, DieLoads};
use crate::search::instance::Instance;
use crate::search::legalisation::starts::likely_outline;

/// The moves for each block at effort 1, and the most in all.
const MOVES: f64 = 3000.0;
const MOST_MOVES: f64 = 4e6;
/// The prices are renewed at each of this many temperatures.
const STEPS: usize = 24;
/// The following are in units of a typical block's share of the cost.
const HOTTEST: f64 = 0.3;
const COLDEST: f64 = 0.003;
const CROWDING_PRICE: f64 = 0.03;
/// The first price of a die that a late signal crosses. It doubles while the signal stays late.
const LATENESS_PRICE: f64 = 0.05;
/// What it costs to leave the die of an earlier result.
const CHANGE_PRICE: f64 = 0.3;
/// A die is filled no further than this, or than the mean and a little.
const MOST_FILL: f64 = 0.89;
const LEEWAY: f64 = 0.004;
/// No weight may buy a place on a die that is full, so its price is multiplied by this.
const OVERFILL_FACTOR: f64 = 1e9;
const ROUNDING: f64 = 1e-9;
/// One move in this many is no swap.
const LONE_MOVE_ODDS: usize = 4;
/// The islands keep their first dies and modes for this share of the steps, so that blocks gather there.
const SETTLING_SHARE: f32 = 0.4;
/// The share of the time for the projection.
const PROJECTION_SHARE: f64 = 0.5;

/// How much an assignment gives up, so that each die can be packed.
#[derive(Clone, Copy, PartialEq)]
pub enum Caution {
    None,
    /// The dies are filled evenly.
    Even,
    /// Besides, only the blocks' needs count, so that each seed gives another assignment.
    Random,
}

/// A stack whose blocks have their dies, but overlap.
pub struct Assigned {
    pub floorplan: Floorplan,
    /// The most islands on each die.
    pub islands: Vec<usize>,
    pub moves: u64,
}

pub fn assign_dies(instance: &Instance, caution: Caution, context: Context) -> Assigned {
    let problem = instance.problem;
    let outline = likely_outline(problem);
    let mut floorplan = project(instance, outline, context.scaled(1.0, PROJECTION_SHARE));
    let random = &mut context.random(Stage::GlobalPlacement, 1);
    let groups = movable_groups(problem, &mut floorplan, random);
    let mut state = Assignment::new(instance, floorplan, groups, caution, random);
    let moves = MOVES * state.groups.len() as f64 * context.budget.effort.sqrt();
    let tries = (moves.min(MOST_MOVES * context.budget.effort) / STEPS as f64).ceil() as u64;
    let mut moves = 0;
    for done in context.remainder().steps(STEPS).take(STEPS) {
        state.reprice(done >= SETTLING_SHARE);
        let temperature = state.unit * HOTTEST * libm::pow(COLDEST / HOTTEST, done.into());
        moves += metropolis(&mut state, temperature as f32, tries, random).priced;
    }
    state.finish(moves)
}

/// Gives each block a first die. Returns the sets of blocks that must share a die, and may choose it.
fn movable_groups(
    problem: &Problem,
    floorplan: &mut Floorplan,
    random: &mut Random,
) -> Vec<Vec<BlockId>> {
    let constraints = &problem.constraints;
    let ids = |blocks: Vec<usize>| Vec::from_iter(blocks.iter().map(|&own| BlockId(own as u32)));
    let mut lists = Vec::from_iter(constraints.abut_rules().map(|rule| ids(rule.blocks)));
    if problem.settings.voltage.method == Method::Islands {
        lists.extend(constraints.same_island.iter().cloned());
    }
    let mut groups = Constraints::joined(&lists);
    let mut is_alone = vec![true; floorplan.blocks.len()];
    (groups.iter().flatten()).for_each(|block| is_alone[block.index()] = false);
    groups.extend(
        (0..is_alone.len())
            .filter(|&own| is_alone[own])
            .map(|own| ids(vec![own])),
    );
    groups.retain(|group| {
        let required = group.iter().find_map(|&block| constraints.die_of(block));
        let earlier = group.iter().find_map(|block| constraints.start.get(block));
        let die = (required.or(earlier.map(|earlier| earlier.die)))
            .unwrap_or_else(|| random.below(problem.dies()));
        // A preferred abutment may join blocks that must lie on different dies.
        for &block in group {
            floorplan.blocks[block.index()].die = constraints.die_of(block).unwrap_or(die);
        }
        required.is_none()
    });
    groups
}

struct Assignment<'a> {
    problem: &'a Problem,
    /// As of the last pricing.
    floorplan: Floorplan,
    groups: Vec<Vec<BlockId>>,
    caution: Caution,
    /// A typical block's share of the cost.
    unit: f64,
    loads: DieLoads,
    crowding: Crowding,
    supplies: Option<DieSupplies<'a>>,
    power_price: f64,
    heat: Option<DieHeat>,
    /// What each signal pays for a die that it crosses.
    lateness_prices: Vec<f64>,
    /// The groups that the last move took, each with the die that it left.
    moved: Vec<(usize, u8)>,
}

impl<'a> Assignment<'a> {
    fn new(
        instance: &'a Instance,
        floorplan: Floorplan,
        groups: Vec<Vec<BlockId>>,
        caution: Caution,
        random: &mut Random,
    ) -> Self {
        let problem = instance.problem;
        let metrics = evaluate(problem, &floorplan);
        let supplies = (instance.supplies.as_ref())
            .filter(|_| problem.settings.voltage.method == Method::Islands);
        let signals = (problem.power.as_ref()).map_or(0, |power| power.signals.len());
        Self {
            problem,
            groups,
            caution,
            unit: problem.settings.weights.wirelength.max(0.1) / floorplan.blocks.len() as f64,
            loads: DieLoads::new(problem, &floorplan, &metrics, &[], 1.0),
            crowding: Crowding::new(problem, &floorplan),
            supplies: supplies.map(|own| DieSupplies::new(own, problem.dies(), random)),
            power_price: 0.0,
            heat: DieHeat::new(problem, &floorplan).filter(|_| caution != Caution::Random),
            lateness_prices: vec![0.0; signals],
            moved: Vec::new(),
            floorplan,
        }
    }

    fn dies(&self) -> Vec<u8> {
        let blocks = 0..self.floorplan.blocks.len();
        blocks.map(|block| self.loads.die_of(block)).collect()
    }

    fn record_dies(&mut self) {
        for (block, placed) in self.floorplan.blocks.iter_mut().enumerate() {
            placed.die = self.loads.die_of(block).into();
        }
    }

    fn reprice(&mut self, moves_islands: bool) {
        self.record_dies();
        let (problem, dies, crossings) = (self.problem, self.dies(), self.late_crossings());
        let metrics = evaluate(problem, &self.floorplan);
        let mean = problem.block_area_per_die() / self.floorplan.die().area();
        let most_fill = match self.caution {
            Caution::None => MOST_FILL.max(mean + LEEWAY),
            _ if problem.settings.stack.via_pitch > 0.0 => (1.0 + mean) / 2.0,
            Caution::Even | Caution::Random => mean + LEEWAY,
        };
        self.loads = DieLoads::new(
            problem,
            &self.floorplan,
            &metrics,
            &crossings,
            most_fill.min(1.0),
        );
        if let Some(supplies) = &mut self.supplies {
            if moves_islands {
                supplies.adapt_to(&dies);
            }
            let powers = (dies.iter().enumerate()).map(|(block, &die)| supplies.power(block, die));
            self.power_price = POWER.price(problem).slope(powers.sum::<f64>().min(1.0));
        }
        if let Some(heat) = &mut self.heat {
            let supplies = self.supplies.as_ref();
            heat.reprice(&dies, |block, die| {
                supplies.map_or(1.0, |own| own.share_drawn(block, die))
            });
        }
    }

    /// Raises the prices of the signals that have no time for one more via, and lists all that have one.
    fn late_crossings(&mut self) -> Vec<Crossing> {
        let (problem, delay) = (self.problem, self.problem.settings.stack.via_delay);
        let Some(power) = problem.power.as_ref().filter(|_| delay > 0.0) else {
            return Vec::new();
        };
        let slacks = TimingAnalysis::new(problem, &self.floorplan)
            .map_or(Vec::new(), |analysis| analysis.signal_slacks(power));
        for (price, slack) in self.lateness_prices.iter_mut().zip(slacks) {
            if slack < delay {
                *price = (*price * 2.0).max(LATENESS_PRICE * self.unit).min(1.0);
            }
        }
        (power.signals.iter().zip(&self.lateness_prices))
            .filter(|&(_, &price)| price > 0.0)
            .map(|(signal, &price)| ([signal.from.index(), signal.to.index()], price))
            .collect()
    }

    fn die_of(&self, group: usize) -> u8 {
        self.loads.die_of(self.groups[group][0].index())
    }

    /// Takes a group to `die`, and returns what that adds to the cost.
    fn shift(&mut self, group: usize, die: u8) -> f64 {
        let (from, mut rise) = (self.die_of(group), 0.0);
        for id in &self.groups[group] {
            let block = id.index();
            let vias = self.loads.estimate(block, die) * f64::from(self.caution == Caution::Random);
            rise += self.loads.shift(block, die) - vias;
            let crowding = self.crowding.shift(block, from, die);
            if self.caution != Caution::Random {
                rise += self.unit * CROWDING_PRICE * f64::from(crowding);
            }
            if let Some(supplies) = &self.supplies {
                rise +=
                    self.power_price * (supplies.power(block, die) - supplies.power(block, from));
            }
            if let Some(heat) = &self.heat {
                rise += heat.cost(block, die) - heat.cost(block, from);
            }
            if let Some(earlier) = self.problem.constraints.start.get(id) {
                let has_left = |die: u8| f64::from(earlier.die != usize::from(die));
                rise += self.unit * CHANGE_PRICE * (has_left(die) - has_left(from));
            }
        }
        rise
    }

    fn finish(mut self, moves: u64) -> Assigned {
        self.record_dies();
        let (dies, mut islands) = (self.dies(), vec![0; self.problem.dies()]);
        if let Some(supplies) = &mut self.supplies {
            supplies.adapt_to(&dies);
            islands = supplies.counts();
            let background = Some(supplies.background_voltage());
            self.floorplan.background_voltage = background;
            (self.floorplan.blocks.iter_mut()).for_each(|block| block.voltage = background);
        }
        Assigned {
            floorplan: self.floorplan,
            islands,
            moves,
        }
    }
}

impl Moves for Assignment<'_> {
    fn try_move(&mut self, random: &mut Random, limit: f32) -> Verdict {
        let [own, other] = [(); 2].map(|()| random.below(self.groups.len()));
        let (from, dies) = (self.die_of(own), self.problem.dies());
        let is_swap = self.die_of(other) != from && random.below(LONE_MOVE_ODDS) > 0;
        let to = match is_swap {
            true => self.die_of(other),
            false => ((usize::from(from) + 1 + random.below(dies - 1)) % dies) as u8,
        };
        let overfill = self.loads.overfill_cost();
        self.moved.push((own, from));
        let mut rise = self.shift(own, to);
        if is_swap {
            self.moved.push((other, to));
            rise += self.shift(other, from);
        }
        // Sums that are updated in place are off by rounding.
        let change = Some(self.loads.overfill_cost() - overfill).filter(|own| own.abs() > ROUNDING);
        rise += OVERFILL_FACTOR * change.unwrap_or(0.0);
        Verdict::accept_if(rise <= f64::from(limit))
    }

    fn commit(&mut self) {
        self.moved.clear();
    }

    fn undo(&mut self) {
        while let Some((group, die)) = self.moved.pop() {
            self.shift(group, die);
        }
    }
}
