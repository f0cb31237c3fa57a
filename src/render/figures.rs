//! Numbers as a reader wants them, whatever the design's units.

/// At least four significant digits, with thousands grouped and extremes as powers of ten.
pub(crate) fn quantity(value: f64) -> String {
    let magnitude = value.abs();
    if !value.is_finite() {
        "–".to_owned()
    } else if magnitude == 0.0 {
        "0".to_owned()
    } else if !(1e-3..1e9).contains(&magnitude) {
        format!("{value:.3e}")
    } else {
        let decimals = (3.0 - libm::log10(magnitude).floor()).max(0.0) as usize;
        let text = grouped(value, decimals);
        match decimals {
            0 => text,
            _ => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        }
    }
}

/// `value` to so many decimals, with commas between the thousands.
pub(crate) fn grouped(value: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", value.abs());
    let whole = text.find('.').unwrap_or(text.len());
    for at in (1..whole).rev().filter(|at| (whole - at) % 3 == 0) {
        text.insert(at, ',');
    }
    if value < 0.0 && text.contains(|c| matches!(c, '1'..='9')) {
        text.insert(0, '−');
    }
    text
}

pub(crate) fn percent(share: f64) -> String {
    if share.abs() < 1e3 {
        grouped(100.0 * share, 1) + "%"
    } else {
        "–".to_owned()
    }
}

/// With as many decimals as it has, and at least one.
pub(crate) fn volts(voltage: f64) -> String {
    format!("{voltage:?} V")
}

pub(crate) fn millivolts(voltage: f64) -> String {
    format!("{} mV", quantity(1e3 * voltage))
}

pub(crate) fn kelvin(temperature: f64) -> String {
    format!("{} K", grouped(temperature, 2))
}

/// With the digits that tell 99.9% from 99.99%.
pub(crate) fn share_of_chips(share: f64) -> String {
    quantity(100.0 * share) + "%"
}

/// Such as "1 block" or "1,200 blocks".
pub(crate) fn count(number: usize, noun: &str) -> String {
    let plural = if number == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(number as f64, 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_read_well_in_any_unit() {
        let texts = [
            192_504.3,
            444.356,
            100.0,
            999.99,
            0.012_345_6,
            -1234.0,
            4.2e12,
            f64::NAN,
        ];
        assert_eq!(
            texts.map(quantity),
            [
                "192,504", "444.4", "100", "1,000", "0.01235", "−1,234", "4.200e12", "–"
            ]
        );
        assert_eq!([percent(0.0909), percent(-1e-17)], ["9.1%", "0.0%"]);
        assert_eq!([volts(1.0), volts(0.85)], ["1.0 V", "0.85 V"]);
    }
}
