//! Refusing keys on supply regions that do not suit the voltage method.

use crate::error::Result;
use crate::formats::toml_tree::Table;
use crate::model::{Method, Settings};

/// `settings` must have been read from `config`.
pub fn check(config: &Table, settings: &Settings) -> Result<()> {
    let method = settings.voltage.method;
    if let (Some(value), Method::Islands) = (config.lookup("voltage.min_region"), method) {
        let error = value.error("`voltage.min_region` does not apply to the `islands` method");
        return Err(error.help("set `voltage.method` to `per-block`"));
    }
    Ok(())
}
