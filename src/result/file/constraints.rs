//! The constraints as a result stores them, by block names.

use serde::{Deserialize, Serialize};

use super::error::Fault;
use super::lookup::{Names, each};
use crate::model::{Block, BlockId, BlockRules, Constraints, Edge, Pose, Rect};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct StoredConstraints {
    grid: Option<f64>,
    halo: [f64; 2],
    keep_out: Vec<Rect>,
    island_gap: f64,
    same_island: Vec<Vec<String>>,
    blocks: Vec<StoredRules>,
}

#[derive(Serialize, Deserialize)]
struct StoredRules {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    fixed: Option<Pose>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    edges: Vec<Edge>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rotate: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    halo: Option<[f64; 2]>,
}

impl StoredConstraints {
    /// `None` if there are no constraints.
    pub fn new(constraints: &Constraints, blocks: &[Block]) -> Option<Self> {
        let name = |id: &BlockId| blocks[id.index()].name.clone();
        (!constraints.is_empty()).then(|| Self {
            grid: constraints.grid,
            halo: constraints.halo,
            keep_out: constraints.keep_outs.clone(),
            island_gap: constraints.island_gap,
            same_island: (constraints.same_island.iter())
                .map(|group| group.iter().map(name).collect())
                .collect(),
            blocks: (constraints.blocks.iter())
                .map(|(id, rules)| StoredRules {
                    name: name(id),
                    fixed: rules.fixed,
                    edges: rules.edges.clone(),
                    rotate: rules.rotate,
                    halo: rules.halo,
                })
                .collect(),
        })
    }

    pub fn into_model(self, blocks: &Names) -> Result<Constraints, Fault> {
        let find = |name: &String| blocks.find(name).map(BlockId);
        let mut constraints = Constraints {
            grid: self.grid,
            halo: self.halo,
            keep_outs: self.keep_out,
            island_gap: self.island_gap,
            same_island: each("same_island", &self.same_island, |group| {
                group.iter().map(find).collect()
            })?,
            ..Constraints::default()
        };
        each("blocks", &self.blocks, |stored| {
            let rules = BlockRules {
                fixed: stored.fixed,
                edges: stored.edges.clone(),
                rotate: stored.rotate,
                halo: stored.halo,
            };
            match constraints.blocks.insert(find(&stored.name)?, rules) {
                Some(_) => Err(Fault::new("the block is listed twice")),
                None => Ok(()),
            }
        })?;
        Ok(constraints)
    }
}
