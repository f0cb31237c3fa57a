//! Keeping a floorplan's islands in step with its blocks as the constraints move them.

use crate::floorplan::{Floorplan, Island, bounding_box, corners};
use crate::model::{BlockId, Method, PowerModel, Problem, Rect, are_too_close};
use crate::result::{Rank, Scope};
use crate::search::island_partitioning::{Mode, Supplies};

/// Overlap up to this share of the die's side is rounding error. The check allows more.
pub const SLACK: f64 = 2e-7;
/// An island tries to take in this many of the blocks nearest to it.
const NEIGHBOURS: usize = 12;
/// A new island is grown from each of this many blocks, those that could save most.
const SEEDS: usize = 48;
/// An island's edge is expected to move this many typical sides to meet the constraints.
const PLAY: f64 = 0.5;
/// Savings below this share of the chip's power are rounding error.
const NOISE: f64 = 1e-9;

/// Puts each set of blocks that must share an island into one that can meet their needs.
pub fn unite_groups(problem: &Problem, floorplan: &mut Floorplan) {
    let Some(planner) = Planner::new(problem) else {
        return;
    };
    for group in problem.constraints.island_groups() {
        let group: Vec<usize> = group.iter().map(|block| block.index()).collect();
        let host = planner.find_host(floorplan, &group);
        planner.admit(floorplan, host, &group);
    }
    planner.normalise(floorplan);
}

/// Decides whose member a block is that has just been carried to its fixed place. It leaves an
/// island that is now far away. One that is now around it takes it in, or else yields the least
/// that it can.
pub fn rehome_fixed_block(problem: &Problem, floorplan: &mut Floorplan, block: usize) {
    let Some(planner) = Planner::new(problem) else {
        return;
    };
    let rect = floorplan.blocks[block].rect;
    let play = PLAY * (problem.design.block_area() / floorplan.blocks.len() as f64).sqrt();
    for island in 0..floorplan.islands.len() {
        let (area, blocks) = (
            floorplan.islands[island].rect,
            members(floorplan, Some(island)),
        );
        if floorplan.blocks[block].island == Some(island) && !area.holds(&rect, play) {
            floorplan.blocks[block].island = None;
        }
        if floorplan.blocks[block].island == Some(island)
            || floorplan.blocks[block].die != floorplan.islands[island].die
            || !are_too_close(&area, &rect, [0.0; 2], play)
        {
            continue;
        }
        let is_welcome = planner.allows(&[block], planner.best_mode(&blocks).0);
        if is_welcome && area.holds(&rect, play) {
            floorplan.blocks[block].island = Some(island);
            continue;
        }
        let beyond = |side: usize| {
            let is_cut_off = |&&member: &&usize| {
                let own = floorplan.blocks[member].rect;
                let intrusions = [
                    own.right() - rect.x,
                    rect.right() - own.x,
                    own.top() - rect.y,
                    rect.top() - own.y,
                ];
                intrusions[side] > play / 2.0
            };
            blocks
                .iter()
                .filter(is_cut_off)
                .copied()
                .collect::<Vec<_>>()
        };
        for member in (0..4).map(beyond).min_by_key(Vec::len).unwrap_or_default() {
            floorplan.blocks[member].island = None;
        }
    }
}

/// Takes out of the island every block that need not be in one. Returns whether there was any.
pub fn release(problem: &Problem, floorplan: &mut Floorplan, island: usize) -> bool {
    let bound = problem.constraints.same_island.concat();
    let mut free = members(floorplan, Some(island));
    free.retain(|&block| !bound.iter().any(|id| id.index() == block));
    (free.iter()).for_each(|&block| floorplan.blocks[block].island = None);
    !free.is_empty()
}

/// Drops empty islands, and gives the others their members' box and a voltage that these bear.
pub fn normalise(problem: &Problem, floorplan: &mut Floorplan) {
    if let Some(planner) = Planner::new(problem) {
        planner.normalise(floorplan);
    }
}

