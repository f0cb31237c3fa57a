//! A figure's width on paper.

use std::str::FromStr;

const POINTS_PER_INCH: f64 = 72.0;
const MILLIMETRES_PER_INCH: f64 = 25.4;
/// Each unit, and how many of it make an inch. The point is TeX's, as `\the\columnwidth` prints it.
const UNITS: [(&str, f64); 4] = [
    ("mm", MILLIMETRES_PER_INCH),
    ("cm", MILLIMETRES_PER_INCH / 10.0),
    ("in", 1.0),
    ("pt", 72.27),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Width {
    inches: f64,
}

impl Width {
    /// One of two columns, in the usual conference formats.
    pub const COLUMN: Self = Self { inches: 3.3 };

    /// In the points of PDF and SVG.
    pub fn points(self) -> f64 {
        self.inches * POINTS_PER_INCH
    }
}

impl FromStr for Width {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let in_inches = |&(unit, per_inch): &(&str, f64)| {
            let number: f64 = text.trim().strip_suffix(unit)?.trim().parse().ok()?;
            Some(number / per_inch)
        };
        let inches = (UNITS.iter().find_map(in_inches))
            .ok_or("give a number with `mm`, `cm`, `in` or `pt`, such as `3.3in`")?;
        match (39.99..1000.01).contains(&(inches * MILLIMETRES_PER_INCH)) {
            true => Ok(Self { inches }),
            false => Err("the width must be from 40mm to 1000mm"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_width_needs_a_unit_and_room_for_text() {
        for text in ["2in", "50.8 mm", "5.08cm", "144.54pt"] {
            assert!((text.parse::<Width>().unwrap().points() - 144.0).abs() < 1e-9);
        }
        for text in ["3.3", "in", "1mm", "-3in", "NaNin", "1e9in", "3px"] {
            assert!(text.parse::<Width>().is_err(), "{text}");
        }
    }
}
