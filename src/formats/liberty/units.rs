//! The factors from a library's units to ns, pF, pJ, mW and V.

use super::syntax::{Statement, Word};
use crate::error::Result;

/// The percentages of the swing between which all slews are stated, and Liberty's default.
const SLEW_THRESHOLDS: (f64, f64) = (20.0, 80.0);
const PREFIXES: [(&str, f64); 6] = [
    ("", 1.0),
    ("m", 1e3),
    ("u", 1e6),
    ("n", 1e9),
    ("p", 1e12),
    ("f", 1e15),
];

#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub time: f64,
    /// It also brings libraries with other thresholds to the same measure.
    pub slew: f64,
    pub capacitance: f64,
    pub voltage: f64,
    pub energy: f64,
    /// Liberty has no default for it.
    pub leakage: Option<f64>,
}

impl Units {
    pub fn of(library: &Statement) -> Result<Self> {
        let unit = |name, symbol, in_one| {
            let factor = library.word(name).map(|word| {
                let letters = word
                    .text
                    .trim_end_matches(|c: char| c.is_ascii_alphabetic());
                let (count, unit) = (0..letters.len(), letters.len()..word.text.len());
                factor(word.part(count), word.part(unit), symbol, in_one)
            });
            factor.transpose()
        };
        let time = unit("time_unit", "s", 1e9)?.unwrap_or(1.0);
        let voltage = unit("voltage_unit", "v", 1.0)?.unwrap_or(1.0);
        let capacitance = match library.last("capacitive_load_unit") {
            Some(statement) => match statement.values[..] {
                [count, unit] => factor(count, unit, "f", 1e12)?,
                _ => return Err(statement.error("expected a number and a unit, as in `(1, pf)`")),
            },
            None => 1.0,
        };
        Ok(Self {
            time,
            slew: time * slew_factor(library)?,
            capacitance,
            voltage,
            energy: capacitance * voltage * voltage,
            leakage: unit("leakage_power_unit", "w", 1e3)?,
        })
    }
}

/// `count` of `unit`, in a unit of which `in_one` make up one `symbol`.
fn factor(count: Word, unit: Word, symbol: &str, in_one: f64) -> Result<f64> {
    let name = unit.text.to_ascii_lowercase();
    let prefix = name.strip_suffix(symbol);
    let Some((_, parts)) = PREFIXES.iter().find(|(own, _)| Some(*own) == prefix) else {
        return Err(unit.error(format!("`{}` is no unit of this quantity", unit.text)));
    };
    match count.amount()? {
        0.0 => Err(count.error("a unit must not be zero")),
        count => Ok(count * in_one / parts),
    }
}

fn slew_factor(library: &Statement) -> Result<f64> {
    let (usual_lower, usual_upper) = SLEW_THRESHOLDS;
    let lower = library.amount("slew_lower_threshold_pct_rise")?;
    let upper = library.amount("slew_upper_threshold_pct_rise")?;
    let swing = upper.unwrap_or(usual_upper) - lower.unwrap_or(usual_lower);
    let derate = library.amount("slew_derate_from_library")?.unwrap_or(1.0);
    if swing < 1.0 || derate == 0.0 {
        return Err(library.error("the slew thresholds and their derating span no time"));
    }
    Ok(derate * (usual_upper - usual_lower) / swing)
}
