//! Refusing keys on supply regions and pins that do not suit the voltage method.

use crate::error::Result;
use crate::formats::toml_tree::Table;
use crate::model::{Method, Settings};

/// `settings` must have been read from `config`.
pub fn check(config: &Table, settings: &Settings) -> Result<()> {
    let (method, supplies) = (settings.voltage.method, &settings.supplies);
    if let (Some(value), Method::Islands) = (config.lookup("voltage.min_region"), method) {
        let error = value.error("`voltage.min_region` does not apply to the `islands` method");
        return Err(error.help("set `voltage.method` to `per-block`"));
    }
    let weight = config.lookup("weights.pin_distance");
    match weight.filter(|_| settings.weights.pin_distance > 0.0) {
        Some(weight) if supplies.pins.is_empty() => Err(weight
            .error("there are no supply pins to be near")
            .help(r#"list them, as in `voltage.pins = [{ x = 0, y = "50%" }]`"#)),
        Some(weight) if method == Method::PerBlock => Err(weight
            .error("the `per-block` method has no islands to bring near their pins")
            .help("set `voltage.method` to `islands`")),
        _ => Ok(()),
    }
}
