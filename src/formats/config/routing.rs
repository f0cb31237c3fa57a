//! Checking `[routing]` against the design, and applying it to a finished result.

use std::collections::HashMap;
use std::path::Path;

use super::keys::section;
use crate::error::{Result, Warning};
use crate::formats::source::Location;
use crate::formats::toml_tree::Table;
use crate::formats::units::DesignUnits;
use crate::model::routing::RoutingSettings;
use crate::model::{Pin, Problem};

/// Refuses a net in `routing.nets` that the design lacks, and a driver that is not on its net.
pub fn check_nets(root: &Table, problem: &Problem) -> Result<()> {
    let Some(listed) = root.lookup("routing.nets") else {
        return Ok(());
    };
    let design = &problem.design;
    let names = Vec::from_iter((0..design.nets.len()).map(|net| problem.net_name(net)));
    let nets: HashMap<_, _> = names.iter().zip(&design.nets).collect();
    for entry in listed.table()?.entries() {
        let Some(net) = nets.get(&entry.key) else {
            let error = (entry.key_span).error(format!("there is no net `{}`", entry.key));
            return Err(error.suggest_nearest(&entry.key, names.iter().map(String::as_str)));
        };
        let ends = Vec::from_iter(net.pins.iter().map(|pin| match *pin {
            Pin::Block { block, .. } => design.blocks[block.index()].name.as_str(),
            Pin::Pad(pad) => design.pads[pad.index()].name.as_str(),
        }));
        if let Some(driver) = entry.value.table()?.get("driver")
            && let name = driver.text()?
            && !ends.contains(&name)
        {
            let error = driver.error(format!("`{name}` is not on the net `{}`", entry.key));
            return Err(error.suggest_choice(name, &ends));
        }
    }
    Ok(())
}

/// The result's `[routing]`, under that of the file `config`, under `overrides`.
pub fn amended(
    problem: &Problem,
    config: Option<&Path>,
    overrides: &[&str],
    warnings: &mut Vec<Warning>,
) -> Result<RoutingSettings> {
    let mut root = Table::empty();
    root.apply_overrides(overrides)?;
    if let Some(entry) = root.first_unknown(&["routing"]) {
        let error = root.unknown(entry, &["routing"]);
        return Err(error.help("only keys of `[routing]` can be set here"));
    }
    if let Some(path) = config {
        root = Table::parse(Location::on_disk(path).read(warnings)?)?;
        root.require("routing")?;
        root.apply_overrides(overrides)?;
    }
    let mut root = root.take(&["routing"]);
    DesignUnits::declared(&root, Some(problem))?.convert(&mut root)?;
    let mut settings = problem.settings.clone();
    if let Some(table) = root.get("routing") {
        let table = table.table()?.allow(&section("routing").names())?;
        // One way of giving the capacity replaces the result's, which might outrank it.
        let gives_capacity = ["tracks", "pitch", "layers"].map(|key| table.get(key).is_some());
        let replaced = (["tracks", "pitch"].into_iter()).filter(|_| gives_capacity.contains(&true));
        let given = table.entries().iter().map(|entry| entry.key.as_str());
        settings.routing = without(&settings.routing, given.chain(replaced));
        section("routing").read_settings(table, &mut settings)?;
    }
    check_nets(&root, problem)?;
    Ok(settings.routing)
}

/// The settings with the defaults of `keys`.
fn without<'a>(settings: &RoutingSettings, keys: impl Iterator<Item = &'a str>) -> RoutingSettings {
    let mut stored = serde_json::to_value(settings).expect("its keys are strings");
    for key in keys {
        stored.as_object_mut().expect("it is a struct").remove(key);
    }
    serde_json::from_value(stored).expect("every key has a default")
}
