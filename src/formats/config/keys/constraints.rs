//! The rows of `[constraints]`, and of each block's table in `[constraints.blocks]`.

use std::sync::LazyLock;

use serde_json::json;

use super::compound::{fixed_pose, fixed_pose_form, halo, rect};
use super::kind::{Form, Kind, choice_schema, count, flag, number};
use super::row::{Key, Section};
use crate::error::Result;
use crate::formats::block_names::BlockNames;
use crate::formats::toml_tree::Value;
use crate::layout::RULES;
use crate::model::limits::{Domain, MAX_DIES};
use crate::model::{ABUT, BlockId, Constraints, Edge, SAME_SHAPE};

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

pub fn constraints() -> Vec<Key> {
    let Kind {
        form: rects,
        read: read_rects,
        ..
    } = rect().list();
    let mut keys = vec![
        Key::constraint(
            "grid",
            number(Domain::Positive).optional(),
            |c| &mut c.grid,
            "Every block's lower left corner lies on a grid of this pitch.",
        ),
        Key::constraint(
            "halo",
            halo(),
            |c| &mut c.halo,
            "Blocks keep this gap between them, or the gaps `[x, y]`.",
        ),
        Key::constraint_with(
            "keep_out",
            rects,
            move |value, _, c| read_rects(value).map(|rects| c.keep_outs.extend(rects)),
            "No block, level shifter or decap overlaps these rectangles, but islands may.",
        ),
        Key::constraint(
            "island_gap",
            number(Domain::NonNegative),
            |c| &mut c.island_gap,
            "Islands keep this distance, in x or y, from other islands and outside blocks.",
        ),
        block_lists(
            "same_island",
            |c| &mut c.same_island,
            "Each list of blocks shares an island, or under `per-block` a voltage.",
        ),
        Key::on_demand(
            "start_from",
            Form::path(),
            "The search starts from this earlier result, its folder, a `.pl` or a DEF.",
        ),
        Key::on_demand(
            "freeze",
            Form::text().list(),
            "These blocks stay as the earlier result has them.",
        ),
        Key::on_demand(
            "freeze_all_but",
            Form::text().list(),
            "Only these blocks of the earlier result may move.",
        ),
        Key::constraint_with(
            "blocks",
            Form::new(json!({ "type": "object", "additionalProperties": BLOCK_RULES.schema() })),
            read_blocks,
            "This holds rules for single blocks, by name.",
        ),
        nested("preferred", &PREFERRED),
        nested("reserve", &RESERVE),
    ];
    for (name, description) in RULES.iter().filter_map(|rule| rule.block_lists) {
        keys.push(block_lists(
            name,
            |c| c.block_lists.entry(name.to_owned()).or_default(),
            description,
        ));
    }
    keys
}

pub static BLOCK_RULES: LazyLock<Section> = LazyLock::new(|| Section {
    name: "constraints.blocks",
    description: "The rules for one block.",
    keys: block_rules(),
});

pub static PREFERRED: LazyLock<Section> = LazyLock::new(|| Section {
    name: "constraints.preferred",
    description: "This holds rules that may be broken, at the price of `weights.broken_rules`.",
    keys: preferred(),
});

pub static RESERVE: LazyLock<Section> = LazyLock::new(|| Section {
    name: "constraints.reserve",
    description: "This keeps room free for cells that are placed later.",
    keys: reserve(),
});

/// The row of a key whose value is a table of further constraints.
fn nested(name: &'static str, section: &'static Section) -> Key {
    let store = move |value: &Value, names: &BlockNames, constraints: &mut Constraints| {
        let known = section.names();
        section.read_constraints(value.table()?.allow(&known)?, names, constraints)
    };
    Key::constraint_with(
        name,
        Form::new(section.schema()),
        store,
        section.description,
    )
}

