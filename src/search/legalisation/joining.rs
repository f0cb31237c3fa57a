//! Joining a floorplan's rectangles into no more islands than are allowed.

use super::islands::{Planner, SLACK, members};
use crate::floorplan::Floorplan;
use crate::model::{Problem, Rect};
use crate::objective::evaluate;
use crate::search::island_partitioning::Mode;

/// Two rectangles are joined only along this share of their shortest side, or more.
const LEAST_SHARED: f64 = 0.1;

/// Joins neighbours, at a common voltage, or gives up an island: each time whichever loses least power.
/// No block moves.
pub fn join_rectangles(problem: &Problem, floorplan: &mut Floorplan) {
    let Some(planner) = Planner::new(problem) else {
        return;
    };
    let joiner = Joiner { problem, planner };
    while floorplan.island_count(problem) > problem.settings.voltage.islands {
        let islands = floorplan.joined_islands(problem);
        let pairs = (islands.iter().enumerate())
            .flat_map(|(i, a)| islands[..i].iter().map(move |b| [a, b]));
        let joined = pairs.filter_map(|[a, b]| joiner.joined(floorplan, a, b));
        let fewer = (0..floorplan.islands.len()).filter_map(|own| joiner.without(floorplan, own));
        let price = |next: &Floorplan| {
            let gain = floorplan
                .island_count(problem)
                .saturating_sub(next.island_count(problem));
            (gain == 0, joiner.power(next))
        };
        let options = joined.chain(fewer).map(|next| (price(&next), next));
        match options.reduce(|best, next| if next.0 < best.0 { next } else { best }) {
            Some((_, next)) => *floorplan = next,
            None => return,
        }
    }
}

struct Joiner<'a> {
    problem: &'a Problem,
    planner: Planner<'a>,
}

