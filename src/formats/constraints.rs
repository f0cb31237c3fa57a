//! The config's `[constraints]`.

use std::collections::{BTreeMap, HashMap};

use super::block_names::BlockNames;
use super::toml_tree::{Table, Value};
use crate::error::{Error, Result};
use crate::model::limits::Domain;
use crate::model::{
    BlockId, BlockRules, Constraints, Design, Earlier, Edge, Orientation, Pose, Rect, Shape,
};
use crate::result::Plan;

pub const KEYS: &[&str] = &[
    "grid",
    "halo",
    "keep_out",
    "island_gap",
    "same_island",
    "start_from",
    "freeze",
    "freeze_all_but",
    "blocks",
];

const EDGES: &[(&str, &[Edge])] = &[
    ("left", &[Edge::Left]),
    ("right", &[Edge::Right]),
    ("bottom", &[Edge::Bottom]),
    ("top", &[Edge::Top]),
    ("bottom-left", &[Edge::Left, Edge::Bottom]),
    ("bottom-right", &[Edge::Right, Edge::Bottom]),
    ("top-left", &[Edge::Left, Edge::Top]),
    ("top-right", &[Edge::Right, Edge::Top]),
];

/// Adds what `table` says to the constraints that the design's own files gave.
pub fn read(table: &Table, design: &Design, constraints: &mut Constraints) -> Result<()> {
    let names = BlockNames::new(design);
    if let Some(grid) = table.get("grid") {
        constraints.grid = Some(grid.number(Domain::Positive)?);
    }
    if let Some(value) = table.get("halo") {
        constraints.halo = halo(value)?;
    }
    if let Some(gap) = table.get("island_gap") {
        constraints.island_gap = gap.number(Domain::NonNegative)?;
    }
    for keep_out in list(table, "keep_out")? {
        constraints.keep_outs.push(rect(keep_out)?);
    }
    for group in list(table, "same_island")? {
        let example = "list each set of blocks, as in `[[\"cpu\", \"l2\"], [\"gpu\", \"vram\"]]`";
        let group = group.list().map_err(|error| error.help(example))?;
        constraints.same_island.push(blocks(group, &names)?);
    }
    start(table, design, &names, constraints)?;
    let Some(listed) = table.get("blocks") else {
        return Ok(());
    };
    let listed = listed.table()?;
    for entry in listed.entries() {
        let block = names.find(&entry.key, &entry.key_span)?;
        if let Some(value) = listed.get(&entry.key) {
            let rules = constraints.blocks.entry(block).or_default();
            block_rules(value.table()?, design.blocks[block.index()].shape, rules)?;
        }
    }
    Ok(())
}

fn block_rules(table: &Table, shape: Shape, rules: &mut BlockRules) -> Result<()> {
    table.allow(&["fixed", "edge", "rotate", "halo"])?;
    if let Some(value) = table.get("fixed") {
        rules.fixed = match value.boolean() {
            Ok(false) => None,
            _ => Some(pose(value.table()?, shape)?),
        };
    }
    if let Some(value) = table.get("edge") {
        rules.edges = value.choice(EDGES)?.to_vec();
    }
    if let Some(value) = table.get("rotate") {
        rules.rotate = Some(value.boolean()?);
    }
    if let Some(value) = table.get("halo") {
        rules.halo = Some(halo(value)?);
    }
    Ok(())
}

/// A soft block that is given no size is as square as it may be.
fn pose(table: &Table, shape: Shape) -> Result<Pose> {
    table.allow(&["x", "y", "orientation", "width", "height"])?;
    let orientation = match table.get("orientation") {
        Some(value) => value.choice(&Orientation::NAMED)?,
        None => Orientation::N,
    };
    let side = |key| {
        table
            .get(key)
            .map(|v| v.number(Domain::Positive))
            .transpose()
    };
    let usual = shape.nearest(1.0).turned_if(orientation.is_turned());
    let (width, height) = match (side("width")?, side("height")?) {
        (Some(width), Some(height)) => (width, height),
        (Some(width), None) => (width, shape.area() / width),
        (None, Some(height)) => (shape.area() / height, height),
        (None, None) => (usual.width, usual.height),
    };
    let rect = Rect {
        x: table.require("x")?.number(Domain::Signed)?,
        y: table.require("y")?.number(Domain::Signed)?,
        width,
        height,
    };
    Ok(Pose { rect, orientation })
}

