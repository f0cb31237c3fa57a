//! The floorplan as regrouping sees it: what a rectangle must take in, and what it saves.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::floorplan::Floorplan;
use crate::model::{PowerModel, Problem, Rect};
use crate::supplies::table::{PowerTable, cheapest};

/// Just under the check's tolerance, as a share of the outline's longer side.
const TOLERANCE: f64 = 0.99e-6;

/// A rectangle by its edges, so that unions are exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl Bounds {
    pub fn of(rect: &Rect) -> Self {
        Self {
            low: [rect.x, rect.y],
            high: [rect.right(), rect.top()],
        }
    }

    pub fn rect(self) -> Rect {
        Rect {
            x: self.low[0],
            y: self.low[1],
            width: self.extent(0),
            height: self.extent(1),
        }
    }

    pub fn extent(self, axis: usize) -> f64 {
        self.high[axis] - self.low[axis]
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: [0, 1].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    /// Whether the two are less than `clearance` apart on both axes. It may be negative.
    pub fn is_near(&self, other: &Self, clearance: f64) -> bool {
        let is_near = |axis: usize| {
            self.low[axis] < other.high[axis] + clearance
                && other.low[axis] < self.high[axis] + clearance
        };
        is_near(0) && is_near(1)
    }
}

/// A rectangle that cuts no block, and the best way to run it as an island.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub bounds: Bounds,
    pub members: Vec<usize>,
    pub supply: usize,
    pub sleep_group: Option<usize>,
    /// In the blocks' power, against leaving them in the background.
    pub saving: f64,
}

pub struct BlockMap<'a> {
    pub model: &'a PowerModel,
    /// No block may fall below its present voltage.
    pub table: PowerTable,
    pub background: usize,
    pub blocks: Vec<Bounds>,
    /// The least distance between islands, and from an island to a block outside it.
    pub clearance: f64,
    /// Each block's power in no island; the forfeit if it must be in one.
    pub outside: Vec<f64>,
    /// Well over twice what any grouping can draw.
    pub forfeit: f64,
    /// For each block, the box around all with which it must share an island.
    tied: Vec<Bounds>,
    /// Each block's sleep groups, a bit each.
    sleep_groups: Vec<u64>,
    /// The group with which each block must sleep.
    required: Vec<Option<usize>>,
    index: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl<'a> BlockMap<'a> {
    pub fn new(
        problem: &Problem,
        model: &'a PowerModel,
        floorplan: &Floorplan,
        background: f64,
    ) -> Self {
        let table = PowerTable::as_in(model, floorplan);
        let background = table.supply(background);
        let blocks: Vec<_> = (floorplan.blocks.iter())
            .map(|block| Bounds::of(&block.rect))
            .collect();
        let all_levels: f64 = model.levels.iter().flatten().map(|l| l.power).sum();
        let forfeit = 3.0 * (all_levels + shifting_everything(model));
        let mut outside: Vec<_> = (table.rows().map(|row| row[background].min(forfeit))).collect();
        let mut tied = blocks.clone();
        for set in &problem.constraints.same_island {
            let around = set
                .iter()
                .map(|id| blocks[id.index()])
                .reduce(Bounds::union);
            for (id, around) in set.iter().filter_map(|id| Some((id.index(), around?))) {
                (tied[id], outside[id]) = (tied[id].union(around), forfeit);
            }
        }
        let mut sleep_groups = vec![0; blocks.len()];
        for (bit, group) in model.sleep_groups.iter().enumerate() {
            for id in &group.blocks {
                sleep_groups[id.index()] |= 1 << bit;
            }
        }
        let mut required = vec![None; blocks.len()];
        for (id, group) in model.required_sleepers() {
            (required[id.index()], outside[id.index()]) = (Some(group), forfeit);
        }
        let entries = (blocks.iter().enumerate())
            .map(|(block, b)| GeomWithData::new(Rectangle::from_corners(b.low, b.high), block));
        let slack = TOLERANCE * floorplan.outline.width.max(floorplan.outline.height);
        Self {
            model,
            table,
            background,
            clearance: problem.constraints.island_gap - slack,
            index: RTree::bulk_load(entries.collect()),
            blocks,
            outside,
            forfeit,
            tied,
            sleep_groups,
            required,
        }
    }

    /// The blocks that an island over `bounds` would have to take in, in order.
    pub fn blocks_in(&self, bounds: Bounds) -> Vec<usize> {
        let reach = self.clearance.max(0.0);
        let (low, high) = (
            bounds.low.map(|v| v - reach),
            bounds.high.map(|v| v + reach),
        );
        let touching = (self.index).locate_in_envelope_intersecting(AABB::from_corners(low, high));
        let mut blocks: Vec<usize> = touching.map(|entry| entry.data).collect();
        blocks.retain(|&block| {
            let own = self.blocks[block];
            own.is_near(&bounds, self.clearance) || bounds.union(own) == bounds
        });
        blocks.sort_unstable();
        blocks
    }

    /// The best island of `members`. `None` if no island that holds them all can be of use.
    pub fn island(&self, members: Vec<usize>) -> Option<Candidate> {
        let boxes = members.iter().map(|&block| self.tied[block]);
        let bounds = boxes.reduce(Bounds::union)?;
        let powers = self.table.sums(members.iter().copied());
        let shared = (members.iter()).fold(u64::MAX, |all, &block| all & self.sleep_groups[block]);
        let idle = |group: usize| self.model.sleep_groups[group].idle;
        let required = Vec::from_iter(members.iter().filter_map(|&block| self.required[block]));
        let suits = |group: usize| match required[..] {
            [] => idle(group) > 0.0,
            _ => required.iter().all(|&own| own == group),
        };
        let sleep_group = (0..self.model.sleep_groups.len())
            .filter(|&group| shared >> group & 1 == 1 && suits(group))
            .max_by(|&a, &b| idle(a).total_cmp(&idle(b)));
        if sleep_group.is_none() && !required.is_empty() {
            return None;
        }
        let outside: f64 = members.iter().map(|&block| self.outside[block]).sum();
        let supply = cheapest(&powers, 0..powers.len());
        let differs = |other: usize| other != self.background && powers[other].is_finite();
        let has_reason =
            (0..powers.len()).any(differs) || sleep_group.is_some() || outside >= self.forfeit;
        (has_reason && powers[supply].is_finite()).then(|| Candidate {
            bounds,
            members,
            supply,
            sleep_group,
            saving: outside - powers[supply] * (1.0 - sleep_group.map_or(0.0, idle)),
        })
    }
}

fn shifting_everything(model: &PowerModel) -> f64 {
    let bits: f64 = model.signals.iter().map(|s| f64::from(s.bits)).sum();
    model.level_shifter.map_or(0.0, |cell| bits * cell.power)
}
