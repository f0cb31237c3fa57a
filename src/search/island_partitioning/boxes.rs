//! Islands for a packing that was made without regard to them.

use std::collections::BTreeSet;

use super::{Mode, Supplies};
use crate::model::Rect;

/// Prices a block at a supply that it cannot bear, so that covering it comes before any saving.
const FORBIDDEN: f64 = 1e3;
/// A box grows towards this many of the blocks nearest to it.
const NEIGHBOURS: usize = 16;
/// How many blocks the growth of boxes may look at, and how many boxes the choice among them.
const GROWTH_STEPS: usize = 20_000_000;
const CHOICE_STEPS: usize = 1_000_000;
/// Blocks that overlap by less than this share of their sides only touch.
const ROUNDING: f64 = 1e-9;

/// A rectangle that cuts no block.
struct Enclosure {
    rect: Rect,
    members: Vec<usize>,
    mode: Mode,
    power: f64,
}

/// The background's supply, each island's blocks and mode, and the power that they all draw.
pub struct Boxed {
    pub background: usize,
    pub islands: Vec<(Vec<usize>, Mode)>,
    power: f64,
}

/// The disjoint boxes around blocks that save most. The search is exhaustive for a dozen blocks or
/// so, and beyond that ends after a fixed number of steps.
pub fn best_boxes(rects: &[Rect], supplies: &Supplies) -> Boxed {
    let enclosures = enclosures(rects, supplies);
    let choices = supplies.backgrounds.iter().map(|&background| {
        let plain = |block: usize| supplies.power(block)[background].min(FORBIDDEN);
        let mut offers: Vec<(f64, &Enclosure)> = (enclosures.iter())
            .map(|e| {
                (
                    e.members.iter().map(|&m| plain(m)).sum::<f64>() - e.power,
                    e,
                )
            })
            .filter(|&(saving, _)| saving > ROUNDING)
            .collect();
        offers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut choice = Choice {
            steps: CHOICE_STEPS,
            ..Choice::default()
        };
        choice.extend(&offers, supplies.islands, 0.0);
        let (saving, best) = choice.best;
        Boxed {
            background,
            islands: best.iter().map(|e| (e.members.clone(), e.mode)).collect(),
            power: (0..rects.len()).map(plain).sum::<f64>() - saving,
        }
    });
    choices
        .min_by(|a, b| a.power.total_cmp(&b.power))
        .expect("the chip voltage is always a background")
}

/// Grows boxes from single blocks, a neighbour at a time, for as long as they could save power.
fn enclosures(rects: &[Rect], supplies: &Supplies) -> Vec<Enclosure> {
    let mut found: Vec<Enclosure> = (0..rects.len())
        .filter_map(|block| enclosure(rects[block], vec![block], supplies))
        .collect();
    let mut seen = BTreeSet::new();
    for next in 0..GROWTH_STEPS / (NEIGHBOURS * rects.len()) {
        let Some(Enclosure { rect, members, .. }) = found.get(next) else {
            break;
        };
        let mut wider: Vec<Rect> = (0..rects.len())
            .filter(|block| members.binary_search(block).is_err())
            .map(|block| around(*rect, rects[block]))
            .collect();
        wider.sort_by(|a, b| (a.width + a.height).total_cmp(&(b.width + b.height)));
        for rect in wider.into_iter().take(NEIGHBOURS) {
            let (rect, members) = widen(rect, rects);
            if seen.insert(members.clone()) {
                found.extend(enclosure(rect, members, supplies));
            }
        }
    }
    found
}

/// The least box around `rect` that cuts no block, and the blocks in it.
fn widen(mut rect: Rect, rects: &[Rect]) -> (Rect, Vec<usize>) {
    let mut members = Vec::new();
    loop {
        let met: Vec<usize> = (0..rects.len())
            .filter(|&block| overlap(rect, rects[block]))
            .collect();
        if met.len() <= members.len() {
            return (rect, members);
        }
        rect = met.iter().map(|&block| rects[block]).fold(rect, around);
        members = met;
    }
}

/// `None` if neither this box nor any around it can be run in a way that a background cannot.
fn enclosure(rect: Rect, members: Vec<usize>, supplies: &Supplies) -> Option<Enclosure> {
    let sum = |supply: usize| members.iter().map(|&m| supplies.power(m)[supply]).sum();
    let sums = (0..supplies.voltages.len()).map(|supply| (supply, sum(supply)));
    let bearable: Vec<(usize, f64)> = sums.filter(|(_, sum)| f64::is_finite(*sum)).collect();
    let &(supply, power) = bearable.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    let groups = (members.iter().map(|&m| supplies.groups(m))).reduce(|a, b| a & b)?;
    let (group, awake) = supplies.deepest_sleep(groups);
    (bearable.len() > 1 || group.is_some() || supplies.backgrounds.len() > 1).then_some(Enclosure {
        rect,
        members,
        mode: Mode { supply, group },
        power: power * awake,
    })
}