fn rect(value: &Value) -> Result<Rect> {
    let table = value.table()?.allow(&["x", "y", "width", "height"])?;
    Ok(Rect {
        x: table.require("x")?.number(Domain::Signed)?,
        y: table.require("y")?.number(Domain::Signed)?,
        width: table.require("width")?.number(Domain::Positive)?,
        height: table.require("height")?.number(Domain::Positive)?,
    })
}

fn halo(value: &Value) -> Result<[f64; 2]> {
    let gap = |value: &Value| value.number(Domain::NonNegative);
    match value.list() {
        Ok([x, y]) => Ok([gap(x)?, gap(y)?]),
        Ok(_) => Err(value.error("a halo is one number, or two: the gaps in x and in y")),
        Err(_) => Ok([gap(value)?; 2]),
    }
}

/// Takes the places in an earlier result as a start, and fixes the frozen blocks at theirs.
fn start(
    table: &Table,
    design: &Design,
    names: &BlockNames,
    constraints: &mut Constraints,
) -> Result<()> {
    let (chosen, excepted) = (table.get("freeze"), table.get("freeze_all_but"));
    let Some(path) = table.get("start_from") else {
        return chosen.or(excepted).map_or(Ok(()), |value| {
            let error = value.error("there is no earlier result to freeze blocks of");
            Err(error.help("name one in `constraints.start_from`"))
        });
    };
    constraints.start = earlier(path, design)?;
    let frozen = match (chosen, excepted) {
        (Some(_), Some(value)) => {
            return Err(value.error("give either `freeze` or `freeze_all_but`"));
        }
        (Some(chosen), None) => {
            let (values, ids) = (chosen.list()?, blocks(chosen.list()?, names)?);
            let is_new = |(_, id): &(_, &BlockId)| !constraints.start.contains_key(id);
            if let Some((value, _)) = values.iter().zip(&ids).find(is_new) {
                return Err(value.error("the earlier result does not have this block"));
            }
            ids
        }
        (None, Some(excepted)) => {
            let free = blocks(excepted.list()?, names)?;
            let known = constraints.start.keys().copied();
            known.filter(|block| !free.contains(block)).collect()
        }
        (None, None) => Vec::new(),
    };
    for block in frozen {
        constraints.fix(block, constraints.start[&block].pose);
    }
    Ok(())
}

/// Blocks are matched by name, so the design may have gained or lost some since.
fn earlier(path: &Value, design: &Design) -> Result<BTreeMap<BlockId, Earlier>> {
    let mut location = path.location()?;
    if location.path.is_dir() {
        location.path.push("result.json");
    }
    let blame = |error: Error| error.at(path.span.excerpt());
    let source = location.read(&mut Vec::new()).map_err(blame)?;
    let plan = Plan::from_json(&source.text)
        .map_err(|fault| path.error(format!("{} is not a valid result: {fault}", source.name)))?;
    let placed: HashMap<_, _> = plan.floorplan.blocks.iter().map(|b| (&b.name, b)).collect();
    let known = (design.blocks.iter().zip(0..)).filter_map(|(block, id)| {
        let placed = placed.get(&block.name)?;
        let (rect, orientation) = (placed.rect, placed.orientation);
        let earlier = Earlier {
            pose: Pose { rect, orientation },
            voltage: placed.voltage,
            island: placed.island,
        };
        (rect.width > 0.0 && rect.height > 0.0).then_some((BlockId(id), earlier))
    });
    let known: BTreeMap<_, _> = known.collect();
    match known.is_empty() {
        true => Err(path.error(format!("{} has none of the design's blocks", source.name))),
        false => Ok(known),
    }
}

fn list<'a>(table: &'a Table, key: &str) -> Result<&'a [Value]> {
    table.get(key).map_or(Ok(&[]), Value::list)
}

fn blocks(values: &[Value], names: &BlockNames) -> Result<Vec<BlockId>> {
    let find = |value: &Value| names.find(value.text()?, &value.span);
    values.iter().map(find).collect()
}
