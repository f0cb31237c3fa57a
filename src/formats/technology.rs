//! The config's `[technology]` table.

use std::path::Path;

use super::source::Location;
use super::toml_tree::{Table, Value};
use crate::error::{Error, Result, Warning};
use crate::model::limits::{Domain, MAX_CYCLES, MAX_PATTERNS};
use crate::model::{Point, Quantity, Rect, SupplyPad, SupplyPads, Technology};

pub const KEYS: &[&str] = &[
    "length_unit",
    "power_unit",
    "time_unit",
    "power_density",
    "clock_period",
    "voltage",
    "sheet_resistance",
    "pitch",
    "width",
    "blockages",
    "pads",
    "pad_pitch",
    "pad_resistance",
    "pad_inductance",
    "pad_current",
    "bump_reach",
    "decap_density",
    "decap_width",
    "intrinsic_capacitance",
    "drop_limit",
    "noise_limit",
    "current_limit",
    "switching_share",
    "activity_spread",
    "patterns",
    "cycles",
    "wake_time",
];

const PREFIXES: &[(&str, f64)] = &[
    ("", 1.0),
    ("m", 1e-3),
    ("u", 1e-6),
    ("µ", 1e-6),
    ("μ", 1e-6),
    ("n", 1e-9),
    ("p", 1e-12),
    ("f", 1e-15),
];

/// Replaces the values in `technology` that `table` gives. Its keys are known to be among [`KEYS`].
pub fn read(table: &Table, technology: &mut Technology) -> Result<()> {
    for Quantity { key, domain, field } in Technology::QUANTITIES {
        if let Some(value) = table.get(key) {
            *field(technology) = value.number(*domain)?;
        }
    }
    for (key, symbol, field) in [
        ("length_unit", "m", &mut technology.length_unit),
        ("power_unit", "W", &mut technology.power_unit),
        ("time_unit", "s", &mut technology.time_unit),
    ] {
        if let Some(value) = table.get(key) {
            *field = Some(unit(value, symbol)?);
        }
    }
    if let Some(value) = table.get("patterns") {
        technology.patterns = value.whole_number(MAX_PATTERNS as u64)? as usize;
    }
    if let Some(value) = table.get("cycles") {
        technology.cycles = value.whole_number(MAX_CYCLES as u64)? as usize;
        if technology.cycles == 0 {
            return Err(value.error("`technology.cycles` must be at least 1"));
        }
    }
    if let Some(value) = table.get("pads") {
        technology.pads = match value.list() {
            Ok(pads) => SupplyPads::Listed(pads.iter().map(pad).collect::<Result<_>>()?),
            Err(_) if value.choice(&[("ring", true), ("array", false)])? => SupplyPads::Ring,
            Err(_) => SupplyPads::Array,
        };
    }
    if let Some(value) = table.get("blockages") {
        technology.blockages = value.list()?.iter().map(rect).collect::<Result<_>>()?;
    }
    // Only width against pitch can still be wrong.
    technology
        .validate()
        .map_err(|fault| match table.get("width").or(table.get("pitch")) {
            Some(value) => value.error(fault),
            None => Error::new(fault),
        })
}

/// Applies the `[technology]` of the file `config`, and then `overrides`, to a result's.
pub fn amend(
    technology: &mut Technology,
    config: Option<&Path>,
    overrides: &[String],
) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    let overrides: Vec<&str> = overrides.iter().map(String::as_str).collect();
    let mut alone = Table::empty();
    alone.apply_overrides(&overrides)?;
    if let Some(entry) = alone.first_unknown(&["technology"]) {
        let error = alone.unknown(entry, &["technology"]);
        return Err(error.help("only keys of `[technology]` can be set here"));
    }
    let root = match config {
        Some(path) => {
            let mut root = Table::parse(Location::on_disk(path).read(&mut warnings)?)?;
            root.require("technology")?;
            root.apply_overrides(&overrides)?;
            root
        }
        None => alone,
    };
    if let Some(table) = root.get("technology") {
        let table = table.table()?.allow(KEYS)?;
        for entry in table.entries() {
            if table.get(&entry.key).is_none() {
                reset(technology, &entry.key);
            }
        }
        read(table, technology)?;
    }
    Ok(warnings)
}

/// Gives `key` its default, by storing the technology without it.
fn reset(technology: &mut Technology, key: &str) {
    let mut stored = serde_json::to_value(&*technology).expect("its keys are strings");
    stored.as_object_mut().expect("it is a struct").remove(key);
    *technology = serde_json::from_value(stored).expect("every key has a default");
}

/// A number of SI units, or a text such as "um" or "10 nm".
fn unit(value: &Value, symbol: &str) -> Result<f64> {
    let text = match value.text() {
        Ok(text) if text.parse::<f64>().is_err() => text.trim(),
        _ => return value.number(Domain::Positive),
    };
    let with_prefix = |&(prefix, size): &(&str, f64)| {
        let count = match text.strip_suffix(symbol)?.strip_suffix(prefix)?.trim_end() {
            "" => 1.0,
            count => count.parse().ok()?,
        };
        Domain::Positive.check(count * size).ok()
    };
    PREFIXES.iter().find_map(with_prefix).ok_or_else(|| {
        value
            .error(format!("`{text}` is not a unit here"))
            .help(format!(
                "write it like \"u{symbol}\" or \"10 n{symbol}\", or as a number of {symbol}"
            ))
    })
}

fn pad(value: &Value) -> Result<SupplyPad> {
    let table = value.table()?.allow(&["x", "y", "voltage"])?;
    let voltage = table.get("voltage").map(|v| v.number(Domain::Positive));
    Ok(SupplyPad {
        position: Point {
            x: table.require("x")?.number(Domain::Signed)?,
            y: table.require("y")?.number(Domain::Signed)?,
        },
        voltage: voltage.transpose()?,
    })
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::source::Source;

    fn parse(text: &str) -> Result<Technology> {
        let mut technology = Technology::default();
        read(
            &Table::parse(Source::inline("t.toml", text))?,
            &mut technology,
        )?;
        Ok(technology)
    }

    #[test]
    fn every_field_has_its_key() {
        let fields = serde_json::to_value(Technology::default()).unwrap();
        let mut keys = KEYS.to_vec();
        keys.sort_unstable();
        assert!(fields.as_object().unwrap().keys().eq(keys));
    }

    #[test]
    fn units_are_names_or_numbers() {
        let technology =
            parse("length_unit = 'mm'\npower_unit = '2 mW'\ntime_unit = 1e-9").unwrap();
        assert_eq!(technology.length_unit, Some(1e-3));
        assert_eq!(technology.power_unit, Some(2e-3));
        assert_eq!(technology.time_unit, Some(1e-9));
        assert_eq!(parse("length_unit = 'm'").unwrap().length_unit, Some(1.0));
    }

    #[test]
    fn faults_name_their_line() {
        for (line, cause) in [
            ("length_unit = 'mW'", "not a unit"),
            ("power_unit = '-1 W'", "not a unit"),
            ("pitch = 5", "overlap"),
            ("drop_limit = 10", "at most 1"),
            ("noise_limit = 0", "greater than 0"),
            ("cycles = 0", "at least 1"),
            ("pads = 'aray'", "did you mean `array`"),
            ("pads = [{ x = 1 }]", "is missing"),
        ] {
            let message = parse(&format!("\n{line}")).unwrap_err().to_string();
            assert!(
                message.starts_with("t.toml:2: ") && message.contains(cause),
                "{message}"
            );
        }
    }
}
