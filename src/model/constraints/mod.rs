//! Rules on where blocks may lie, beyond the outline.

mod contact;
mod free_space;
mod mirroring;
mod reserve;
mod spacing;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

pub use self::contact::{ABUT, AbutRule, EdgeRule, Preferred, SAME_SHAPE};
pub use self::free_space::FreeSpace;
pub use self::mirroring::Mirroring;
pub use self::reserve::Reserve;
pub use self::spacing::{are_too_close, too_close};
use super::{BlockId, Orientation, Problem, Rect, Size, is_lowest_die};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Constraints {
    /// The pitch to which the blocks' lower left corners keep.
    pub grid: Option<f64>,
    /// Two blocks are at least this far apart in x, or else in y. The axes are the die's.
    pub halo: [f64; 2],
    /// No block, level shifter or decap overlaps these.
    pub keep_outs: Vec<Rect>,
    /// The least distance, in x or y, from an island to other islands and to blocks outside it.
    pub island_gap: f64,
    /// Sets of blocks that are members of one island or, where there are none, share a voltage.
    pub same_island: Vec<Vec<BlockId>>,
    pub blocks: BTreeMap<BlockId, BlockRules>,
    /// The lists of blocks of further rules, by the rules' keys.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub block_lists: BTreeMap<String, Vec<Vec<BlockId>>>,
    #[serde(default, skip_serializing_if = "Preferred::is_empty")]
    pub preferred: Preferred,
    #[serde(default, skip_serializing_if = "Reserve::is_empty")]
    pub reserve: Reserve,
    /// What lengths may have lost in a placement that was read from whole database units.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rounding: Option<f64>,
    /// The earlier result that the search starts from.
    pub start: BTreeMap<BlockId, Earlier>,
}

/// A block as an earlier result had it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Earlier {
    pub pose: Pose,
    pub voltage: Option<f64>,
    pub island: Option<usize>,
    /// Whether that island slept.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub sleeps: bool,
    #[serde(default, skip_serializing_if = "is_lowest_die")]
    pub die: usize,
}

/// What is asked of one block.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BlockRules {
    pub fixed: Option<Pose>,
    /// The die of a stack that the block must lie on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub die: Option<usize>,
    /// The sides of the outline that the block touches: one, or two for a corner.
    pub edges: Vec<Edge>,
    /// Overrides `design.rotate`.
    pub rotate: Option<bool>,
    /// Overrides the common halo. Between two blocks, the greater halo counts.
    pub halo: Option<[f64; 2]>,
    #[serde(default, skip_serializing_if = "Mirroring::is_any")]
    pub mirroring: Mirroring,
    /// Whether the design's files fix it. The grid does not bind such a block, nor a halo two of them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_preplaced: bool,
}

/// A block's place, with its size as placed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pose {
    #[serde(flatten)]
    pub rect: Rect,
    pub orientation: Orientation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Edge {
    Left,
    Right,
    Bottom,
    Top,
}

impl Edge {
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Bottom, Self::Top];

    pub fn name(self) -> &'static str {
        ["left", "right", "bottom", "top"][self as usize]
    }

    /// The axis along which the distance to this edge is measured.
    pub fn axis(self) -> usize {
        self as usize / 2
    }

    pub fn is_far(self) -> bool {
        matches!(self, Self::Right | Self::Top)
    }

    pub fn distance(self, rect: &Rect, outline: Size) -> f64 {
        match self {
            Self::Left => rect.x,
            Self::Right => outline.width - rect.right(),
            Self::Bottom => rect.y,
            Self::Top => outline.height - rect.top(),
        }
    }
}

/// How far a corner may miss the grid, as a share of the pitch.
const GRID_TOLERANCE: f64 = 1e-6;

