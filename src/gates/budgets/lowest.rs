//! The lowest voltage of each block. The assignment sees few paths: those that were late under its
//! earlier choices. So the whole graph is timed only once for each round.

use super::assignment::Assignment;
use super::design::{Design, ROUNDING, sum};
use super::ladder::Rung;
use super::slack;
use crate::gates::timing::{Delay, Step};

/// After these, a block may only rise, so that the rounds end.
const FREE_ROUNDS: usize = 10;
const MOST_ROUNDS: usize = 40;
const MOST_EXACT_ROUNDS: usize = 5;
const PATHS_IN_A_ROUND: usize = 1000;
/// The share of each wire allowance that must be left once slews and loads are exact.
const FIRM_SHARE: f64 = 0.75;

/// The voltages that blocks may use, and a plan that is sure to meet the clock with them.
pub struct Reference {
    /// Each block's lowest rung.
    pub lowest: Vec<usize>,
    /// Each stage's worst delay on all the rungs from there up.
    pub delays: Vec<Delay>,
    /// What each crossing is sure to get.
    pub budgets: Vec<f64>,
    /// What each crossing needs for its shifter and all its wire allowance.
    pub needs: Vec<f64>,
}

/// Each block's corners from its lowest rung up.
pub fn allowed_corners(rungs: &[Rung], lowest: &[usize]) -> Vec<Vec<usize>> {
    let corners = |(block, &lowest): (usize, &usize)| {
        let mut corners = Vec::from_iter(rungs[lowest..].iter().map(|rung| rung.corners[block]));
        corners.dedup();
        corners
    };
    lowest.iter().enumerate().map(corners).collect()
}

/// The last of `rungs` must meet the clock without wires.
pub fn choose(
    design: &Design,
    rungs: &[Rung],
    allowances: &[f64],
    shifter_power: f64,
) -> Reference {
    let mut assignment = Assignment::new(design, rungs, shifter_power);
    let (ceiling, top) = (assignment.ceiling(), &rungs[rungs.len() - 1]);
    let shifters = assignment.shifters(&ceiling);
    let (mut budgets, needs) = (shifters.clone(), sum(&shifters, allowances));
    slack::share(design, &top.delays, &mut budgets, &needs);
    // Where even the ceiling leaves less than the allowance, lower voltages need not leave more.
    let wires = Vec::from_iter(
        budgets
            .iter()
            .zip(&shifters)
            .map(|(all, shifter)| all - shifter),
    );
    let firm_wires = Vec::from_iter(wires.iter().map(|wire| FIRM_SHARE * wire));
    let late_paths = |delays: &[Delay], budgets: &[f64]| {
        let limit = design.clocks.cycle + ROUNDING;
        (design.analyse(delays, budgets)).late_paths(design.blocks, limit, PATHS_IN_A_ROUND)
    };

    let (mut choice, mut floor) = (vec![0; design.blocks], vec![0; design.blocks]);
    let mut exact_rounds = 0;
    for round in 0..MOST_ROUNDS {
        if choice == ceiling || exact_rounds == MOST_EXACT_ROUNDS {
            break;
        }
        let (estimates, shifters) = (mixed(design, rungs, &choice), assignment.shifters(&choice));
        let late = late_paths(&estimates, &sum(&shifters, &wires));
        for path in &late {
            assignment.require(path, &wires, 0.0, &choice);
        }
        if round >= FREE_ROUNDS || exact_rounds > 0 || late.is_empty() {
            floor.clone_from(&choice);
        }
        if late.is_empty() {
            let (_, delays) = design.calculate(&allowed_corners(rungs, &choice));
            let budgets = sum(&shifters, &firm_wires);
            let late = late_paths(&delays, &budgets);
            if late.is_empty() {
                return Reference {
                    lowest: choice,
                    delays,
                    budgets,
                    needs: sum(&shifters, allowances),
                };
            }
            for path in &late {
                let surpluses = path
                    .iter()
                    .map(|step| step.delay(&delays) - step.delay(&estimates));
                if !assignment.require(path, &wires, surpluses.sum(), &choice) {
                    raise_surroundings(design, path, &mut floor, rungs.len() - 1);
                }
            }
            exact_rounds += 1;
        }
        choice = assignment.solve(&choice, &floor);
    }
    Reference {
        lowest: ceiling,
        delays: top.delays.clone(),
        budgets,
        needs,
    }
}

/// Each stage's delay on its block's rung, with the slews and loads that it has when all are there.
fn mixed(design: &Design, rungs: &[Rung], choice: &[usize]) -> Vec<Delay> {
    let stages = design.graph.stages.iter().enumerate();
    let rung = |block: u32| choice.get(block as usize).copied().unwrap_or(0);
    (stages.map(|(index, stage)| rungs[rung(stage.block)].delays[index])).collect()
}

/// A path that is late at the ceiling is slowed by the slews and loads of the blocks next to it.
fn raise_surroundings(design: &Design, path: &[Step], floor: &mut [usize], top: usize) {
    let mut blocks = Vec::from_iter(
        path.iter()
            .map(|step| design.graph.stages[step.stage].block),
    );
    blocks.dedup();
    let crossings = design.graph.crossings.iter().map(|own| [own.from, own.to]);
    let beside = crossings.filter(|ends| ends.iter().any(|end| blocks.contains(end)));
    for block in beside.flatten().chain(blocks.iter().copied()) {
        if let Some(floor) = floor.get_mut(block as usize) {
            *floor = top;
        }
    }
}
