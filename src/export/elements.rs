//! The instances of the user's netlist that some blocks stand for, as UPF names them.

use std::collections::BTreeSet;

use crate::model::{DefMarks, NetlistOrigin, each_cell, instance_path};
use crate::result::Plan;

pub fn elements(plan: &Plan, blocks: &[usize]) -> Vec<String> {
    if let Some(netlist) = &plan.problem.netlist_origin {
        return fewest_instances(netlist, blocks);
    }
    let name = |&block: &usize| match &plan.problem.def_origin {
        // UPF always parts levels with `/`.
        Some(origin) => (origin.marks).respell(&origin.components[block].name, DefMarks::default()),
        None => plan.floorplan.blocks[block].name.clone(),
    };
    blocks.iter().map(name).collect()
}

/// A module stands for its cells if all of them are in the blocks.
fn fewest_instances(netlist: &NetlistOrigin, blocks: &[usize]) -> Vec<String> {
    let outside = (netlist.blocks.iter().enumerate())
        .filter_map(|(block, cells)| (!blocks.contains(&block)).then_some(cells));
    let scopes = outside.chain([&netlist.others]).flat_map(|own| own.keys());
    let shared = BTreeSet::from_iter(scopes.flat_map(|scope| levels(scope)));
    let cells = (blocks.iter()).flat_map(|&block| each_cell(&netlist.blocks[block]));
    let elements = cells.map(|[scope, name, _]| {
        let module = levels(scope).find(|level| !shared.contains(level));
        module.map_or_else(|| instance_path(scope, name), str::to_owned)
    });
    Vec::from_iter(BTreeSet::from_iter(elements))
}

/// The paths of the scopes from the top's child down to `scope`.
fn levels(scope: &str) -> impl Iterator<Item = &str> {
    let outer = scope.match_indices('/').map(|(end, _)| &scope[..end]);
    outer.chain([scope]).filter(|level| !level.is_empty())
}
