//! Checking `[technology]` as a whole, and applying it to a finished result.

use std::path::Path;

use super::keys::section;
use crate::error::{Error, Result, Warning};
use crate::formats::source::Location;
use crate::formats::toml_tree::Table;
use crate::formats::units::DesignUnits;
use crate::model::{Problem, Settings, Technology};

/// Once each key of `table` is read, only the width against the pitch can still be wrong.
pub fn check(table: &Table, technology: &Technology) -> Result<()> {
    technology
        .validate()
        .map_err(|fault| match table.get("width").or(table.get("pitch")) {
            Some(value) => value.error(fault),
            None => Error::new(fault),
        })
}

/// Applies the `[technology]` of the file `config`, and then `overrides`, to a result's.
pub fn amend(
    problem: &mut Problem,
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
    let mut root = match config {
        Some(path) => {
            let mut root = Table::parse(Location::on_disk(path).read(&mut warnings)?)?;
            root.require("technology")?;
            root.apply_overrides(&overrides)?;
            root
        }
        None => alone,
    };
    let mut root = root.take(&["technology"]);
    DesignUnits::declared(&root, Some(problem))?.convert(&mut root)?;
    let technology = &mut problem.settings.technology;
    if let Some(table) = root.get("technology") {
        let table = table.table()?.allow(&section("technology").names())?;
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

fn read(table: &Table, technology: &mut Technology) -> Result<()> {
    let mut settings = Settings {
        technology: technology.clone(),
        ..Settings::default()
    };
    section("technology").read_settings(table, &mut settings)?;
    *technology = settings.technology;
    check(table, technology)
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
        let mut keys = section("technology").names();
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
            ("cycles = 0", "from 1 to 64"),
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