impl Constraints {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Names a number that makes no sense, for constraints that arrive whole, in a result file.
    pub fn validate(&self) -> Result<(), &'static str> {
        let rules = || self.blocks.values();
        let poses = rules().flat_map(|rules| &rules.fixed);
        let rects = poses.map(|pose| &pose.rect).chain(&self.keep_outs);
        let mut sides = rects
            .flat_map(|rect| [rect.width, rect.height])
            .chain(self.grid);
        let halos = rules().filter_map(|rules| rules.halo).chain([self.halo]);
        let Reserve {
            isolation_area,
            switch_area,
            decap_share,
        } = self.reserve;
        if !sides.all(|side| side > 0.0) {
            Err("the grid and every width and height must be positive")
        } else if !(halos.flatten().chain([
            self.island_gap,
            self.rounding(),
            isolation_area,
            switch_area,
            decap_share,
        ]))
        .all(|gap| gap >= 0.0)
        {
            Err("halos, gaps and reserves must not be negative")
        } else {
            Ok(())
        }
    }

    pub fn of(&self, block: BlockId) -> &BlockRules {
        static NONE: BlockRules = BlockRules {
            fixed: None,
            die: None,
            edges: Vec::new(),
            rotate: None,
            halo: None,
            mirroring: Mirroring::Any,
            is_preplaced: false,
        };
        self.blocks.get(&block).unwrap_or(&NONE)
    }

    pub fn halo_of(&self, block: BlockId) -> [f64; 2] {
        self.of(block).halo.unwrap_or(self.halo)
    }

    /// The die that the block must lie on. A fixed block lies on die 0, unless it names another.
    pub fn die_of(&self, block: BlockId) -> Option<usize> {
        let rules = self.of(block);
        rules.die.or(rules.fixed.map(|_| 0))
    }

    pub fn rounding(&self) -> f64 {
        self.rounding.unwrap_or(0.0)
    }

    pub fn are_preplaced(&self, blocks: [BlockId; 2]) -> bool {
        blocks.iter().all(|&block| self.of(block).is_preplaced)
    }

    pub fn fix(&mut self, block: BlockId, pose: Pose) {
        self.blocks.entry(block).or_default().fixed = Some(pose);
    }

    pub fn fixed(&self) -> impl Iterator<Item = (BlockId, Pose)> {
        (self.blocks.iter()).filter_map(|(&block, rules)| Some((block, rules.fixed?)))
    }

    /// The blocks that are fixed where the earlier result had them.
    pub fn frozen(&self) -> impl Iterator<Item = (BlockId, &Earlier)> {
        (self.start.iter())
            .filter(|&(&block, earlier)| self.of(block).fixed == Some(earlier.pose))
            .map(|(&block, earlier)| (block, earlier))
    }

    /// The sets in `same_island`, with those that share a block joined.
    pub fn island_groups(&self) -> Vec<Vec<BlockId>> {
        Self::joined(&self.same_island)
    }

    /// The lists, with those that share a block joined.
    pub fn joined(lists: &[Vec<BlockId>]) -> Vec<Vec<BlockId>> {
        let mut groups: Vec<BTreeSet<BlockId>> = Vec::new();
        for given in lists.iter().filter(|given| !given.is_empty()) {
            let is_linked = |group: &mut BTreeSet<_>| given.iter().any(|id| group.contains(id));
            let linked = groups.extract_if(.., is_linked).flatten();
            let joined = linked.chain(given.iter().copied()).collect();
            groups.push(joined);
        }
        groups.into_iter().map(Vec::from_iter).collect()
    }

    pub fn is_on_grid(&self, rect: &Rect) -> bool {
        let on = |steps: f64| (steps - steps.round()).abs() <= GRID_TOLERANCE;
        (self.grid).is_none_or(|pitch| on(rect.x / pitch) && on(rect.y / pitch))
    }

    /// Whether `rect` is as near to `edge` as the grid lets it be.
    pub fn touches(&self, rect: &Rect, edge: Edge, outline: Size, slack: f64) -> bool {
        let distance = edge.distance(rect, outline);
        let step = self.grid.filter(|_| edge.is_far()).unwrap_or(0.0);
        distance <= slack || distance < step * (1.0 - GRID_TOLERANCE)
    }
}

impl Problem {
    /// Whether the block may lie on its side. One that is fixed so may, unless its own rule says no.
    pub(crate) fn may_turn(&self, block: BlockId) -> bool {
        let rules = self.constraints.of(block);
        let is_fixed_turned = rules.fixed.is_some_and(|pose| pose.orientation.is_turned());
        (rules.rotate).unwrap_or(self.settings.rotate || is_fixed_turned)
    }
}
