//! The tables that say under which conditions a finished result is analysed.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Config;
use crate::error::{Result, Warning};
use crate::formats::source::Location;
use crate::formats::toml_tree::Table;
use crate::formats::units::DesignUnits;
use crate::model::{Problem, Settings};

/// Applies these `tables` of the file `config`, and then `overrides`, to a result's.
pub fn amend(
    problem: &mut Problem,
    tables: &[&str],
    config: Option<&Path>,
    overrides: &[String],
) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    let overrides: Vec<&str> = overrides.iter().map(String::as_str).collect();
    let mut alone = Table::empty();
    alone.apply_overrides(&overrides)?;
    if let Some(entry) = alone.first_unknown(tables) {
        let names = Vec::from_iter(tables.iter().map(|name| format!("`[{name}]`"))).join(" or ");
        let error = alone.unknown(entry, tables);
        return Err(error.help(format!("only keys of {names} can be set here")));
    }
    let mut root = match config {
        Some(path) => {
            let mut root = Table::parse(Location::on_disk(path).read(&mut warnings)?)?;
            if tables.iter().all(|name| root.get(name).is_none()) {
                root.require(tables[0])?;
            }
            root.apply_overrides(&overrides)?;
            root
        }
        None => alone,
    };
    let mut root = root.take(tables);
    DesignUnits::declared(&root, Some(problem))?.convert(&mut root)?;
    let config = Config::new(root.clone())?;
    reset_removed_keys(&root, &mut problem.settings);
    config.update(&mut problem.settings)?;
    config.check_yield_target(problem)?;
    Ok(warnings)
}

/// An assignment without a value gives a key its default, and a whole table too.
fn reset_removed_keys(root: &Table, settings: &mut Settings) {
    if root.has("variation") && root.get("variation").is_none() {
        settings.variation = None;
    }
    reset(root, "technology", &mut settings.technology);
    reset(root, "thermal", &mut settings.thermal);
    (settings.variation.iter_mut()).for_each(|own| reset(root, "variation", own));
}

fn reset<T: Serialize + DeserializeOwned>(root: &Table, name: &str, values: &mut T) {
    let Some(Ok(table)) = root.get(name).map(|value| value.table()) else {
        return;
    };
    let mut stored = serde_json::to_value(&*values).expect("its keys are strings");
    let fields = stored.as_object_mut().expect("it is a struct");
    fields.retain(|key, _| !table.has(key) || table.get(key).is_some());
    *values = serde_json::from_value(stored).expect("every key has a default");
}
