//! The units in which a design's numbers are shown.

use super::figures::{percent, quantity};
use crate::model::Problem;

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Length,
    Area,
    Power,
    PowerDensity,
    Delay,
    Share,
    Volts,
    Watts,
    Seconds,
    Kelvin,
    Count,
    Plain,
}

/// The sizes of a design's units in metres, watts and seconds. One that the design does not name is
/// never guessed, and its numbers are shown bare.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct DesignUnits {
    length: Option<f64>,
    power: Option<f64>,
    time: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    /// Turns one of the design's numbers into this unit.
    pub factor: f64,
    pub symbol: &'static str,
}

/// Units by rising size in SI.
type Ladder = &'static [(f64, &'static str)];

const LENGTHS: Ladder = &[(1e-9, "nm"), (1e-6, "µm"), (1e-3, "mm")];
const AREAS: Ladder = &[(1e-18, "nm²"), (1e-12, "µm²"), (1e-6, "mm²")];
const POWERS: Ladder = &[(1e-9, "nW"), (1e-6, "µW"), (1e-3, "mW"), (1.0, "W")];
const DELAYS: Ladder = &[(1e-12, "ps"), (1e-9, "ns"), (1e-6, "µs")];
/// From this number on, the next larger unit reads better.
const UNWIELDY: f64 = 1e5;

impl DesignUnits {
    pub fn of(problem: &Problem) -> Self {
        let technology = &problem.settings.technology;
        Self {
            length: problem.length_unit(),
            power: technology.power_unit,
            time: technology.time_unit,
        }
    }

    /// The units on which both agree.
    pub fn shared_with(self, other: Self) -> Self {
        let shared = |own: Option<f64>, other| own.filter(|_| own == other);
        Self {
            length: shared(self.length, other.length),
            power: shared(self.power, other.power),
            time: shared(self.time, other.time),
        }
    }

    /// The unit that is nearest to the design's own.
    pub fn own(self, dimension: Dimension) -> Unit {
        self.suiting(dimension, 0.0)
    }

    /// The design's own unit, or a larger one if `typical` would have many digits in that.
    pub fn suiting(self, dimension: Dimension, typical: f64) -> Unit {
        let unit = |factor, symbol| Unit { factor, symbol };
        let area = self.length.map(|length| length * length);
        let climb = |size: Option<f64>, ladder: Ladder| {
            let size = size?;
            let own = ladder.iter().rposition(|rung| rung.0 <= size * 1.001);
            let rungs = ladder[own.unwrap_or(0)..].iter();
            let mut units = rungs.map(|&(rung, symbol)| unit(size / rung, symbol));
            let largest = units.next_back();
            (units.find(|unit| typical.abs() * unit.factor < UNWIELDY)).or(largest)
        };
        let known = match dimension {
            Dimension::Length => climb(self.length, LENGTHS),
            Dimension::Area => climb(area, AREAS),
            Dimension::Power => climb(self.power, POWERS),
            Dimension::Delay => climb(self.time, DELAYS),
            Dimension::PowerDensity => {
                (self.power.zip(area)).map(|(watts, area)| unit(1e-6 * watts / area, "W/mm²"))
            }
            Dimension::Share => Some(unit(100.0, "%")),
            Dimension::Volts => Some(unit(1e3, "mV")),
            Dimension::Watts => Some(unit(1e3, "mW")),
            Dimension::Seconds => Some(unit(1.0, "s")),
            Dimension::Kelvin => Some(unit(1.0, "K")),
            Dimension::Count | Dimension::Plain => None,
        };
        known.unwrap_or(Unit::BARE)
    }

    /// Such as "1,235 mm".
    pub fn text(self, dimension: Dimension, value: f64) -> String {
        match dimension {
            Dimension::Share => percent(value),
            _ => self.suiting(dimension, value).text(value),
        }
    }
}

impl Unit {
    pub const BARE: Self = Self {
        factor: 1.0,
        symbol: "",
    };

    /// One of the design's numbers, without the symbol.
    pub fn number(self, value: f64) -> String {
        quantity(self.factor * value)
    }

    pub fn text(self, value: f64) -> String {
        match self.symbol {
            "" => self.number(value),
            "%" => self.number(value) + "%",
            symbol => format!("{} {symbol}", self.number(value)),
        }
    }

    /// Such as "Wirelength (mm)".
    pub fn heading(self, name: &str) -> String {
        match self.symbol {
            "" => name.to_owned(),
            symbol => format!("{name} ({symbol})"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Dimension::*;
    use super::*;

    #[test]
    fn numbers_get_the_designs_unit_or_a_larger_one_but_never_a_guess() {
        let units = DesignUnits {
            length: Some(1e-6),
            power: Some(1e-3),
            time: Some(1e-11),
        };
        for (dimension, value, text) in [
            (Length, 6400.0, "6,400 µm"),
            (Length, 1_234_000.0, "1,234 mm"),
            (Area, 4e7, "40 mm²"),
            (Power, 620.0, "620 mW"),
            (PowerDensity, 5e-4, "0.5 W/mm²"),
            (Delay, 12.0, "120 ps"),
            (Share, 0.25, "25.0%"),
        ] {
            assert_eq!(units.text(dimension, value), text);
        }
        let unknown = units.shared_with(DesignUnits::default());
        assert_eq!(unknown.text(Length, 1_234_000.0), "1,234,000");
    }
}
