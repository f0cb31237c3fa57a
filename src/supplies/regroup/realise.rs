//! From a grouping to a legal floorplan, with every shifter at its place.

use super::grouping::Grouping;
use crate::floorplan::{Floorplan, Island, routes};
use crate::model::Problem;
use crate::result::check;
use crate::timing::place_shifters;

/// After so many rounds, islands that are given up are no longer replaced.
const ROUNDS_WITH_REPLACEMENT: usize = 4;

/// Gives up islands until the shifters fit and the cycle time is met. `None` if that does not do.
pub fn realise(problem: &Problem, given: &Floorplan, grouping: &mut Grouping) -> Option<Floorplan> {
    let model = grouping.scene.block_map.model;
    let count = grouping.islands.len();
    let mut detours = vec![0.0_f64; model.signals.len()];
    for round in 0.. {
        let mut floorplan = laid_out(given, grouping);
        if place_shifters(problem, &mut floorplan).missing == 0 {
            if check(problem, &floorplan).is_empty() {
                return Some(floorplan);
            }
            let centre = |block: usize| floorplan.blocks[block].rect.centre();
            let routes = routes(model, &floorplan).into_iter().zip(&model.signals);
            for (known, (route, signal)) in detours.iter_mut().zip(routes) {
                let direct = centre(signal.from.index()).distance(centre(signal.to.index()));
                *known = known.max(route.length - direct);
            }
            let before = grouping.islands.clone();
            let refilled = count * usize::from(round < ROUNDS_WITH_REPLACEMENT);
            if !grouping.repair(refilled, &detours) || grouping.islands == before {
                break;
            }
        } else if !grouping.give_up_one_of(&shifted_blocks(grouping)) {
            break;
        }
        if !grouping.serves_all() {
            break;
        }
    }
    None
}

/// The blocks at the ends of the signals that need shifters.
fn shifted_blocks(grouping: &Grouping) -> Vec<usize> {
    (grouping.scene.block_map.model.signals.iter())
        .map(|signal| [signal.from.index(), signal.to.index()])
        .filter(|&[from, to]| grouping.supplies[from] < grouping.supplies[to])
        .flatten()
        .collect()
}

fn laid_out(given: &Floorplan, grouping: &Grouping) -> Floorplan {
    let block_map = &grouping.scene.block_map;
    let voltages = &block_map.table.voltages;
    let mut floorplan = given.clone();
    floorplan.background_voltage = Some(voltages[block_map.background]);
    for (block, &supply) in floorplan.blocks.iter_mut().zip(&grouping.supplies) {
        (block.voltage, block.island) = (Some(voltages[supply]), None);
    }
    floorplan.islands.clear();
    for (index, &island) in grouping.islands.iter().enumerate() {
        let candidate = &grouping.scene.candidates[island];
        for &member in &candidate.members {
            floorplan.blocks[member].island = Some(index);
        }
        let group = (candidate.sleep_group).map(|group| &block_map.model.sleep_groups[group]);
        floorplan.islands.push(Island {
            rect: candidate.bounds.rect(),
            voltage: voltages[candidate.supply],
            sleep_group: group.map(|group| group.name.clone()),
            die: 0,
        });
    }
    floorplan
}
