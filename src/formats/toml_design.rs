//! A design in TOML: `[blocks]`, `[pads]` and `[nets]`, in one file with its power and its config.

use super::draft::{Draft, Imported};
use super::toml_tree::{Table, Value};
use super::words::Word;
use crate::error::{Error, Result};
use crate::model::limits::Domain;
use crate::model::{Net, Pin, Point, Shape};

/// The keys that a design shares with a power file.
pub const POWER_KEYS: &[&str] = &[
    "chip_voltage",
    "sleep_groups",
    "signals",
    "timing",
    "level_shifter",
];
pub const DESIGN_KEYS: &[&str] = &["blocks", "pads", "nets"];

const SHAPE_KEYS: &[&str] = &["width", "height", "area", "aspect"];
const LEVEL_KEYS: &[&str] = &["voltages", "power", "delay", "leakage"];
const DEFAULT_ASPECT: [f64; 2] = [0.5, 2.0];

const BLOCK: &str =
    "`cpu = { width = 40, height = 30 }` or `dsp = { area = 600 }`, under `[blocks]`";
const PAD: &str = "`clock = { x = 0, y = 30 }`, under `[pads]`";
const NET: &str = "`bus = [\"cpu\", \"dsp\"]`, under `[nets]`";

/// The parts of a file that are not config.
pub struct TomlDesign {
    root: Table,
}

impl TomlDesign {
    /// Moves the design out of `root`, which leaves its config.
    pub fn take_from(root: &mut Table) -> Self {
        let root = root.take(&[DESIGN_KEYS, POWER_KEYS].concat());
        Self { root }
    }

    pub fn read(&self) -> Result<Imported> {
        let mut draft = Draft::default();
        let blocks = self.root.require("blocks")?;
        for entry in table_like(blocks, BLOCK)?.entries() {
            if POWER_KEYS.contains(&entry.key.as_str()) && entry.value.table().is_err() {
                let error = entry
                    .key_span
                    .error("this key has become part of `[blocks]`");
                return Err(error.help("move it above the file's first `[table]`"));
            }
            draft.add_block(name(entry.word())?, shape(&entry.value)?)?;
        }
        if let Some(pads) = self.root.get("pads") {
            for entry in table_like(pads, PAD)?.entries() {
                let pad = table_like(&entry.value, PAD)?.allow(&["x", "y"])?;
                let x = pad.require("x")?.number(Domain::Signed)?;
                let y = pad.require("y")?.number(Domain::Signed)?;
                draft.add_pad(name(entry.word())?, Point { x, y })?;
            }
        }
        if let Some(nets) = self.root.get("nets") {
            for entry in table_like(nets, NET)?.entries() {
                let (mut net, is_supply) = net(&entry.value, &draft)?;
                net.name = Some(entry.key.clone());
                draft.add_net(entry.word(), net, is_supply)?;
            }
        }
        draft.finish(blocks.span.source())
    }

    /// What would stand in a power file, if the design says anything of power.
    pub fn into_power_table(mut self) -> Option<Table> {
        let mut power = self.root.take(&[&["blocks"], POWER_KEYS].concat());
        let blocks = power.table_mut("blocks")?;
        blocks.retain_tables(|block| {
            block.take(SHAPE_KEYS);
            !block.entries().is_empty()
        });
        let has_levels = !blocks.entries().is_empty();
        let has_more = POWER_KEYS.iter().any(|key| power.get(key).is_some());
        (has_levels || has_more).then_some(power)
    }
}

/// `value` as a table, or else an error that shows `example`.
fn table_like<'a>(value: &'a Value, example: &str) -> Result<&'a Table> {
    (value.table()).map_err(|error| error.help(format!("write each as {example}")))
}

fn name(word: Word) -> Result<Word> {
    match word.text.is_empty() {
        true => Err(word.error("a name must not be empty")),
        false => Ok(word),
    }
}

fn shape(block: &Value) -> Result<Shape> {
    let table = table_like(block, BLOCK)?;
    let known = [SHAPE_KEYS, LEVEL_KEYS].concat();
    if let Some(entry) = table.first_unknown(&known) {
        let error = table.unknown(entry, &known);
        return Err(match entry.value.table() {
            Ok(_) => error.help("a name with dots in it needs quotes"),
            Err(_) => error,
        });
    }
    let length = |key| table.require(key)?.number(Domain::Positive);
    let has = |keys: [&str; 2]| keys.iter().any(|key| table.get(key).is_some());
    match (has(["width", "height"]), has(["area", "aspect"])) {
        (true, false) => Ok(Shape::Hard {
            width: length("width")?,
            height: length("height")?,
        }),
        (false, true) => {
            let aspect = table.get("aspect").map(aspect_bounds).transpose()?;
            let [min_aspect, max_aspect] = aspect.unwrap_or(DEFAULT_ASPECT);
            Ok(Shape::Soft {
                area: length("area")?,
                min_aspect,
                max_aspect,
            })
        }
        (true, true) => Err(block
            .error("the block is both hard and soft")
            .help("keep either `width` and `height`, or `area` and `aspect`")),
        (false, false) => Err(block.error("the block has no size").help(
            "give it `width` and `height`, or `area`; if this is a power file, name it in \
             `design.power`",
        )),
    }
}

fn aspect_bounds(value: &Value) -> Result<[f64; 2]> {
    let wrong =
        || value.error("`aspect` is the least and the greatest width / height, as [0.5, 2]");
    let [least, most] = value.list().map_err(|_| wrong())? else {
        return Err(wrong());
    };
    let bounds = [least.number(Domain::Factor)?, most.number(Domain::Factor)?];
    bounds.is_sorted().then_some(bounds).ok_or_else(wrong)
}

/// Reads `[pins]` or `{ pins, weight, supply }`, and tells whether it is a supply.
fn net(value: &Value, draft: &Draft) -> Result<(Net, bool)> {
    let (mut pins, mut weight, mut is_supply) = (value, 1.0, false);
    if let Ok(table) = value.table() {
        pins = table
            .allow(&["pins", "weight", "supply"])?
            .require("pins")?;
        weight = (table.get("weight")).map_or(Ok(weight), |w| w.number(Domain::Weight))?;
        is_supply = table.get("supply").map_or(Ok(is_supply), Value::boolean)?;
    }
    if pins.list()?.is_empty() {
        return Err(pins.error("the net has no pins"));
    }
    let pins = pins.list()?.iter().map(|value| pin(value, draft));
    let mut net = Net::new(pins.collect::<Result<_, Error>>()?);
    net.weight = weight;
    Ok((net, is_supply))
}

/// Reads `"name"` or `{ block, dx, dy }`.
fn pin(value: &Value, draft: &Draft) -> Result<Pin> {
    let Ok(table) = value.table() else {
        return Ok(draft.find(value.word()?)?.pin(Point::default()));
    };
    let block = table.allow(&["block", "dx", "dy"])?.require("block")?;
    let share = |key| (table.get(key)).map_or(Ok(0.0), |value| value.number(Domain::Signed));
    let (x, y) = (share("dx")?, share("dy")?);
    Ok(draft.find(block.word()?)?.pin(Point { x, y }))
}
