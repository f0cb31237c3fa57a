//! `constraints.start_from`, and the keys that freeze blocks where that result has them.

use std::collections::{BTreeMap, HashMap};

use crate::error::{Error, Result, Warning};
use crate::formats::block_names::BlockNames;
use crate::formats::placement;
use crate::formats::toml_tree::{Table, Value};
use crate::model::{BlockId, Constraints, Earlier, Pose, Problem};
use crate::result::Plan;

/// Takes the places in an earlier result as a start, and fixes the frozen blocks at theirs.
pub fn read(
    table: &Table,
    problem: &Problem,
    names: &BlockNames,
    constraints: &mut Constraints,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let (chosen, excepted) = (table.get("freeze"), table.get("freeze_all_but"));
    let Some(path) = table.get("start_from") else {
        return chosen.or(excepted).map_or(Ok(()), |value| {
            let error = value.error("there is no earlier result to freeze blocks of");
            Err(error.help("name one in `constraints.start_from`"))
        });
    };
    constraints.start = earlier(path, problem, warnings)?;
    let frozen = match (chosen, excepted) {
        (Some(_), Some(value)) => {
            return Err(value.error("give either `freeze` or `freeze_all_but`"));
        }
        (Some(chosen), None) => {
            let (values, ids) = (chosen.list()?, names.find_all(chosen.list()?)?);
            let is_new = |(_, id): &(_, &BlockId)| !constraints.start.contains_key(id);
            if let Some((value, _)) = values.iter().zip(&ids).find(is_new) {
                return Err(value.error("the earlier result does not have this block"));
            }
            ids
        }
        (None, Some(excepted)) => {
            let free = names.find_all(excepted.list()?)?;
            let known = constraints.start.keys().copied();
            known.filter(|block| !free.contains(block)).collect()
        }
        (None, None) => Vec::new(),
    };
    let dies = problem.dies();
    for block in frozen {
        let Earlier { pose, die, .. } = constraints.start[&block];
        if die >= dies {
            let name = &problem.design.blocks[block.index()].name;
            let cause =
                format!("the frozen block `{name}` is on die {die}, but `stack.dies` is {dies}");
            return Err(path.error(cause).help("leave it free, or keep that die"));
        }
        constraints.fix(block, pose);
        constraints.blocks.entry(block).or_default().die = (die > 0).then_some(die);
    }
    for earlier in constraints.start.values_mut() {
        earlier.die = earlier.die.min(dies - 1);
    }
    Ok(())
}

/// Blocks are matched by name, so the design may have gained or lost some since.
fn earlier(
    path: &Value,
    problem: &Problem,
    warnings: &mut Vec<Warning>,
) -> Result<BTreeMap<BlockId, Earlier>> {
    let mut location = path.location()?;
    if location.path.is_dir() {
        location.path.push("result.json");
    }
    let blame = |error: Error| error.at(path.span.excerpt());
    let source = location.read(&mut Vec::new()).map_err(blame)?;
    let is_placement = ["pl", "def"]
        .iter()
        .any(|extension| location.has_extension(extension));
    let floorplan = match is_placement {
        true => placement::read_partial(&source, problem, warnings).map_err(blame)?,
        false => {
            Plan::from_json(&source.text)
                .map_err(|fault| {
                    path.error(format!("{} is not a valid result: {fault}", source.name))
                })?
                .floorplan
        }
    };
    let placed: HashMap<_, _> = floorplan.blocks.iter().map(|b| (&b.name, b)).collect();
    let known = (problem.design.blocks.iter().zip(0..)).filter_map(|(block, id)| {
        let placed = placed.get(&block.name)?;
        let (rect, orientation) = (placed.rect, placed.orientation);
        let earlier = Earlier {
            pose: Pose { rect, orientation },
            voltage: placed.voltage,
            island: placed.island,
            die: placed.die,
            sleeps: (placed
                .island
                .and_then(|island| floorplan.islands.get(island)))
            .is_some_and(|island| island.sleep_group.is_some()),
        };
        (rect.width > 0.0 && rect.height > 0.0).then_some((BlockId(id), earlier))
    });
    let known: BTreeMap<_, _> = known.collect();
    match known.is_empty() {
        true => Err(path.error(format!("{} has none of the design's blocks", source.name))),
        false => Ok(known),
    }
}