fn reserve() -> Vec<Key> {
    vec![
        Key::constraint(
            "isolation_area",
            number(Domain::NonNegative),
            |c| &mut c.reserve.isolation_area,
            "This much area stays free in the background for each bit that leaves a sleeping island.",
        ),
        Key::constraint(
            "switch_area",
            number(Domain::NonNegative),
            |c| &mut c.reserve.switch_area,
            "This much area stays free inside a sleeping island for each unit of its power while awake.",
        ),
        Key::constraint(
            "decap_share",
            number(Domain::NonNegative),
            |c| &mut c.reserve.decap_share,
            "This share of the blocks' area stays free for decap, in channels between them.",
        ),
    ]
}

fn preferred() -> Vec<Key> {
    let edges = json!({ "type": "object", "additionalProperties": choice_schema(EDGES) });
    vec![
        Key::constraint_with(
            "edge",
            Form::new(edges),
            read_preferred_edges,
            "Each block that is a key here should touch the edge or corner that is its value.",
        ),
        block_lists(
            ABUT,
            |c| &mut c.preferred.abut,
            "Each list of blocks should form one connected piece.",
        ),
        block_lists(
            SAME_SHAPE,
            |c| &mut c.preferred.same_shape,
            "Each list of blocks should have one width and one height.",
        ),
    ]
}

fn read_preferred_edges(
    value: &Value,
    names: &BlockNames,
    constraints: &mut Constraints,
) -> Result<()> {
    let listed = value.table()?;
    for entry in listed.entries() {
        let block = names.find(&entry.key, &entry.key_span)?;
        if let Some(value) = listed.get(&entry.key) {
            (constraints.preferred.edges).insert(block, value.choice(EDGES)?.to_vec());
        }
    }
    Ok(())
}

fn block_rules() -> Vec<Key> {
    let edges = Kind::new(choice_schema(EDGES), |value| {
        Ok(value.choice(EDGES)?.to_vec())
    });
    vec![
        Key::block_rule_with(
            "fixed",
            fixed_pose_form(),
            |value, shape, r| fixed_pose(value, shape).map(|pose| r.fixed = pose),
            "The lower left corner is at `x` and `y`; `false` frees a block that the design \
             fixes.",
        ),
        Key::block_rule(
            "die",
            count(0, MAX_DIES - 1).optional(),
            |r| &mut r.die,
            "The block lies on this die of a stack. A fixed block is otherwise on die 0.",
        ),
        Key::block_rule(
            "edge",
            edges,
            |r| &mut r.edges,
            "The block touches this edge or corner, as nearly as the grid allows.",
        ),
        Key::block_rule(
            "rotate",
            flag().optional(),
            |r| &mut r.rotate,
            "This replaces `design.rotate`.",
        ),
        Key::block_rule(
            "halo",
            halo().optional(),
            |r| &mut r.halo,
            "This replaces `constraints.halo`.",
        ),
    ]
}

/// The row of a key whose value is a list of lists of block names, which are added to `field`.
fn block_lists(
    name: &'static str,
    field: impl Fn(&mut Constraints) -> &mut Vec<Vec<BlockId>> + Send + Sync + 'static,
    description: &'static str,
) -> Key {
    const EXAMPLE: &str = r#"list each set of blocks, as in `[["cpu", "l2"], ["gpu", "vram"]]`"#;
    let store = move |value: &Value, names: &BlockNames, constraints: &mut Constraints| {
        for list in value.list()? {
            let list = list.list().map_err(|error| error.help(EXAMPLE))?;
            field(constraints).push(names.find_all(list)?);
        }
        Ok(())
    };
    Key::constraint_with(name, Form::text().list().list(), store, description)
}

fn read_blocks(value: &Value, names: &BlockNames, constraints: &mut Constraints) -> Result<()> {
    let (listed, known) = (value.table()?, BLOCK_RULES.names());
    for entry in listed.entries() {
        let block = names.find(&entry.key, &entry.key_span)?;
        if let Some(value) = listed.get(&entry.key) {
            let shape = names.design.blocks[block.index()].shape;
            let rules = constraints.blocks.entry(block).or_default();
            BLOCK_RULES.read_block_rules(value.table()?.allow(&known)?, shape, rules)?;
        }
    }
    Ok(())
}
