//! Closure where the islands are given: only the voltage of each, and of the background, is open.

use std::iter::successors;

use super::{Candidates, lengths};
use crate::floorplan::{Floorplan, Island};
use crate::model::{Background, Method, PowerModel, Problem};
use crate::timing::assignment::Assignment;
use crate::timing::circuit::{Circuit, Task};
use crate::timing::shifters::capacity;

/// Up to this many combinations all are rated; beyond it, those met on the way downhill.
const MOST_COMBINATIONS: usize = 4096;
/// The best rated combinations for each of which shifters are placed, and for which room is made.
const MOST_ENTRIES: usize = 24;
const MOST_MENDED: usize = 2;

/// A voltage for each island, and last for the background.
type Supplies = Vec<f64>;

/// The shifters without room, the lateness without detours, and the power.
type Rating = (u64, f64, f64);

pub(super) fn close(candidates: &mut Candidates, power: &PowerModel, floorplan: &Floorplan) {
    let problem = candidates.problem;
    let circuit = Circuit::new(power);
    let mut task = Task::new(&circuit, lengths(power, floorplan));
    for (block, costs) in task.costs.iter_mut().enumerate() {
        let awake = floorplan.awake_share(power, block);
        costs.iter_mut().for_each(|cost| *cost *= awake);
    }
    let firsts = floorplan.first_rectangles(problem);
    let regions: Vec<usize> = floorplan
        .blocks
        .iter()
        .map(|block| {
            block
                .island
                .map_or(floorplan.islands.len(), |island| firsts[island])
        })
        .collect();
    let room = problem
        .fixed_outline()
        .map_or(u64::MAX, |_| capacity(problem, floorplan));
    let rate = |supplies: &Supplies| {
        let levels: Vec<usize> = (regions.iter().enumerate())
            .map(|(block, &region)| circuit.level_at(block, supplies[region]).unwrap_or(0))
            .collect();
        let missing = circuit.rising_bits(&levels).saturating_sub(room);
        let assignment = Assignment::new(&task, levels);
        (missing, assignment.lateness(), assignment.cost())
    };

    let choices = choices(problem, &circuit, &regions, floorplan.islands.len());
    let nearest_to_chip = |choices: &Vec<f64>| match choices.contains(&power.chip_voltage) {
        true => power.chip_voltage,
        false => choices[choices.len() - 1],
    };
    let plain: Supplies = choices.iter().map(nearest_to_chip).collect();
    let voltages = floorplan
        .islands
        .iter()
        .map(|island| island.voltage)
        .chain(floorplan.background_voltage);
    let mut given = plain.clone();
    for ((supply, voltage), choices) in given.iter_mut().zip(voltages).zip(&choices) {
        if choices.contains(&voltage) {
            *supply = voltage;
        }
    }
    let count = choices.iter().fold(1_usize, |count, choices| {
        count.saturating_mul(choices.len())
    });
    let mut rated: Vec<(Rating, Supplies)> = match count <= MOST_COMBINATIONS {
        true => combinations(&choices)
            .into_iter()
            .map(|supplies| (rate(&supplies), supplies))
            .collect(),
        false => [&given, &plain]
            .into_iter()
            .flat_map(|start| downhill(start, &choices, &rate))
            .collect(),
    };
    rated.sort_by(|(a, _), (b, _)| {
        a.0.cmp(&b.0)
            .then(a.1.total_cmp(&b.1))
            .then(a.2.total_cmp(&b.2))
    });
    rated.dedup();

    let entry = candidates.enter(powered(problem, floorplan, &given));
    candidates.make_room(entry);
    candidates.enter(powered(problem, floorplan, &plain));
    // If all the best fail, ever longer strides lead to some that save less.
    let next = |&rank: &usize| Some(rank + 1 + rank.saturating_sub(MOST_ENTRIES) / 4);
    for rank in successors(Some(0), next).take_while(|&rank| rank < rated.len()) {
        let supplies = &rated[rank].1;
        let mut entry = candidates.enter(powered(problem, floorplan, supplies));
        if rank < MOST_MENDED && *supplies != given {
            entry = candidates.make_room(entry);
        }
        if entry.fit.holds() {
            return;
        }
    }
}

/// For each region, the voltages that all its blocks allow, rising. If there is none, the chip voltage
/// stands in, and the checker names the blocks that lack it.
fn choices(
    problem: &Problem,
    circuit: &Circuit,
    regions: &[usize],
    islands: usize,
) -> Vec<Vec<f64>> {
    let mut common: Vec<Option<Vec<f64>>> = vec![None; islands + 1];
    let voltage = &problem.settings.voltage;
    if voltage.method == Method::Single || voltage.background == Background::Chip {
        common[islands] = Some(vec![circuit.chip_voltage]);
    }
    for (block, &region) in regions.iter().enumerate() {
        let own = || {
            circuit.levels[block]
                .iter()
                .map(|level| level.voltage)
                .collect()
        };
        let voltages = common[region].get_or_insert_with(own);
        voltages.retain(|&voltage| circuit.level_at(block, voltage).is_some());
    }
    common
        .into_iter()
        .map(|voltages| {
            voltages
                .filter(|voltages| !voltages.is_empty())
                .unwrap_or(vec![circuit.chip_voltage])
        })
        .collect()
}

fn combinations(choices: &[Vec<f64>]) -> Vec<Supplies> {
    choices.iter().fold(vec![Vec::new()], |starts, voltages| {
        (starts.iter())
            .flat_map(|start| {
                voltages
                    .iter()
                    .map(move |&voltage| [&start[..], &[voltage]].concat())
            })
            .collect()
    })
}

/// All that is seen while changing one region at a time for the better.
fn downhill(
    start: &Supplies,
    choices: &[Vec<f64>],
    rate: &impl Fn(&Supplies) -> Rating,
) -> Vec<(Rating, Supplies)> {
    let mut best = (rate(start), start.clone());
    let mut seen = vec![best.clone()];
    loop {
        let before = best.0;
        for (region, voltages) in choices.iter().enumerate() {
            for &voltage in voltages {
                let mut supplies = best.1.clone();
                supplies[region] = voltage;
                let rating = rate(&supplies);
                if rating < best.0 {
                    best = (rating, supplies.clone());
                }
                seen.push((rating, supplies));
            }
        }
        if best.0 == before {
            return seen;
        }
    }
}

/// The floorplan at `supplies`, without the islands that then serve no purpose.
fn powered(problem: &Problem, floorplan: &Floorplan, supplies: &[f64]) -> Floorplan {
    let mut powered = floorplan.clone();
    let background = supplies[floorplan.islands.len()];
    let firsts = floorplan.first_rectangles(problem).into_iter();
    let supplies: &[f64] = &Vec::from_iter(firsts.map(|first| supplies[first]));
    let required: Vec<Option<usize>> = (problem.constraints.same_island.iter().flatten())
        .map(|block| floorplan.blocks[block.index()].island)
        .collect();
    powered.background_voltage = Some(background);
    powered.islands.clear();
    let mut renumbered = Vec::new();
    for (index, (island, &voltage)) in floorplan.islands.iter().zip(supplies).enumerate() {
        let is_kept = voltage != background
            || island.sleep_group.is_some()
            || required.contains(&Some(index));
        renumbered.push(is_kept.then_some(powered.islands.len()));
        if is_kept {
            powered.islands.push(Island {
                voltage,
                ..island.clone()
            });
        }
    }
    for block in &mut powered.blocks {
        block.voltage = Some(block.island.map_or(background, |island| supplies[island]));
        block.island = block.island.and_then(|island| renumbered[island]);
    }
    powered
}