/// Branch and bound over boxes in the order of their savings.
#[derive(Default)]
struct Choice<'a> {
    taken: Vec<&'a Enclosure>,
    best: (f64, Vec<&'a Enclosure>),
    steps: usize,
}

impl<'a> Choice<'a> {
    fn extend(&mut self, offers: &[(f64, &'a Enclosure)], islands: usize, saved: f64) {
        if saved > self.best.0 {
            self.best = (saved, self.taken.clone());
        }
        for (rank, &(saving, offer)) in offers.iter().enumerate() {
            if islands == 0 || self.steps == 0 || saved + islands as f64 * saving <= self.best.0 {
                return;
            }
            self.steps -= 1;
            if !self.taken.iter().any(|t| overlap(t.rect, offer.rect)) {
                self.taken.push(offer);
                self.extend(&offers[rank + 1..], islands - 1, saved + saving);
                self.taken.pop();
            }
        }
    }
}

fn overlap(a: Rect, b: Rect) -> bool {
    let width = a.right().min(b.right()) - a.x.max(b.x);
    let height = a.top().min(b.top()) - a.y.max(b.y);
    width > ROUNDING * a.width.min(b.width) && height > ROUNDING * a.height.min(b.height)
}

fn around(a: Rect, b: Rect) -> Rect {
    let low = [a.x.min(b.x), a.y.min(b.y)];
    Rect::between(low, [a.right().max(b.right()), a.top().max(b.top())])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Outline;
    use crate::search::instance::Instance;
    use crate::search::pipeline::Engine;
    use crate::search::testing::{random_problem, searched};

    /// The least power, over every way of giving the blocks from `labels.len()` on to islands.
    /// Label 0 is the background.
    fn least_power(rects: &[Rect], supplies: &Supplies, labels: &mut Vec<usize>) -> f64 {
        if labels.len() < rects.len() {
            let last = labels.iter().map(|label| label + 1).fold(1, usize::max);
            let powers = (0..=last.min(supplies.islands)).map(|label| {
                labels.push(label);
                let power = least_power(rects, supplies, labels);
                labels.pop();
                power
            });
            return powers.fold(f64::INFINITY, f64::min);
        }
        let members = |label: usize| {
            (0..rects.len())
                .filter(|&b| labels[b] == label)
                .collect::<Vec<_>>()
        };
        let least = |label: usize, modes: &[Mode]| {
            let power = |&mode: &Mode| {
                members(label)
                    .iter()
                    .map(|&b| supplies.power_in(b, mode))
                    .sum()
            };
            modes.iter().map(power).fold(f64::INFINITY, f64::min)
        };
        let boxes: Vec<(usize, Rect)> = (1..=supplies.islands)
            .filter_map(|label| {
                Some((
                    label,
                    members(label).iter().map(|&b| rects[b]).reduce(around)?,
                ))
            })
            .collect();
        let parts = || {
            labels
                .iter()
                .copied()
                .zip(rects.iter().copied())
                .chain(boxes.clone())
        };
        if boxes
            .iter()
            .any(|&(own, a)| parts().any(|(label, b)| label != own && overlap(a, b)))
        {
            return f64::INFINITY;
        }
        let groups = || (0..supplies.sleep_groups()).map(Some).chain([None]);
        let modes: Vec<Mode> = (0..supplies.voltages.len())
            .flat_map(|supply| groups().map(move |group| Mode { supply, group }))
            .collect();
        let plain: Vec<Mode> = (supplies.backgrounds.iter())
            .map(|&supply| Mode {
                supply,
                group: None,
            })
            .collect();
        least(0, &plain)
            + boxes
                .iter()
                .map(|&(label, _)| least(label, &modes))
                .sum::<f64>()
    }

    #[test]
    fn no_choice_of_islands_draws_less() {
        let mut with_islands = 0;
        for seed in 0..60 {
            let mut problem = random_problem(seed, 1 + seed as usize % 7);
            (problem.settings.outline, problem.settings.search.effort) = (Outline::Free, 1e-4);
            let instance = Instance::new(&problem);
            let Some(supplies) = &instance.supplies else {
                continue;
            };
            let outcome = searched(Engine::OneBStarTree, &problem);
            let rects: Vec<Rect> = outcome.floorplan.blocks.iter().map(|b| b.rect).collect();
            let boxed = best_boxes(&rects, supplies);
            let least = least_power(&rects, supplies, &mut Vec::new());
            assert!(
                outcome.rating.overflow > 0.0 || (boxed.power - least).abs() < 1e-9,
                "seed {seed}"
            );
            with_islands += usize::from(outcome.rating.overflow == 0.0 && boxed.islands.len() > 1);
        }
        assert!(with_islands > 5, "{with_islands}");
    }
}
