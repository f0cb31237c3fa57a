//! Checking `[thermal]` as a whole.

use crate::error::{Error, Result};
use crate::formats::toml_tree::Table;
use crate::model::{Problem, ThermalSettings};
use crate::objective::minds_temperature;
use crate::thermal::{Assembly, expected_outline};

pub fn check(table: &Table, settings: &ThermalSettings) -> Result<()> {
    match settings.fault() {
        None => Ok(()),
        Some((key, cause)) => Err(match table.get(key).or(table.get("ambient")) {
            Some(value) => value.error(cause),
            None => Error::new(cause),
        }),
    }
}

/// Refuses a package that the die does not go with, if the search is to use it.
pub fn check_package(config: &Table, problem: &Problem) -> Result<()> {
    if !minds_temperature(problem) {
        return Ok(());
    }
    let checked = Assembly::of(problem, expected_outline(problem)).check();
    let keys = [
        "thermal.spreader_side",
        "thermal.sink_side",
        "technology.length_unit",
    ];
    checked.map_err(
        |error| match keys.iter().find_map(|key| config.lookup(key)) {
            Some(value) => error.at(value.span.excerpt()),
            None => error,
        },
    )
}
