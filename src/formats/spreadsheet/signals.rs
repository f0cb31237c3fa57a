//! A sheet of `from`, `to` and `bits`, each row of which is both a net and a signal.

use std::collections::HashMap;

use super::heading::Role;
use super::sheet::{Cell, Row, Sheet};
use crate::error::{Error, Result, Warning};
use crate::formats::block_names::BlockNames;
use crate::formats::draft::Imported;
use crate::formats::toml_tree::{Table, Value};
use crate::model::limits::Domain;
use crate::model::{Net, PadId, Pin, Point};

/// Adds the nets to the design, each as heavy as it has bits. Returns the signals as a power file would list them.
pub fn read(path: &Value, imported: &mut Imported, warnings: &mut Vec<Warning>) -> Result<Value> {
    if imported.extras.def_origin.is_some() || imported.extras.netlist_origin.is_some() {
        return Err(path
            .error("a design from DEF takes no further nets")
            .help("list its `signals` in the power file"));
    }
    let source = path.location()?.read(warnings)?;
    let refusal = Error::new(format!("{} is not a table of signals", source.name))
        .help("expected CSV with the header `from,to,bits`");
    let is_header = |roles: &[Role]| roles.contains(&Role::From) && roles.contains(&Role::To);
    let sheet = Sheet::read(source, Role::From, is_header)?.ok_or(refusal)?;
    sheet.account_for_columns(&[Role::To, Role::Bits, Role::Registered], warnings)?;

    let blocks = BlockNames::new(&imported.design);
    let pads: HashMap<&str, u32> = imported
        .design
        .pads
        .iter()
        .map(|pad| pad.name.as_str())
        .zip(0..)
        .collect();
    let pin = |Cell { text, span }: &Cell| match pads.get(text.as_str()) {
        Some(&pad) => Ok(Pin::Pad(PadId(pad))),
        None => blocks.find(text, span).map(|block| Pin::Block {
            block,
            offset: Point::default(),
        }),
    };
    let (mut nets, mut signals) = (Vec::new(), Vec::new());
    for row in sheet.rows() {
        let end = |role: Role| {
            cell(&sheet, row, role)?
                .ok_or_else(|| row.span.error(format!("the row has no `{}`", role.name())))
        };
        let (from, to) = (end(Role::From)?, end(Role::To)?);
        let bits = cell(&sheet, row, Role::Bits)?.map_or(Ok(1.0), bits)?;
        let pins = vec![pin(from)?, pin(to)?];
        // Pads have no voltage, and so no signals.
        if pins.iter().all(|pin| matches!(pin, Pin::Block { .. })) {
            let is_registered = cell(&sheet, row, Role::Registered)?.map_or(Ok(false), flag)?;
            let mut signal = Table::at(row.span.clone());
            signal.push("from", Value::from_text(&from.text, from.span.clone()));
            signal.push("to", Value::from_text(&to.text, to.span.clone()));
            signal.push("bits", Value::from_number(bits, row.span.clone()));
            signal.push(
                "registered",
                Value::from_flag(is_registered, row.span.clone()),
            );
            signals.push(Value::from_table(signal));
        }
        nets.push(Net {
            weight: bits,
            ..Net::new(pins)
        });
    }
    imported.design.nets.extend(nets);
    Ok(Value::from_list(signals, sheet.header.span.clone()))
}

fn cell<'a>(sheet: &Sheet, row: &'a Row, role: Role) -> Result<Option<&'a Cell>> {
    Ok(sheet.column(role)?.and_then(|column| row.get(column)))
}

fn bits(Cell { text, span }: &Cell) -> Result<f64> {
    let bits = text.parse::<u32>().ok().filter(|&bits| bits > 0);
    (bits.and_then(|bits| Domain::Weight.check(bits.into()).ok())).ok_or_else(|| {
        span.error(format!(
            "the bits must be a whole number from 1 to a million, but are `{text}`"
        ))
    })
}

fn flag(Cell { text, span }: &Cell) -> Result<bool> {
    match text.to_lowercase().as_str() {
        "yes" | "true" | "1" | "x" => Ok(true),
        "no" | "false" | "0" => Ok(false),
        _ => Err(span.error(format!("expected `yes` or `no`, but found `{text}`"))),
    }
}
