//! The power file's `signals`, `[timing]` and `[level_shifter]`.

use std::collections::HashSet;

use super::block_names::BlockNames;
use super::toml_tree::Value;
use crate::error::Result;
use crate::model::limits::{Domain, MAX_BITS, MAX_SHIFTED_BITS};
use crate::model::{BlockId, Design, PowerModel, ShifterCell, Signal, SignalGraph, Timing};

pub fn signals(listed: &Value, design: &Design, is_timed: bool) -> Result<Vec<Signal>> {
    let (listed, names) = (listed.list()?, BlockNames::new(design));
    let name = |block: BlockId| &design.blocks[block.index()].name;
    let (mut signals, mut pairs, mut total) = (Vec::new(), HashSet::new(), 0);
    for value in listed {
        let signal = signal(value, &names)?;
        if !pairs.insert((signal.from, signal.to)) {
            let (from, to) = (name(signal.from), name(signal.to));
            return Err(value
                .error(format!("there is already a signal from `{from}` to `{to}`"))
                .help("list it once, with the sum of the `bits`"));
        }
        total += u64::from(signal.bits);
        if total > MAX_BITS {
            return Err(value.error(format!(
                "the signals have more bits than the limit of {MAX_BITS}"
            )));
        }
        signals.push(signal);
    }
    if is_timed && let Err(around) = SignalGraph::new(design.blocks.len(), &signals) {
        let path = design.spell_path(&signals, signals[around[0]].from.index(), &around);
        let last = around.iter().max().expect("a loop has a signal");
        return Err(listed[*last]
            .error(format!("the signals form a loop: {path}"))
            .help("mark the one that ends at a register with `registered = true`"));
    }
    Ok(signals)
}

fn signal(value: &Value, names: &BlockNames) -> Result<Signal> {
    let table = value
        .table()?
        .allow(&["from", "to", "bits", "registered", "delay"])?;
    let block = |key| {
        let name = table.require(key)?;
        names.find(name.text()?, &name.span)
    };
    let bits = |value: &Value| match value.whole_number(MAX_BITS)? {
        0 => Err(value.error("a signal has at least one bit")),
        bits => Ok(bits as u32),
    };
    Ok(Signal {
        from: block("from")?,
        to: block("to")?,
        bits: table.get("bits").map_or(Ok(1), bits)?,
        registered: table.get("registered").map_or(Ok(false), Value::boolean)?,
        delay: table
            .get("delay")
            .map_or(Ok(0.0), |value| value.number(Domain::NonNegative))?,
    })
}

/// Refuses a model that could need more shifters than can be placed. `cell` is the shifter's table.
pub fn limit_shifters(model: &PowerModel, cell: &Value) -> Result<()> {
    let levels = |block: BlockId| model.levels[block.index()].iter().map(|own| own.voltage);
    let may_rise = |signal: &&Signal| {
        levels(signal.from).fold(f64::MAX, f64::min) < levels(signal.to).fold(0.0, f64::max)
    };
    let rising = model.signals.iter().filter(may_rise);
    match rising.map(|signal| u64::from(signal.bits)).sum() {
        ..=MAX_SHIFTED_BITS => Ok(()),
        bits => Err(cell
            .error(format!(
                "{bits} bits may need a shifter, and the limit is {MAX_SHIFTED_BITS}"
            ))
            .help("let one larger cell stand for several bits, and divide the `bits` to match")),
    }
}

pub fn timing(value: &Value) -> Result<Timing> {
    let table = value.table()?.allow(&["cycle_time", "wire_delay"])?;
    Ok(Timing {
        cycle_time: table.require("cycle_time")?.number(Domain::Positive)?,
        wire_delay: table.require("wire_delay")?.number(Domain::NonNegative)?,
    })
}

pub fn shifter_cell(value: &Value) -> Result<ShifterCell> {
    let table = value
        .table()?
        .allow(&["width", "height", "delay", "power", "anywhere"])?;
    let optional = |key| {
        table
            .get(key)
            .map_or(Ok(0.0), |value| value.number(Domain::NonNegative))
    };
    Ok(ShifterCell {
        width: table.require("width")?.number(Domain::Positive)?,
        height: table.require("height")?.number(Domain::Positive)?,
        delay: optional("delay")?,
        power: optional("power")?,
        anywhere: table.get("anywhere").map_or(Ok(false), Value::boolean)?,
    })
}
