//! Checking `[technology]` as a whole.

use crate::error::{Error, Result};
use crate::formats::toml_tree::Table;
use crate::model::Technology;

/// Once each key of `table` is read, only the width against the pitch can still be wrong.
pub fn check(table: &Table, technology: &Technology) -> Result<()> {
    technology
        .validate()
        .map_err(|fault| match table.get("width").or(table.get("pitch")) {
            Some(value) => value.error(fault),
            None => Error::new(fault),
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::config::keys::section;
    use crate::formats::source::Source;
    use crate::model::Settings;

    fn parse(text: &str) -> Result<Technology> {
        let (table, mut settings) = (
            Table::parse(Source::inline("t.toml", text))?,
            Settings::default(),
        );
        section("technology").read_settings(&table, &mut settings)?;
        check(&table, &settings.technology)?;
        Ok(settings.technology)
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
