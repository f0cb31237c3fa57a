//! The rules that ask for contact, hard or preferred, and the other rules that may be preferred.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{BlockId, Constraints, Edge};

/// The keys of rules in [`Constraints::block_lists`].
pub const ABUT: &str = "abut";
pub const SAME_SHAPE: &str = "same_shape";

/// Rules that a legal floorplan may break, at the price of `weights.broken_rules`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Preferred {
    pub edges: BTreeMap<BlockId, Vec<Edge>>,
    pub abut: Vec<Vec<BlockId>>,
    pub same_shape: Vec<Vec<BlockId>>,
}

/// A block that is to touch a side of the outline.
#[derive(Clone, Copy, PartialEq)]
pub struct EdgeRule {
    pub block: usize,
    pub edge: Edge,
    pub is_hard: bool,
}

/// Two or more blocks that are to form one connected piece.
#[derive(Clone)]
pub struct AbutRule {
    pub blocks: Vec<usize>,
    pub is_hard: bool,
}

impl Preferred {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// How many a floorplan can break: one for each block at an edge, and one for each block of a
    /// list but the first.
    pub fn count(&self) -> usize {
        let lists = self.abut.iter().chain(&self.same_shape);
        self.edges.len()
            + lists
                .map(|list| list.len().saturating_sub(1))
                .sum::<usize>()
    }
}

impl Constraints {
    pub fn lists(&self, key: &str) -> &[Vec<BlockId>] {
        self.block_lists.get(key).map_or(&[], Vec::as_slice)
    }

    /// The hard rules first.
    pub fn edge_rules(&self) -> impl Iterator<Item = EdgeRule> {
        let hard = (self.blocks.iter()).map(|(block, rules)| (block, &rules.edges, true));
        let preferred = (self.preferred.edges.iter()).map(|(block, edges)| (block, edges, false));
        hard.chain(preferred).flat_map(|(block, edges, is_hard)| {
            edges.iter().map(move |&edge| EdgeRule {
                block: block.index(),
                edge,
                is_hard,
            })
        })
    }

    /// The hard rules first.
    pub fn abut_rules(&self) -> impl Iterator<Item = AbutRule> {
        let hard = self.lists(ABUT).iter().map(|list| (list, true));
        let preferred = self.preferred.abut.iter().map(|list| (list, false));
        hard.chain(preferred).filter_map(|(list, is_hard)| {
            let mut blocks: Vec<usize> = list.iter().map(|block| block.index()).collect();
            blocks.sort_unstable();
            blocks.dedup();
            (blocks.len() > 1).then_some(AbutRule { blocks, is_hard })
        })
    }

    pub fn asks_for_contact(&self) -> bool {
        self.edge_rules().next().is_some() || self.abut_rules().next().is_some()
    }

    pub fn is_fixed(&self, block: usize) -> bool {
        self.of(BlockId(block as u32)).fixed.is_some()
    }

    /// The rule, if any, by which a free outline ends at a fixed block along `axis`, and where it
    /// then ends. Only the fixed block that reaches farthest can meet such a rule.
    pub fn outline_stop(&self, axis: usize) -> Option<(EdgeRule, f64)> {
        let end = |rect: super::Rect| [rect.right(), rect.top()][axis];
        let farthest = (self.fixed().map(|(_, pose)| end(pose.rect))).reduce(f64::max)?;
        let is_stop = |rule: &EdgeRule| {
            let pose = self.of(BlockId(rule.block as u32)).fixed;
            rule.edge.is_far()
                && rule.edge.axis() == axis
                && pose.is_some_and(|pose| end(pose.rect) == farthest)
        };
        Some((self.edge_rules().find(is_stop)?, farthest))
    }
}
