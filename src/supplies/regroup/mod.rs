//! Few rectangular islands on a finished floorplan. No block moves, and no block's voltage falls.

mod block_map;
mod candidates;
mod grouping;
mod realise;
mod slicing;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use self::block_map::BlockMap;
use self::grouping::{Grouping, Scene};
use super::limit::restricted;
use crate::floorplan::Floorplan;
use crate::model::limits::MAX_REGROUPED_ISLANDS;
use crate::model::{Background, Method, PowerModel, Problem};
use crate::objective::evaluate;

/// The programme prices each island alone, so it cannot know whether a signal's other end is in the
/// background. It runs once for each of these shares of the shifters that would then be needed.
const SHIFTER_SHARES: [f64; 3] = [1.0, 0.5, 0.0];
const MOST_BACKGROUNDS: usize = 5;
/// Powers that differ by less than this share are the same.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// The least power with at most so many islands.
    Islands(usize),
    /// The fewest islands that draw at most so much.
    Power(f64),
}

impl Goal {
    pub fn is_met(self, islands: usize, power: f64) -> bool {
        match self {
            Self::Islands(most) => islands <= most,
            Self::Power(most) => power <= most * (1.0 + ROUNDING),
        }
    }
}

pub struct Regrouped {
    /// The given problem, under the `islands` method.
    pub problem: Problem,
    /// Legal, and as near to the goal as was found.
    pub floorplan: Floorplan,
    /// Islands and power, for each count that lowers the power.
    pub curve: Vec<(usize, f64)>,
    /// Whether the slicing programme ran without coarsening.
    pub is_exact: bool,
}

/// A grouping in brief.
#[derive(Clone)]
struct Point {
    scene: usize,
    islands: Vec<usize>,
    power: f64,
    /// Once its shifters have been placed and it has been checked.
    floorplan: Option<Floorplan>,
}

/// `floorplan` must be legal. `None` without a power model, or if no grouping is legal.
pub fn regroup(problem: &Problem, floorplan: &Floorplan, goal: Goal) -> Option<Regrouped> {
    let limited = (problem.settings.supplies.most)
        .and_then(|_| restricted(problem, &floorplan.voltages()))
        .filter(|limited| {
            let chip = |problem: &Problem| problem.power.as_ref().map(|model| model.chip_voltage);
            chip(limited) == chip(problem)
        });
    let model = limited.as_ref().unwrap_or(problem).power.as_ref()?;
    let mut target = problem.clone();
    target.settings.voltage.method = Method::Islands;
    target.settings.voltage.islands = MAX_REGROUPED_ISLANDS;
    target.settings.supplies.min_region = None;
    target.settings.supplies.most = limited.as_ref().and(problem.settings.supplies.most);

    let (mut scenes, mut points, mut is_exact) = (Vec::new(), Vec::new(), true);
    for background in backgrounds(problem, model, floorplan) {
        let block_map = BlockMap::new(problem, model, floorplan, background);
        let (candidates, is_complete) = candidates::candidates(&block_map, floorplan);
        let scene = Scene::new(block_map, candidates);
        is_exact &= is_complete & trace(&scene, scenes.len(), floorplan, &mut points);
        scenes.push(scene);
    }

    // Placing shifters is slow and can cost islands, so it waits until a point is chosen.
    loop {
        points.sort_by(|a, b| {
            (a.islands.len().cmp(&b.islands.len())).then(a.power.total_cmp(&b.power))
        });
        let front = front(&points);
        let meets = |&&i: &&usize| goal.is_met(points[i].islands.len(), points[i].power);
        let chosen = *match goal {
            Goal::Islands(_) => front.iter().rfind(meets).or(front.first()),
            Goal::Power(_) => front.iter().find(meets).or(front.last()),
        }?;
        let point = &mut points[chosen];
        if let Some(floorplan) = point.floorplan.take() {
            target.settings.voltage.islands = match goal {
                Goal::Islands(most) => most.max(floorplan.islands.len()),
                Goal::Power(_) => floorplan.islands.len(),
            };
            let brief = |&i: &usize| (points[i].islands.len(), points[i].power);
            return Some(Regrouped {
                problem: target,
                floorplan,
                curve: front.iter().map(brief).collect(),
                is_exact,
            });
        }
        let mut grouping = Grouping::of(&scenes[point.scene], &point.islands);
        match realise::realise(&target, floorplan, &mut grouping) {
            Some(legal) => {
                point.power = evaluate(&target, &legal).power?;
                (point.islands, point.floorplan) = (grouping.islands, Some(legal));
            }
            None => drop(points.remove(chosen)),
        }
    }
}