/// Enlarges the islands of a legal floorplan, and founds new ones, where that lowers the cost.
pub fn grow(problem: &Problem, floorplan: &mut Floorplan) {
    let Some(planner) = Planner::new(problem) else {
        return;
    };
    if planner.is_timed() && !floorplan.islands.is_empty() {
        return;
    }
    let mut grown = floorplan.clone();
    for island in 0..problem.settings.voltage.most_rectangles() {
        let seeds = match island < grown.islands.len() {
            true => vec![members(&grown, Some(island))],
            false => planner.seeds(&grown),
        };
        let found = (seeds.into_iter()).filter_map(|seed| planner.expand(&grown, island, seed));
        let best = found.max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, blocks)) = best.filter(|&(saving, _)| saving > NOISE) else {
            continue;
        };
        let island = island.min(grown.islands.len());
        if island == grown.islands.len() {
            grown.islands.push(blank_island());
        }
        (blocks.iter()).for_each(|&block| grown.blocks[block].island = Some(island));
        planner.normalise(&mut grown);
    }
    let rank = |floorplan| Rank::within(Scope::Placement, problem, floorplan);
    if rank(&grown) < rank(floorplan) {
        *floorplan = grown;
    }
}

pub(super) struct Planner<'a> {
    problem: &'a Problem,
    power: &'a PowerModel,
    pub supplies: Supplies,
}

