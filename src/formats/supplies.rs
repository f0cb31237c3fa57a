//! The config's keys on the number of voltages, the size of their regions, and supply pins.

use super::toml_tree::{Table, Value};
use crate::error::Result;
use crate::model::limits::{Domain, MAX_BLOCKS, MAX_SUPPLY_PINS, MAX_VOLTAGES};
use crate::model::{Coordinate, Method, Settings, SupplyPin};

/// The method and the weights must have been read.
pub fn read(config: &Table, settings: &mut Settings) -> Result<()> {
    let (method, supplies) = (settings.voltage.method, &mut settings.supplies);
    if let Some(value) = config.lookup("voltage.supplies") {
        supplies.most = Some(at_least_one(value, MAX_VOLTAGES)?);
    }
    if let Some(value) = config.lookup("voltage.min_region") {
        supplies.min_region = Some(at_least_one(value, MAX_BLOCKS)?);
        if method == Method::Islands {
            let error = value.error("`voltage.min_region` does not apply to the `islands` method");
            return Err(error.help("set `voltage.method` to `per-block`"));
        }
    }
    if let Some(value) = config.lookup("voltage.pins") {
        supplies.pins = value.list()?.iter().map(pin).collect::<Result<_>>()?;
        if supplies.pins.len() > MAX_SUPPLY_PINS {
            return Err(value.error(format!("there may be at most {MAX_SUPPLY_PINS} pins")));
        }
    }
    let weight = config.lookup("weights.pin_distance");
    match weight.filter(|_| settings.weights.pin_distance > 0.0) {
        Some(weight) if supplies.pins.is_empty() => Err(weight
            .error("there are no supply pins to be near")
            .help(r#"list them, as in `voltage.pins = [{ x = 0, y = "50%" }]`"#)),
        Some(weight) if method == Method::PerBlock => Err(weight
            .error("the `per-block` method has no islands to bring near their pins")
            .help("set `voltage.method` to `islands`")),
        _ => Ok(()),
    }
}

fn at_least_one(value: &Value, most: usize) -> Result<usize> {
    match value.whole_number(most as u64) {
        Ok(number) if number > 0 => Ok(number as usize),
        _ => Err(value.breaks(&format!("must be a whole number from 1 to {most}"))),
    }
}

fn pin(value: &Value) -> Result<SupplyPin> {
    let table = value.table()?.allow(&["x", "y"])?;
    Ok(SupplyPin {
        x: coordinate(table.require("x")?)?,
        y: coordinate(table.require("y")?)?,
    })
}

fn coordinate(value: &Value) -> Result<Coordinate> {
    let Ok(text) = value.text() else {
        return value.number(Domain::Signed).map(Coordinate::Length);
    };
    (text.strip_suffix('%'))
        .and_then(|percent| percent.trim().parse::<f64>().ok())
        .and_then(|percent| Domain::Share.check(percent / 100.0).ok())
        .map(Coordinate::Share)
        .ok_or_else(|| value.breaks(r#"must be a length, or from "0%" to "100%" of the outline"#))
}
