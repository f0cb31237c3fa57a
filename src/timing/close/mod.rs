//! Timing closure: final voltages for a finished floorplan, with every shifter at its place.

mod islands;
mod per_block;

use super::shifters::{Fit, make_room, place_shifters, remove_shifters};
use crate::anneal::Budget;
use crate::floorplan::Floorplan;
use crate::model::{Assigner, BlockId, Method, Point, PowerModel, Problem};
use crate::objective::evaluate;

/// Shifters fill at most about this share of the whitespace.
const USABLE_SHARE: f64 = 0.7;

/// What closure may do besides choosing voltages.
#[derive(Clone, Copy, Debug)]
pub struct ClosureOptions {
    /// Whether blocks may slide to make room for shifters.
    pub may_move: bool,
    /// Whether the floorplan's own voltages may stay, if they are the best.
    pub may_keep: bool,
    /// The factor on the default assigner's work.
    pub effort: f64,
    pub seed: u64,
}

impl ClosureOptions {
    /// For the voltages of a result. Another assigner than the default is there to be compared, so
    /// the floorplan's own voltages must not help it.
    pub fn for_result(problem: &Problem, budget: Budget) -> Self {
        Self {
            may_move: true,
            may_keep: problem.settings.voltage.assigner == Assigner::Auto,
            effort: super::effort(problem, budget),
            seed: budget.seed,
        }
    }
}

/// Chooses the voltages anew, and moves no block. `floorplan` may be that of another power model.
pub fn reassign(problem: &Problem, mut floorplan: Floorplan) -> Floorplan {
    if problem.settings.voltage.method != Method::Islands {
        floorplan.islands.clear();
        floorplan
            .blocks
            .iter_mut()
            .for_each(|block| block.island = None);
    }
    for (index, island) in floorplan.islands.iter_mut().enumerate() {
        let group = problem
            .power
            .as_ref()
            .and_then(|power| island.sleeps_with(power));
        let mut members = (0..)
            .map(BlockId)
            .zip(&floorplan.blocks)
            .filter(|(_, block)| block.island == Some(index));
        if !group.is_some_and(|group| members.all(|(id, _)| group.blocks.contains(&id))) {
            island.sleep_group = None;
        }
    }
    close(
        problem,
        floorplan,
        ClosureOptions {
            may_move: false,
            ..ClosureOptions::for_result(problem, Budget::of(problem))
        },
    )
}

/// Chooses the voltages and places the shifters. If no choice is legal, the result is the nearest.
pub fn close(problem: &Problem, floorplan: Floorplan, options: ClosureOptions) -> Floorplan {
    close_with_late(problem, floorplan, options).0
}

/// Besides the result, the cheapest choice that failed but may hold once blocks have moved.
pub fn close_with_late(
    problem: &Problem,
    mut floorplan: Floorplan,
    options: ClosureOptions,
) -> (Floorplan, Option<Floorplan>) {
    let Some(power) = &problem.power else {
        return (floorplan, None);
    };
    let power = &*super::with_via_delays(problem, power, &floorplan);
    let mut candidates = Candidates {
        problem,
        may_move: options.may_move,
        best: None,
        late: None,
    };
    // Shifters of an earlier choice must not hold a free outline open.
    remove_shifters(problem, &mut floorplan);
    match problem.settings.voltage.method {
        Method::PerBlock => per_block::close(&mut candidates, power, floorplan, options),
        Method::Single | Method::Islands => islands::close(&mut candidates, power, &floorplan),
    }
    let best = candidates.best.expect("every method enters a floorplan");
    (best.floorplan, candidates.late.map(|miss| miss.floorplan))
}

/// Floorplans with voltages, of which the best is kept: a legal one if any, and of those the cheapest.
struct Candidates<'a> {
    problem: &'a Problem,
    may_move: bool,
    best: Option<Entry>,
    late: Option<Entry>,
}

#[derive(Clone)]
struct Entry {
    fit: Fit,
    cost: f64,
    floorplan: Floorplan,
}

impl Candidates<'_> {
    /// Places the floorplan's shifters and enters it.
    fn enter(&mut self, mut floorplan: Floorplan) -> Entry {
        let fit = place_shifters(self.problem, &mut floorplan);
        self.judge(floorplan, fit)
    }

    /// Enters a failed entry again with room made for its shifters, if blocks may move.
    fn make_room(&mut self, mut entry: Entry) -> Entry {
        if entry.fit.holds() || !self.may_move {
            return entry;
        }
        let fit = make_room(self.problem, &mut entry.floorplan, entry.fit);
        self.judge(entry.floorplan, fit)
    }

    fn judge(&mut self, floorplan: Floorplan, fit: Fit) -> Entry {
        let cost = evaluate(self.problem, &floorplan).cost;
        let entry = Entry {
            fit,
            cost,
            floorplan,
        };
        if self
            .best
            .as_ref()
            .is_none_or(|best| (fit, cost) < (best.fit, best.cost))
        {
            self.best = Some(entry.clone());
        }
        let may_be_mended = !fit.holds() && has_whitespace_for(self.problem, &entry);
        if may_be_mended && self.late.as_ref().is_none_or(|miss| cost < miss.cost) {
            self.late = Some(entry.clone());
        }
        entry
    }
}

/// Whether the shifters that are missing could find room, once the blocks have moved.
fn has_whitespace_for(problem: &Problem, Entry { fit, floorplan, .. }: &Entry) -> bool {
    let cell = problem.power.as_ref().and_then(|power| power.level_shifter);
    let count = floorplan.level_shifters.len() as f64 + fit.missing as f64;
    let whitespace = problem.dies() as f64 * floorplan.die().area() - problem.design.block_area();
    fit.missing == 0
        || cell.is_some_and(|cell| count * cell.width * cell.height <= USABLE_SHARE * whitespace)
}

/// The direct length of each signal.
pub fn lengths(power: &PowerModel, floorplan: &Floorplan) -> Vec<f64> {
    let centres: Vec<Point> = floorplan
        .blocks
        .iter()
        .map(|block| block.rect.centre())
        .collect();
    (power.signals.iter())
        .map(|signal| centres[signal.from.index()].distance(centres[signal.to.index()]))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::result::check;
    use crate::result::testing::stacked_example;
    use crate::timing::power_bound;

    #[test]
    fn slow_vias_cost_a_stack_its_low_voltages() {
        for method in [Method::Islands, Method::PerBlock] {
            let closed = |via_delay| {
                let (mut problem, floorplan) = stacked_example();
                problem.settings.voltage.method = method;
                problem.settings.stack.via_delay = via_delay;
                let closed = reassign(&problem, floorplan);
                assert_eq!(check(&problem, &closed), []);
                let power = evaluate(&problem, &closed).power.unwrap();
                (closed.voltages(), power_bound(&problem, &closed, power))
            };
            // At 1.5 V the blocks take 60 and the wires 12, which leaves 48 for two vias.
            let (quick, slow) = (closed(0.0), closed(24.0));
            assert!(quick.0.contains(&1.0) && quick.1 < slow.1);
            assert_eq!(slow.0, [1.5]);
        }
    }
}