impl Joiner<'_> {
    fn power(&self, floorplan: &Floorplan) -> f64 {
        evaluate(self.problem, floorplan).power.unwrap_or(0.0)
    }

    /// The floorplan with one rectangle's blocks in the background, if they may go there.
    fn without(&self, floorplan: &Floorplan, gone: usize) -> Option<Floorplan> {
        let supply = self.planner.supply_of(floorplan.background_voltage?)?;
        let blocks = members(floorplan, Some(gone));
        let may_go = self.planner.allows(
            &blocks,
            Mode {
                supply,
                group: None,
            },
        ) && self.planner.bound_members(floorplan, gone).is_empty();
        let mut next = Some(floorplan.clone()).filter(|_| may_go)?;
        next.islands.remove(gone);
        for placed in &mut next.blocks {
            match placed.island {
                Some(own) if own == gone => {
                    (placed.island, placed.voltage) = (None, floorplan.background_voltage)
                }
                Some(own) if own > gone => placed.island = Some(own - 1),
                _ => {}
            }
        }
        // An island that falls apart would be left with pieces that touch no more, or are too near.
        let is_whole =
            next.joined_islands(self.problem).len() <= floorplan.joined_islands(self.problem).len();
        is_whole.then_some(next)
    }

    /// The floorplan with two islands stretched until they touch, and run alike.
    fn joined(
        &self,
        floorplan: &Floorplan,
        first: &[usize],
        second: &[usize],
    ) -> Option<Floorplan> {
        let all = [first, second].concat();
        if all.len() > self.problem.settings.voltage.rectangles {
            return None;
        }
        let mode = self.common_mode(floorplan, &all)?;
        let mut pairs =
            (first.iter()).flat_map(|&a| second.iter().flat_map(move |&b| [[a, b], [b, a]]));
        let mut next = pairs
            .find_map(|pair| (0..2).find_map(|axis| self.bridged(floorplan, &all, pair, axis)))?;
        let (power, voltage) = (
            self.problem.power.as_ref()?,
            self.planner.supplies.voltages[mode.supply],
        );
        for &own in &all {
            next.islands[own].voltage = voltage;
            next.islands[own].sleep_group = mode
                .group
                .map(|group| power.sleep_groups[group].name.clone());
            (members(floorplan, Some(own)).iter())
                .for_each(|&block| next.blocks[block].voltage = Some(voltage));
        }
        Some(next)
    }

    /// The mode of least power that suits all blocks of the rectangles. Under timing none gets slower.
    fn common_mode(&self, floorplan: &Floorplan, rectangles: &[usize]) -> Option<Mode> {
        let supplies = &self.planner.supplies;
        let blocks: Vec<usize> = (rectangles
            .iter()
            .flat_map(|&own| members(floorplan, Some(own))))
        .collect();
        let groups = (blocks.iter()).fold(u64::MAX, |all, &block| all & supplies.groups(block));
        let group = supplies
            .deepest_sleep(groups * u64::from(!blocks.is_empty()))
            .0;
        let is_in_time = |voltage: f64| {
            !self.planner.is_timed()
                || (rectangles.iter()).all(|&own| floorplan.islands[own].voltage <= voltage)
        };
        (0..supplies.voltages.len())
            .map(|supply| Mode { supply, group })
            .filter(|&mode| {
                is_in_time(supplies.voltages[mode.supply]) && self.planner.allows(&blocks, mode)
            })
            .min_by(|&a, &b| {
                self.planner
                    .draw(&blocks, a)
                    .total_cmp(&self.planner.draw(&blocks, b))
            })
    }

    /// The floorplan with the `lower` and the `upper` rectangle stretched along `axis` until they touch,
    /// if they face each other and nothing is in the way. `own` are the rectangles of both their islands.
    fn bridged(
        &self,
        floorplan: &Floorplan,
        own: &[usize],
        [lower, upper]: [usize; 2],
        axis: usize,
    ) -> Option<Floorplan> {
        let slack = SLACK * floorplan.outline.width.max(floorplan.outline.height);
        let [a, b] = [lower, upper].map(|index| floorplan.islands[index].rect);
        let (from, to) = (a.span(axis)[1], b.span(axis)[0]);
        let shared = |a: &Rect, b: &Rect| {
            let ([low_a, high_a], [low_b, high_b]) = (a.span(1 - axis), b.span(1 - axis));
            high_a.min(high_b) - low_a.max(low_b)
        };
        let die = floorplan.islands[lower].die;
        if floorplan.islands[upper].die != die
            || to < from - slack
            || shared(&a, &b) < LEAST_SHARED * a.width.min(a.height).min(b.width).min(b.height)
        {
            return None;
        }
        let gap = [self.problem.constraints.island_gap; 2];
        let blocks = (floorplan
            .blocks
            .iter()
            .filter(|placed| placed.island.is_none() && placed.die == die))
        .map(|placed| placed.rect.grown(gap));
        let others = (floorplan.islands.iter().enumerate())
            .filter(|&(index, island)| index != lower && index != upper && island.die == die)
            .map(|(index, island)| {
                if own.contains(&index) {
                    island.rect
                } else {
                    island.rect.grown(gap)
                }
            });
        let (mut farthest, mut nearest) = (to, from);
        for obstacle in blocks.chain(others) {
            let [low, high] = obstacle.span(axis);
            if high > from + slack && low < to - slack {
                if shared(&a, &obstacle) > slack {
                    farthest = farthest.min(low.max(from));
                }
                if shared(&b, &obstacle) > slack {
                    nearest = nearest.max(high.min(to));
                }
            }
        }
        let mut next = Some(floorplan.clone()).filter(|_| nearest <= farthest + slack)?;
        let (mut low, mut high) = ([b.x, b.y], [a.right(), a.top()]);
        (low[axis], high[axis]) = (farthest, farthest);
        next.islands[lower].rect = Rect::between([a.x, a.y], high);
        next.islands[upper].rect = Rect::between(low, [b.right(), b.top()]);
        Some(next)
    }
}
