//! The rows of `[routing]`.

use std::collections::BTreeMap;

use serde_json::json;

use super::compound::rect;
use super::kind::{Form, Kind, choice_schema, count, flag, number, number_schema, table_schema};
use super::row::Key;
use crate::error::Result;
use crate::formats::toml_tree::Value;
use crate::model::limits::Domain;
use crate::model::routing::{
    LayerDirection, MAX_TILES_ACROSS, MAX_TRACKS, NetTraits, RepeaterCell, RoutingLayer,
    RoutingSettings,
};

const DIRECTIONS: &[(&str, LayerDirection)] = &[
    ("horizontal", LayerDirection::Horizontal),
    ("vertical", LayerDirection::Vertical),
];

pub fn routing() -> Vec<Key> {
    let usual = RoutingSettings::default();
    vec![
        Key::setting(
            "columns",
            count(1, MAX_TILES_ACROSS),
            |s| &mut s.routing.columns,
            "The outline is this many tiles wide.",
        ),
        Key::setting(
            "rows",
            count(1, MAX_TILES_ACROSS),
            |s| &mut s.routing.rows,
            "The outline is this many tiles high.",
        ),
        Key::setting(
            "tracks",
            count(1, MAX_TRACKS).optional(),
            |s| &mut s.routing.tracks,
            "This many wires fit between two tiles, whatever `pitch` and `layers` say.",
        ),
        Key::setting(
            "pitch",
            number(Domain::Positive).optional(),
            |s| &mut s.routing.pitch,
            "Wires are this far apart, in design units, on one layer in each direction.",
        ),
        Key::setting(
            "layers",
            layers(),
            |s| &mut s.routing.layers,
            "These layers, from the lowest up, replace the LEF's.",
        ),
        Key::setting(
            "blockages",
            rect().list(),
            |s| &mut s.routing.blockages,
            "These rectangles, in design units, hold no wire or buffer.",
        ),
        Key::setting(
            "bundle",
            count(1, MAX_TRACKS),
            |s| &mut s.routing.bundle,
            "This many bits of a bus share a route.",
        ),
        Key::setting(
            "activity",
            number(Domain::Share),
            |s| &mut s.routing.activity,
            "A net switches in this share of the cycles.",
        ),
        Key::setting(
            "nets",
            nets(),
            |s| &mut s.routing.nets,
            "A net named here has its own `driver`, `bits` or `activity`.",
        ),
        Key::setting(
            "power_driven",
            flag(),
            |s| &mut s.routing.power_driven,
            "Nets are rerouted for less wire power.",
        ),
        Key::setting(
            "buffers",
            flag(),
            |s| &mut s.routing.buffers,
            "Nets that miss the cycle time get buffers.",
        ),
        Key::setting(
            "coupling",
            coupling(),
            |s| &mut s.routing.coupling,
            "Each pair is an edge's fill and the factor on its wires' capacitance.",
        ),
        Key::setting(
            "resistance",
            number(Domain::Weight),
            |s| &mut s.routing.resistance,
            "A wire has this many Ω/µm.",
        ),
        Key::setting(
            "capacitance",
            number(Domain::Factor),
            |s| &mut s.routing.capacitance,
            "A wire with no neighbours has this many fF/µm.",
        ),
        Key::setting(
            "driver_resistance",
            number(Domain::Weight),
            |s| &mut s.routing.driver_resistance,
            "The output of a block or a shifter has this many Ω.",
        ),
        Key::setting(
            "load",
            number(Domain::Weight),
            |s| &mut s.routing.load,
            "The input of a block or a shifter has this many fF.",
        ),
        Key::setting(
            "buffer",
            cell(usual.buffer),
            |s| &mut s.routing.buffer,
            "This describes the buffer at the chip voltage, in ps, Ω, fF and µm².",
        ),
        Key::setting(
            "converter",
            cell(usual.converter),
            |s| &mut s.routing.converter,
            "This describes a buffer that can raise the voltage.",
        ),
    ]
}

fn layers() -> Kind<Vec<RoutingLayer>> {
    const KEYS: &[&str] = &["name", "direction", "pitch"];
    let properties = json!({
        "name": Form::text().schema,
        "direction": choice_schema(DIRECTIONS),
        "pitch": number_schema(Domain::Positive),
    });
    let layer = |value: &Value| {
        let table = value.table()?.allow(KEYS)?;
        Ok(RoutingLayer {
            name: table.require("name")?.text()?.to_owned(),
            direction: table.require("direction")?.choice(DIRECTIONS)?,
            pitch: table.require("pitch")?.number(Domain::Positive)?,
        })
    };
    let form = Form::new(table_schema(properties, KEYS)).list();
    Kind::new(form.schema, move |value| {
        let layers = (value.list()?.iter().map(layer)).collect::<Result<Vec<_>>>()?;
        RoutingSettings::check_layers(&layers)
            .map_err(|rule| value.error(format!("`routing.layers` {rule}")))?;
        Ok(layers)
    })
}

fn nets() -> Kind<BTreeMap<String, NetTraits>> {
    let Kind { form, read, .. } = count(1, MAX_TRACKS);
    let properties = json!({
        "driver": Form::text().schema,
        "bits": form.schema,
        "activity": number_schema(Domain::Share),
    });
    let traits = move |value: &Value| -> Result<NetTraits> {
        let table = value.table()?.allow(&["driver", "bits", "activity"])?;
        let activity = table.get("activity").map(|own| own.number(Domain::Share));
        Ok(NetTraits {
            driver: (table.get("driver").map(Value::text).transpose()?).map(str::to_owned),
            bits: table.get("bits").map(&read).transpose()?,
            activity: activity.transpose()?,
        })
    };
    let schema = json!({ "type": "object", "additionalProperties": table_schema(properties, &[]) });
    Kind::new(schema, move |value| {
        let entries = value.table()?.entries().iter();
        (entries.map(|entry| Ok((entry.key.clone(), traits(&entry.value)?)))).collect()
    })
}

fn coupling() -> Kind<Vec<[f64; 2]>> {
    let item = number_schema(Domain::Weight);
    let pair = json!({ "type": "array", "items": item, "minItems": 2, "maxItems": 2 });
    let point = |value: &Value| match value.list()? {
        [fill, factor] => Ok([fill.number(Domain::Weight)?, factor.number(Domain::Factor)?]),
        _ => Err(value.error("`routing.coupling` lists pairs of a fill and a factor")),
    };
    let read = move |value: &Value| {
        let table = (value.list()?.iter().map(point)).collect::<Result<Vec<_>>>()?;
        RoutingSettings::check_coupling(&table)
            .map_err(|rule| value.error(format!("`routing.coupling` {rule}")))?;
        Ok(table)
    };
    Kind::new(Form::new(pair).list().schema, read).shown_as(|table| json!(table))
}

/// What is not given is as in `usual`.
fn cell(mut usual: RepeaterCell) -> Kind<RepeaterCell> {
    let keys = usual.fields().map(|(key, _)| key);
    let properties = keys.iter().map(|&key| (key, number_schema(Domain::Factor)));
    Kind::new(table_schema(properties.collect(), &[]), move |value| {
        let (table, mut cell) = (value.table()?.allow(&keys)?, usual);
        for (key, field) in cell.fields() {
            if let Some(given) = table.get(key) {
                *field = given.number(Domain::Factor)?;
            }
        }
        Ok(cell)
    })
}
