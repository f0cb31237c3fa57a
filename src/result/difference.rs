//! What has changed from one result to another. Blocks are matched by name.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::Plan;
use crate::floorplan::{Floorplan, PlacedBlock};
use crate::model::Rect;

/// A value before and after.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Change<T> {
    pub before: T,
    pub after: T,
}

impl<T: PartialEq> Change<T> {
    fn if_any(before: T, after: T) -> Option<Self> {
        (before != after).then_some(Self { before, after })
    }
}

#[derive(Serialize)]
pub(crate) struct Difference {
    /// The metrics that either result has.
    pub metrics: BTreeMap<&'static str, Change<Option<f64>>>,
    /// The straight distances that the common blocks' centres have moved.
    pub mean_move: f64,
    pub greatest_move: f64,
    pub added: Vec<String>,
    pub removed: Vec<String>,
    pub islands: Change<usize>,
    /// Every block that both have.
    pub blocks: Vec<BlockChange>,
}

#[derive(Serialize)]
pub(crate) struct BlockChange {
    pub name: String,
    pub rect: Change<Rect>,
    pub moved: f64,
    /// This and the next two are null if they have stayed the same.
    pub voltage: Option<Change<Option<f64>>>,
    pub sleep_group: Option<Change<Option<String>>>,
    /// Islands are matched by their members, so a new number alone is no change.
    pub island: Option<Change<Option<usize>>>,
    /// Absent if it has stayed the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub die: Option<Change<usize>>,
    #[serde(skip)]
    pub later_die: usize,
}

impl Difference {
    pub fn new(before: &Plan, after: &Plan) -> Self {
        let (old, new) = (&before.floorplan, &after.floorplan);
        let by_name: BTreeMap<_, _> = old
            .blocks
            .iter()
            .map(|block| (&block.name, block))
            .collect();
        let pairs: Vec<[&PlacedBlock; 2]> = (new.blocks.iter())
            .filter_map(|block| Some([*by_name.get(&block.name)?, block]))
            .collect();
        let successors = successors(&pairs);
        let change = |&[was, is]: &[&PlacedBlock; 2]| {
            let (from, to) = (was.rect.centre(), is.rect.centre());
            let has_stayed = match was.island {
                Some(island) => {
                    is.island.is_some() && successors.get(&island) == is.island.as_ref()
                }
                None => is.island.is_none(),
            };
            BlockChange {
                name: is.name.clone(),
                rect: Change {
                    before: was.rect,
                    after: is.rect,
                },
                moved: libm::hypot(to.x - from.x, to.y - from.y),
                die: Change::if_any(was.die, is.die),
                later_die: is.die,
                voltage: Change::if_any(was.voltage, is.voltage),
                sleep_group: Change::if_any(sleep_group(old, was), sleep_group(new, is)),
                island: (!has_stayed).then_some(Change {
                    before: was.island,
                    after: is.island,
                }),
            }
        };
        let blocks: Vec<BlockChange> = pairs.iter().map(change).collect();
        let moves = || blocks.iter().map(|block| block.moved);
        let metrics = before
            .metrics
            .named()
            .into_iter()
            .zip(after.metrics.named());
        Self {
            metrics: (metrics.filter(|((_, before), (_, after))| before.or(*after).is_some()))
                .map(|((name, before), (_, after))| (name, Change { before, after }))
                .collect(),
            mean_move: moves().fold(0.0, |sum, moved| sum + moved) / blocks.len().max(1) as f64,
            greatest_move: moves().fold(0.0, f64::max),
            added: only_in(new, old),
            removed: only_in(old, new),
            islands: Change {
                before: old.islands.len(),
                after: new.islands.len(),
            },
            blocks,
        }
    }
}

/// The later island that stands for each earlier one. The pairs with most common members are matched first.
fn successors(pairs: &[[&PlacedBlock; 2]]) -> BTreeMap<usize, usize> {
    let mut common = BTreeMap::<(usize, usize), usize>::new();
    for islands in pairs
        .iter()
        .filter_map(|[was, is]| was.island.zip(is.island))
    {
        *common.entry(islands).or_default() += 1;
    }
    let mut common = Vec::from_iter(common);
    common.sort_by_key(|&(_, members)| std::cmp::Reverse(members));
    let (mut successors, mut taken) = (BTreeMap::new(), BTreeSet::new());
    for ((old, new), _) in common {
        if !successors.contains_key(&old) && taken.insert(new) {
            successors.insert(old, new);
        }
    }
    successors
}

fn sleep_group(floorplan: &Floorplan, block: &PlacedBlock) -> Option<String> {
    floorplan.islands.get(block.island?)?.sleep_group.clone()
}

fn only_in(one: &Floorplan, other: &Floorplan) -> Vec<String> {
    let others: BTreeSet<_> = other.blocks.iter().map(|block| &block.name).collect();
    let names = one.blocks.iter().map(|block| &block.name);
    names
        .filter(|name| !others.contains(name))
        .cloned()
        .collect()
}
