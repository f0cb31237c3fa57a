//! The physical keys of configs, TOML designs and power files.

use serde_json::{Value as Json, json};

/// The unit in which a key's plain numbers are.
#[derive(Clone, Copy)]
pub enum Plain {
    Fixed(&'static str),
    /// The design's own, of the same kind as this example.
    LikeDesigns(&'static str),
    /// Kelvin, for a temperature that may also be given in degrees Celsius.
    Temperature,
}

const VOLTS: Plain = Plain::Fixed("V");
const MICROMETRES: Plain = Plain::Fixed("um");
const CONDUCTIVITY: Plain = Plain::Fixed("W/m/K");
const LENGTH: Plain = Plain::LikeDesigns("um");
const AREA: Plain = Plain::LikeDesigns("um2");
const POWER: Plain = Plain::LikeDesigns("mW");
const TIME: Plain = Plain::LikeDesigns("ns");

/// A table, in whose path `*` is any name, with some of its keys and their unit.
const KEYS: &[(&str, &str, Plain)] = &[
    ("", "chip_voltage", VOLTS),
    ("blocks.*", "width height", LENGTH),
    ("blocks.*", "area", AREA),
    ("blocks.*", "voltages", VOLTS),
    ("blocks.*", "power leakage", POWER),
    ("blocks.*", "delay", TIME),
    ("pads.*", "x y", LENGTH),
    ("signals", "delay", TIME),
    ("timing", "cycle_time", TIME),
    ("timing", "wire_delay", Plain::LikeDesigns("ps/um")),
    ("level_shifter", "width height", LENGTH),
    ("level_shifter", "delay", TIME),
    ("level_shifter", "power", POWER),
    ("outline", "width height", LENGTH),
    ("stack", "via_delay", TIME),
    ("stack", "via_pitch", LENGTH),
    ("voltage", "chip_voltage", VOLTS),
    ("voltage.pins", "x y", LENGTH),
    ("constraints", "grid halo island_gap", LENGTH),
    ("constraints.keep_out", "x y width height", LENGTH),
    ("constraints.blocks.*", "halo", LENGTH),
    ("constraints.blocks.*.fixed", "x y width height", LENGTH),
    ("constraints.reserve", "isolation_area", AREA),
    (
        "constraints.reserve",
        "switch_area",
        Plain::LikeDesigns("um2/mW"),
    ),
    ("search", "time_limit", Plain::Fixed("s")),
    ("technology", "power_density", Plain::Fixed("W/mm2")),
    ("technology", "clock_period wake_time", Plain::Fixed("ns")),
    ("technology", "voltage", VOLTS),
    (
        "technology",
        "sheet_resistance pad_resistance",
        Plain::Fixed("ohm"),
    ),
    (
        "technology",
        "pitch width pad_pitch bump_reach decap_width",
        MICROMETRES,
    ),
    ("technology", "pad_inductance", Plain::Fixed("nH")),
    ("technology", "pad_current", Plain::Fixed("mA")),
    (
        "technology",
        "decap_density intrinsic_capacitance",
        Plain::Fixed("fF/um2"),
    ),
    ("technology", "current_limit", Plain::Fixed("mA/um")),
    ("technology.blockages", "x y width height", LENGTH),
    ("technology.pads", "x y", LENGTH),
    ("technology.pads", "voltage", VOLTS),
    ("routing", "pitch", LENGTH),
    ("routing.layers", "pitch", LENGTH),
    ("routing.blockages", "x y width height", LENGTH),
    ("routing", "resistance", Plain::Fixed("ohm/um")),
    ("routing", "capacitance", Plain::Fixed("fF/um")),
    ("routing", "driver_resistance", Plain::Fixed("ohm")),
    ("routing", "load", Plain::Fixed("fF")),
    (
        "thermal",
        "limit ambient leakage_temperature",
        Plain::Temperature,
    ),
    ("thermal", "leakage_scale", Plain::Fixed("K")),
    ("thermal", "convection_resistance", Plain::Fixed("K/W")),
    ("thermal", "sink_side spreader_side", Plain::Fixed("mm")),
    ("thermal", "sink_thickness spreader_thickness", MICROMETRES),
    (
        "thermal",
        "interface_thickness silicon_thickness",
        MICROMETRES,
    ),
    ("thermal", "metal_thickness bond_thickness", MICROMETRES),
    (
        "thermal",
        "sink_conductivity spreader_conductivity",
        CONDUCTIVITY,
    ),
    (
        "thermal",
        "interface_conductivity silicon_conductivity",
        CONDUCTIVITY,
    ),
    (
        "thermal",
        "metal_conductivity bond_conductivity",
        CONDUCTIVITY,
    ),
];

/// Each key's path and unit.
pub fn all() -> impl Iterator<Item = (Vec<&'static str>, Plain)> {
    KEYS.iter().flat_map(|&(table, keys, plain)| {
        let path = move |key| table.split_terminator('.').chain([key]).collect();
        keys.split(' ').map(move |key| (path(key), plain))
    })
}

/// Lets the JSON Schema of a config take a text for each physical number.
pub fn allow_in(schema: &mut Json) {
    for (path, _) in all() {
        let found = allow_at(schema, &path);
        assert!(found, "the schema has no number at {path:?}");
    }
}

fn allow_at(schema: &mut Json, path: &[&str]) -> bool {
    if let Some(forms) = schema.get_mut("anyOf").and_then(Json::as_array_mut) {
        let allowed = forms.iter_mut().map(|form| allow_at(form, path));
        return allowed.filter(|&found| found).count() > 0;
    }
    if let Some(items) = schema.get_mut("items") {
        return allow_at(items, path);
    }
    let (inner, rest) = match path {
        [] if schema["type"] == "number" || schema["type"][0] == "number" => {
            schema["type"] = json!(["number", "string"]);
            schema["pattern"] = json!("^[-+.0-9]");
            return true;
        }
        [] => return false,
        ["*", rest @ ..] => (schema.get_mut("additionalProperties"), rest),
        [key, rest @ ..] => (schema.pointer_mut(&format!("/properties/{key}")), rest),
    };
    inner.is_some_and(|inner| allow_at(inner, rest))
}