/// The chip voltage and, if the background is free, the floorplan's own and its commonest voltages.
fn backgrounds(problem: &Problem, model: &PowerModel, floorplan: &Floorplan) -> Vec<f64> {
    let mut backgrounds = vec![model.chip_voltage];
    if problem.settings.voltage.background == Background::Free {
        let users = |voltage| {
            floorplan
                .blocks
                .iter()
                .filter(move |block| block.voltage == Some(voltage))
        };
        let mut voltages = floorplan.voltages();
        voltages.sort_by_cached_key(|&voltage| Reverse(users(voltage).count()));
        for voltage in floorplan.background_voltage.into_iter().chain(voltages) {
            let is_known = model
                .levels
                .iter()
                .flatten()
                .any(|level| level.voltage == voltage);
            if is_known && backgrounds.len() < MOST_BACKGROUNDS && !backgrounds.contains(&voltage) {
                backgrounds.push(voltage);
            }
        }
    }
    backgrounds
}

/// Adds the best grouping found for each count. Returns whether every cut was tried.
fn trace(scene: &Scene, index: usize, floorplan: &Floorplan, points: &mut Vec<Point>) -> bool {
    let Scene {
        block_map,
        candidates,
        ..
    } = scene;
    let mut best = Grouping::of(scene, &[]);
    let charge = |candidate| scene.shifting(candidate, &best.supplies);
    let charges: Vec<f64> = (0..candidates.len()).map(charge).collect();
    let has_shifters = charges.iter().any(|&charge| charge != 0.0);
    let packings: Vec<_> = SHIFTER_SHARES[..if has_shifters { 3 } else { 1 }]
        .iter()
        .map(|share| {
            let values =
                (candidates.iter().zip(&charges)).map(|(c, charge)| c.saving - share * charge);
            slicing::pack(
                candidates,
                &values.collect::<Vec<_>>(),
                block_map.clearance,
                MAX_REGROUPED_ISLANDS,
            )
        })
        .collect();
    let given = given_islands(scene, floorplan);
    let longest =
        (packings.iter().map(|packing| packing.by_count.len())).fold(given.len(), usize::max);

    let no_detours = vec![0.0; block_map.model.signals.len()];
    for count in 0..=MAX_REGROUPED_ISLANDS {
        let before = best.power;
        let packed = (packings.iter()).filter_map(|p| p.by_count.get(count.checked_sub(1)?));
        let starts = packed.chain((given.len() == count).then_some(&given));
        let starts = starts.map(|islands| Grouping::of(scene, islands));
        let mut is_found = false;
        for mut grouping in [best.clone()].into_iter().chain(starts) {
            let is_first = count == 0;
            if grouping.repair(count, &no_detours) && (is_first || grouping.power < best.power) {
                (best, is_found) = (grouping, true);
            }
        }
        if is_found && best.serves_all() {
            points.push(Point {
                scene: index,
                islands: best.islands.clone(),
                power: best.power,
                floorplan: None,
            });
        }
        if count > longest && best.power >= before {
            break;
        }
    }
    packings.iter().all(|packing| packing.is_exact)
}

/// The candidates that are the floorplan's own islands.
fn given_islands(scene: &Scene, floorplan: &Floorplan) -> Vec<usize> {
    let mut members = vec![Vec::new(); floorplan.islands.len()];
    for (block, placed) in floorplan.blocks.iter().enumerate() {
        if let Some(own) = placed.island.and_then(|island| members.get_mut(island)) {
            own.push(block);
        }
    }
    let find = |members: &Vec<usize>| scene.candidates.iter().position(|c| c.members == *members);
    members.iter().filter_map(find).collect()
}

/// The sorted points that draw less than all before them.
fn front(points: &[Point]) -> Vec<usize> {
    let mut least = f64::INFINITY;
    let is_lower = |&index: &usize| {
        let is_lower = points[index].power < least * (1.0 - ROUNDING);
        least = least.min(points[index].power);
        is_lower
    };
    (0..points.len()).filter(is_lower).collect()
}
