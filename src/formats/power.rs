//! The power file: each block's voltages, and the groups that sleep together.

use std::collections::HashSet;

use super::block_names::BlockNames;
use super::signals;
use super::toml_tree::{Table, Value};
use crate::error::{Result, Warning};
use crate::model::limits::{Domain, MAX_SLEEP_GROUPS, MAX_VOLTAGES};
use crate::model::{Design, Level, PowerModel, SleepGroup};

/// Stated and default powers whose densities are this far apart are hardly in one unit.
const SUSPECT_RATIO: f64 = 10.0;

pub fn from_table(root: Table, design: &Design, warnings: &mut Vec<Warning>) -> Result<PowerModel> {
    root.allow(&[
        "chip_voltage",
        "blocks",
        "sleep_groups",
        "signals",
        "timing",
        "level_shifter",
    ])?;
    let names = BlockNames::new(design);
    let chip_voltage = (root.require("chip_voltage"))
        .map_err(|error| error.help("put the chip's own supply first, as in `chip_voltage = 1.2`"))?
        .number(Domain::Positive)?;
    let listed = root.require("blocks")?;
    let levels = all_levels(listed, chip_voltage, &names)?;
    warnings.extend(mixed_units(listed, &levels, chip_voltage, design));
    let model = PowerModel {
        chip_voltage,
        levels,
        sleep_groups: match root.get("sleep_groups") {
            Some(groups) => sleep_groups(groups.list()?, &names)?,
            None => Vec::new(),
        },
        signals: (root.get("signals")).map_or(Ok(Vec::new()), |listed| {
            signals::signals(listed, design, root.get("timing").is_some())
        })?,
        timing: root.get("timing").map(signals::timing).transpose()?,
        level_shifter: root
            .get("level_shifter")
            .map(signals::shifter_cell)
            .transpose()?,
        decap_anywhere: false,
    };
    if let Some(cell) = root.get("level_shifter") {
        signals::limit_shifters(&model, cell)?;
    }
    Ok(model)
}

fn all_levels(listed: &Value, chip_voltage: f64, names: &BlockNames) -> Result<Vec<Vec<Level>>> {
    let blocks = &names.design.blocks;
    let mut all: Vec<Vec<Level>> = blocks
        .iter()
        .map(|block| vec![Level::by_area(block.shape.area(), chip_voltage)])
        .collect();
    let mut voltages = HashSet::new();
    for entry in listed.table()?.entries() {
        let block = names.find(&entry.key, &entry.key_span)?.index();
        let levels = block_levels(entry.value.table()?, blocks[block].shape.area())?;
        if levels.is_empty() {
            return Err(entry
                .value
                .error(format!("`{}` lists no voltage", entry.key)));
        }
        voltages.extend(levels.iter().map(|level| level.voltage.to_bits()));
        if voltages.len() > MAX_VOLTAGES {
            let message = format!("more distinct voltages than the limit of {MAX_VOLTAGES}");
            return Err(entry.value.error(message));
        }
        all[block] = levels;
    }
    let draws_power = |level: &Level| level.voltage == chip_voltage && level.power > 0.0;
    if !all.iter().flatten().any(draws_power) {
        return Err(listed
            .error(format!(
                "no block draws power at the chip voltage, {chip_voltage}"
            ))
            .help("a block in no island runs at it; `voltage.chip_voltage` changes it"));
    }
    Ok(all)
}

/// A warning if blocks with no stated power, which draw area x V², dwarf the rest or vanish.
fn mixed_units(
    listed: &Value,
    levels: &[Vec<Level>],
    chip_voltage: f64,
    design: &Design,
) -> Option<Warning> {
    let (mut stated, mut by_area, mut unstated) = (0.0, 0.0, Vec::new());
    for (block, levels) in design.blocks.iter().zip(levels) {
        let level = levels
            .iter()
            .find(|level| level.voltage == chip_voltage)
            .or(levels.last())?;
        let (power, default) = (
            level.power,
            Level::by_area(block.shape.area(), level.voltage).power,
        );
        match power == default {
            true => unstated.push(&block.name),
            false => (stated, by_area) = (stated + power, by_area + default),
        }
    }
    let is_suspect = stated > SUSPECT_RATIO * by_area || by_area > SUSPECT_RATIO * stated;
    let blocks = match unstated[..] {
        [only] if is_suspect => format!("`{only}` has"),
        [first, ref more @ ..] if is_suspect => format!("`{first}` and {} more have", more.len()),
        _ => return None,
    };
    let message = format!("{blocks} no power, and the default of area x V² is in another unit");
    let doubt = listed.error(message);
    Some(doubt.help("give every block its power").into_warning())
}

fn block_levels(table: &Table, area: f64) -> Result<Vec<Level>> {
    table.allow(&["voltages", "power", "delay", "leakage"])?;
    let voltages = table.require("voltages")?.list()?;
    let mut levels = Vec::new();
    let mut seen = HashSet::new();
    for value in voltages {
        let voltage = value.number(Domain::Positive)?;
        if !seen.insert(voltage.to_bits()) {
            return Err(value.error(format!("the voltage {voltage} is listed twice")));
        }
        levels.push(Level::by_area(area, voltage));
    }
    let mut column = |key: &str, field: fn(&mut Level) -> &mut f64| {
        let Some(list) = table.get(key) else {
            return Ok(());
        };
        let (values, wanted) = (list.list()?, levels.len());
        if values.len() != wanted {
            let found = values.len();
            let message = format!("`{key}` needs one value per voltage: {wanted}, not {found}");
            return Err(list.error(message));
        }
        for (level, value) in levels.iter_mut().zip(values) {
            *field(level) = value.number(Domain::NonNegative)?;
        }
        Ok(())
    };
    column("power", |level| &mut level.power)?;
    column("delay", |level| &mut level.delay)?;
    column("leakage", |level| level.leakage.insert(0.0))?;
    let leaks_too_much = |level: &Level| level.leakage.is_some_and(|own| own > level.power);
    if let Some(index) = levels.iter().position(leaks_too_much) {
        let value = &table.require("leakage")?.list()?[index];
        let error = value.error("the leakage exceeds the power at this voltage");
        return Err(error.help("`power` includes the leakage"));
    }
    levels.sort_by(|a, b| a.voltage.total_cmp(&b.voltage));
    Ok(levels)
}

fn sleep_groups(listed: &[Value], names: &BlockNames) -> Result<Vec<SleepGroup>> {
    if let Some(extra) = listed.get(MAX_SLEEP_GROUPS) {
        let message = format!("more sleep groups than the limit of {MAX_SLEEP_GROUPS}");
        return Err(extra.error(message));
    }
    let mut groups: Vec<SleepGroup> = Vec::new();
    for value in listed {
        let table = value
            .table()?
            .allow(&["name", "idle", "blocks", "required"])?;
        let label = table.require("name")?;
        let name = label.text()?;
        if name.is_empty() || groups.iter().any(|group| group.name == name) {
            return Err(label.error("each sleep group needs a name of its own"));
        }
        let mut blocks = Vec::new();
        let mut seen = HashSet::new();
        for member in table.require("blocks")?.list()? {
            let block = names.find(member.text()?, &member.span)?;
            if !seen.insert(block) {
                return Err(member.error(format!("`{}` is listed twice", member.text()?)));
            }
            blocks.push(block);
        }
        groups.push(SleepGroup {
            name: name.into(),
            idle: table.require("idle")?.number(Domain::Share)?,
            required: table.get("required").map_or(Ok(false), Value::boolean)?,
            blocks,
        });
    }
    Ok(groups)
}
