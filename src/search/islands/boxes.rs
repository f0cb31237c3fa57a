//! Islands for a packing that was made without regard to them.

use std::collections::BTreeSet;

use super::{Mode, Supplies};
use crate::model::Rect;

/// Prices a block at a supply that it cannot bear, so that covering it comes before any saving.
const HOMELESS: f64 = 1e3;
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
    pub power: f64,
}

/// The disjoint boxes around blocks that save most. The search is exhaustive for a dozen blocks or
/// so, and beyond that ends after a fixed number of steps.
pub fn best_boxes(rects: &[Rect], supplies: &Supplies) -> Boxed {
    let enclosures = enclosures(rects, supplies);
    let choices = supplies.backgrounds.iter().map(|&background| {
        let plain = |block: usize| supplies.power(block)[background].min(HOMELESS);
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
    let groups = (members.iter()).fold(u64::MAX, |common, &m| common & supplies.groups(m));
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
