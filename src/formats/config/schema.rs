//! The JSON Schema of configs, TOML designs and power files.

use serde_json::{Value as Json, json};

use super::keys::SECTIONS;
use crate::formats::units;

/// What a file may hold besides the keys in the table: a sweep, a design and its power.
const BASE: &str = include_str!("base.schema.json");

/// The text of the schema, which `docs/config.schema.json` is a copy of.
pub fn schema() -> String {
    let mut schema: Json = serde_json::from_str(BASE).expect("the base is valid JSON");
    let tables = &mut schema["properties"];
    for section in SECTIONS.iter() {
        tables[section.name] = section.schema();
    }
    tables["goal"]["maxProperties"] = json!(1);
    units::allow_in(&mut schema);
    format!("{schema:#}\n")
}