impl<'a> Planner<'a> {
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let settings = &problem.settings.voltage;
        let power = (problem.power.as_ref()).filter(|_| settings.method == Method::Islands)?;
        Some(Self {
            problem,
            power,
            supplies: Supplies::new(power, settings),
        })
    }

    /// Whether voltages were chosen for more than the blocks' power, and so must be left alone.
    pub fn is_timed(&self) -> bool {
        !self.power.signals.is_empty() || self.power.timing.is_some()
    }

    /// The chip voltage, always on.
    fn plain(&self) -> Mode {
        awake(self.supplies.backgrounds[0])
    }

    pub fn draw(&self, blocks: &[usize], mode: Mode) -> f64 {
        let draws = blocks.iter().map(|&b| self.supplies.power_in(b, mode));
        draws.sum()
    }

    fn cheapest(&self, blocks: &[usize], modes: impl Iterator<Item = Mode>) -> (Mode, f64) {
        let priced = ([self.plain()].into_iter().chain(modes)).map(|m| (m, self.draw(blocks, m)));
        (priced.min_by(|a, b| a.1.total_cmp(&b.1))).expect("there is the plain mode")
    }

    fn best_mode(&self, blocks: &[usize]) -> (Mode, f64) {
        let groups = blocks.iter().map(|&block| self.supplies.groups(block));
        let common = groups.reduce(|a, b| a & b).unwrap_or(0);
        let group = self.supplies.deepest_sleep(common).0;
        let supplies = 0..self.supplies.voltages.len();
        self.cheapest(blocks, supplies.map(|supply| Mode { supply, group }))
    }

    pub fn allows(&self, blocks: &[usize], mode: Mode) -> bool {
        let voltage = self.supplies.voltages[mode.supply];
        (blocks.iter())
            .all(|&block| (self.power).allows(BlockId(block as u32), voltage, mode.group))
    }

    /// Whether an island of these blocks differs from the background, and meets all their needs.
    fn can_be_island(&self, blocks: &[usize]) -> bool {
        let mode = self.best_mode(blocks).0;
        mode != self.plain() && self.allows(blocks, mode)
    }

    /// The island's members that must be in some island.
    pub fn bound_members(&self, floorplan: &Floorplan, island: usize) -> Vec<usize> {
        let bound = self.problem.constraints.same_island.iter().flatten();
        (bound.map(|block| block.index()))
            .filter(|&block| floorplan.blocks[block].island == Some(island))
            .collect()
    }

    /// The island for a group. It is the first that there is of these: one that holds some of the
    /// group, a new one, one with like blocks, one that no block needs, and one that a merger frees.
    fn find_host(&self, floorplan: &mut Floorplan, group: &[usize]) -> usize {
        let islands = 0..floorplan.islands.len();
        let bound = Vec::from_iter(islands.clone().map(|i| self.bound_members(floorplan, i)));
        let suits = |blocks: &[usize]| self.can_be_island(&[blocks, group].concat());
        let share = |island: usize| bound[island].iter().filter(|b| group.contains(b)).count();
        let open = || islands.clone().filter(|&island| suits(&bound[island]));
        let merit = |&island: &usize| (suits(&members(floorplan, Some(island))), share(island));
        if let Some(held) = open().filter(|&i| share(i) > 0).max_by_key(merit) {
            return held;
        }
        if islands.len() < self.problem.settings.voltage.most_rectangles() {
            floorplan.islands.push(blank_island());
            return islands.len();
        }
        let centre = floorplan.blocks[group[0]].rect.centre();
        let distance = |island: usize| {
            around(floorplan, &bound[island]).map_or(f64::INFINITY, |rect| rect.distance_to(centre))
        };
        let size = |island: usize| members(floorplan, Some(island)).len();
        let nearest = open()
            .min_by(|&a, &b| (distance(a).total_cmp(&distance(b))).then(size(a).cmp(&size(b))));
        let mut pairs = islands.clone().flat_map(|b| (0..b).map(move |a| (a, b)));
        let can_merge =
            |&(a, b): &(usize, usize)| self.can_be_island(&[&bound[a][..], &bound[b]].concat());
        let host = nearest.or_else(|| {
            let (kept, freed) = pairs.find(can_merge)?;
            self.admit(floorplan, kept, &bound[freed]);
            Some(freed)
        });
        let host = host.unwrap_or(0);
        if self.bound_members(floorplan, host).is_empty() {
            release(self.problem, floorplan, host);
        }
        host
    }

    /// Puts the blocks into the island, and turns out the members that stand in their way.
    fn admit(&self, floorplan: &mut Floorplan, island: usize, blocks: &[usize]) {
        (blocks.iter()).for_each(|&block| floorplan.blocks[block].island = Some(island));
        let (all, bound) = (
            members(floorplan, Some(island)),
            self.bound_members(floorplan, island),
        );
        if !self.can_be_island(&all) {
            let mode = self.best_mode(&bound).0;
            for block in all {
                if !bound.contains(&block) && !self.allows(&[block], mode) {
                    floorplan.blocks[block].island = None;
                }
            }
        }
    }

    pub fn supply_of(&self, voltage: f64) -> Option<usize> {
        self.supplies.voltages.iter().position(|&v| v == voltage)
    }

    fn normalise(&self, floorplan: &mut Floorplan) {
        let kept = |voltage: f64, blocks: &[usize]| {
            let is_borne = |&supply: &usize| {
                let voltage = self.supplies.voltages[supply];
                (blocks.iter()).all(|&b| self.power.level(BlockId(b as u32), voltage).is_some())
            };
            (self.supply_of(voltage)).filter(|supply| self.is_timed() && is_borne(supply))
        };
        let outside = members(floorplan, None);
        let backgrounds = self.supplies.backgrounds.iter().copied().map(awake);
        let background = (floorplan.background_voltage.and_then(|v| kept(v, &outside)))
            .unwrap_or_else(|| self.cheapest(&outside, backgrounds).0.supply);
        floorplan.background_voltage = Some(self.supplies.voltages[background]);
        for block in outside {
            floorplan.blocks[block].voltage = floorplan.background_voltage;
        }
        let old = std::mem::take(&mut floorplan.islands);
        for (index, island) in old.into_iter().enumerate() {
            let blocks = members(floorplan, Some(index));
            let Some(rect) = around(floorplan, &blocks) else {
                continue;
            };
            let (mode, die) = (self.best_mode(&blocks).0, floorplan.blocks[blocks[0]].die);
            let voltage =
                self.supplies.voltages[kept(island.voltage, &blocks).unwrap_or(mode.supply)];
            for block in blocks {
                let placed = &mut floorplan.blocks[block];
                (placed.island, placed.voltage) = (Some(floorplan.islands.len()), Some(voltage));
            }
            floorplan.islands.push(Island {
                rect,
                voltage,
                sleep_group: (mode.group).map(|group| self.power.sleep_groups[group].name.clone()),
                die,
            });
        }
    }

    /// What an island of these blocks saves against the background.
    fn saving(&self, floorplan: &Floorplan, blocks: &[usize]) -> f64 {
        let background = floorplan.background_voltage.and_then(|v| self.supply_of(v));
        let background = background.map_or(self.plain(), awake);
        let otherwise = |&block: &usize| match self.supplies.power_in(block, background) {
            power if power.is_finite() => power,
            _ => self.supplies.power_in(block, self.plain()),
        };
        blocks.iter().map(otherwise).sum::<f64>() - self.best_mode(blocks).1
    }

    fn seeds(&self, floorplan: &Floorplan) -> Vec<Vec<usize>> {
        let mut blocks = members(floorplan, None);
        let saving = |&block: &usize| self.saving(floorplan, &[block]);
        blocks.sort_by(|a, b| saving(b).total_cmp(&saving(a)));
        blocks.into_iter().take(SEEDS).map(|b| vec![b]).collect()
    }

    /// Adds neighbours to `blocks` while that saves power. Returns the saving and the blocks.
    fn expand(
        &self,
        floorplan: &Floorplan,
        island: usize,
        blocks: Vec<usize>,
    ) -> Option<(f64, Vec<usize>)> {
        let close = |rect: Rect| {
            let blocks = self.enclose(floorplan, island, rect)?;
            Some((self.saving(floorplan, &blocks), blocks))
        };
        let mut best = close(around(floorplan, &blocks)?)?;
        loop {
            let rect = around(floorplan, &best.1)?;
            let mut larger: Vec<Rect> = (floorplan.blocks.iter())
                .filter(|block| {
                    block.island.is_none() && !rect.holds(&block.rect, self.slack(floorplan))
                })
                .filter_map(|block| bounding_box([corners(&rect), corners(&block.rect)].concat()))
                .collect();
            larger.sort_by(|a, b| (a.width * a.height).total_cmp(&(b.width * b.height)));
            let found = larger.into_iter().take(NEIGHBOURS).filter_map(close);
            match found.max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(next) if next.0 > best.0 + NOISE => best = next,
                _ => return Some(best),
            }
        }
    }

    /// The blocks of the least island around `rect`, unless that meets another island.
    fn enclose(&self, floorplan: &Floorplan, island: usize, mut rect: Rect) -> Option<Vec<usize>> {
        let (gap, slack) = (
            [self.problem.constraints.island_gap; 2],
            self.slack(floorplan),
        );
        loop {
            let is_near = |other: &Rect| are_too_close(&rect, other, gap, slack);
            let mut others = floorplan.islands.iter().enumerate();
            if others.any(|(index, other)| index != island && is_near(&other.rect)) {
                return None;
            }
            let blocks = 0..floorplan.blocks.len();
            let blocks: Vec<_> = blocks
                .filter(|&b| is_near(&floorplan.blocks[b].rect))
                .collect();
            let wider = around(floorplan, &blocks)?;
            if rect.holds(&wider, slack) {
                return Some(blocks);
            }
            rect = wider;
        }
    }

    fn slack(&self, floorplan: &Floorplan) -> f64 {
        SLACK * floorplan.outline.width.max(floorplan.outline.height)
    }
}

fn awake(supply: usize) -> Mode {
    Mode {
        supply,
        group: None,
    }
}

/// [`Planner::normalise`] gives it its box and its voltage.
fn blank_island() -> Island {
    Island {
        rect: Rect::default(),
        voltage: 0.0,
        sleep_group: None,
        die: 0,
    }
}

pub(super) fn members(floorplan: &Floorplan, island: Option<usize>) -> Vec<usize> {
    let blocks = 0..floorplan.blocks.len();
    (blocks.filter(|&block| floorplan.blocks[block].island == island)).collect()
}

fn around(floorplan: &Floorplan, blocks: &[usize]) -> Option<Rect> {
    bounding_box((blocks.iter()).flat_map(|&block| corners(&floorplan.blocks[block].rect)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::result::testing::example;

    #[test]
    fn an_island_that_has_lost_its_last_member_draws_no_power() {
        let (problem, _) = example();
        let planner = Planner::new(&problem).unwrap();
        assert!(planner.best_mode(&[]) == (planner.plain(), 0.0));
    }
}
