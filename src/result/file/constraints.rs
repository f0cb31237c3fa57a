//! The constraints as a result stores them, by block names.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::error::Fault;
use super::lookup::{Names, each};
use crate::layout::RULES;
use crate::model::{
    Block, BlockId, BlockRules, Constraints, Earlier, Edge, Mirroring, Pose, Preferred, Rect,
    Reserve,
};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct StoredConstraints {
    grid: Option<f64>,
    halo: [f64; 2],
    keep_out: Vec<Rect>,
    island_gap: f64,
    same_island: Vec<Vec<String>>,
    blocks: Vec<StoredRules>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    block_lists: BTreeMap<String, Vec<Vec<String>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    preferred: Option<StoredPreferred>,
    #[serde(skip_serializing_if = "Reserve::is_empty")]
    reserve: Reserve,
    #[serde(skip_serializing_if = "Option::is_none")]
    rounding: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    start: Vec<StoredStart>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredPreferred {
    edges: BTreeMap<String, Vec<Edge>>,
    abut: Vec<Vec<String>>,
    same_shape: Vec<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
struct StoredStart {
    name: String,
    #[serde(flatten)]
    earlier: Earlier,
}

#[derive(Serialize, Deserialize)]
struct StoredRules {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    fixed: Option<Pose>,
    #[serde(skip_serializing_if = "Option::is_none")]
    die: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    edges: Vec<Edge>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rotate: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    halo: Option<[f64; 2]>,
    #[serde(default, skip_serializing_if = "Mirroring::is_any")]
    mirroring: Mirroring,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    preplaced: bool,
}

impl StoredConstraints {
    /// `None` if there are no constraints.
    pub fn new(constraints: &Constraints, blocks: &[Block]) -> Option<Self> {
        // A problem that is being deserialised may have a bad index, which reading back refuses.
        let name = |id: &BlockId| {
            (blocks.get(id.index())).map_or_else(|| format!("number {}", id.0), |b| b.name.clone())
        };
        let names = |lists: &[Vec<BlockId>]| {
            lists
                .iter()
                .map(|list| list.iter().map(name).collect())
                .collect()
        };
        let preferred = &constraints.preferred;
        (!constraints.is_empty()).then(|| Self {
            grid: constraints.grid,
            halo: constraints.halo,
            keep_out: constraints.keep_outs.clone(),
            island_gap: constraints.island_gap,
            reserve: constraints.reserve,
            rounding: constraints.rounding,
            same_island: names(&constraints.same_island),
            block_lists: (constraints.block_lists.iter())
                .map(|(key, lists)| (key.clone(), names(lists)))
                .collect(),
            preferred: (!preferred.is_empty()).then(|| StoredPreferred {
                edges: (preferred.edges.iter())
                    .map(|(id, edges)| (name(id), edges.clone()))
                    .collect(),
                abut: names(&preferred.abut),
                same_shape: names(&preferred.same_shape),
            }),
            start: (constraints.start.iter())
                .map(|(id, &earlier)| StoredStart {
                    name: name(id),
                    earlier,
                })
                .collect(),
            blocks: (constraints.blocks.iter())
                .map(|(id, rules)| StoredRules {
                    name: name(id),
                    fixed: rules.fixed,
                    die: rules.die,
                    edges: rules.edges.clone(),
                    rotate: rules.rotate,
                    halo: rules.halo,
                    mirroring: rules.mirroring,
                    preplaced: rules.is_preplaced,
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
            reserve: self.reserve,
            rounding: self.rounding,
            same_island: each("same_island", &self.same_island, |group| {
                group.iter().map(find).collect()
            })?,
            ..Constraints::default()
        };
        for (key, lists) in &self.block_lists {
            if !RULES
                .iter()
                .any(|rule| rule.block_lists.is_some_and(|(known, _)| known == key))
            {
                return Err(Fault::new(format!("there is no rule {key:?}")));
            }
            let lists = each("block_lists", lists, |list| list.iter().map(find).collect())?;
            constraints.block_lists.insert(key.clone(), lists);
        }
        if let Some(stored) = self.preferred {
            let lists = |key, lists| {
                each(key, lists, |list: &Vec<String>| {
                    list.iter().map(find).collect()
                })
            };
            constraints.preferred = Preferred {
                edges: (stored.edges.iter())
                    .map(|(name, edges)| Ok((find(name)?, edges.clone())))
                    .collect::<Result<_, Fault>>()?,
                abut: lists("abut", &stored.abut)?,
                same_shape: lists("same_shape", &stored.same_shape)?,
            };
        }
        let start = each("start", &self.start, |stored| {
            Ok((find(&stored.name)?, stored.earlier))
        })?;
        constraints.start.extend(start);
        each("blocks", &self.blocks, |stored| {
            let rules = BlockRules {
                fixed: stored.fixed,
                die: stored.die,
                edges: stored.edges.clone(),
                rotate: stored.rotate,
                halo: stored.halo,
                mirroring: stored.mirroring,
                is_preplaced: stored.preplaced,
            };
            match constraints.blocks.insert(find(&stored.name)?, rules) {
                Some(_) => Err(Fault::new("the block is listed twice")),
                None => Ok(()),
            }
        })?;
        Ok(constraints)
    }
}
