//! From amounts to the plain numbers of their keys.

use super::amount::{Amount, Factor, factors, scaled, size_of};
use super::keys::{self, Plain};
use crate::error::{Error, Result};
use crate::formats::toml_tree::{Table, Value};
use crate::model::limits::Domain;
use crate::model::{Problem, Technology, ZERO_CELSIUS};

/// The SI unit of each kind that a design has a unit of its own for, with that unit's key.
const KINDS: [(&str, &str); 3] = [
    ("m", "length_unit"),
    ("W", "power_unit"),
    ("s", "time_unit"),
];
const LENGTH: usize = 0;
const CELSIUS: [&str; 4] = ["C", "°C", "℃", "degC"];

/// What is known so far of the design's units of length, power and time.
pub struct DesignUnits([Knowledge; 3]);

/// Sizes are in SI units.
#[derive(Clone, Copy)]
enum Knowledge {
    Nothing,
    /// There are plain numbers, whose unit nobody has named.
    PlainNumbers,
    Declared(f64),
    /// The first unit that a value named. A plain number may have been meant in any other.
    Adopted(f64),
}

impl DesignUnits {
    /// The units in the `[technology]` of `root`, or else those of a `finished` problem.
    pub fn declared(root: &Table, finished: Option<&Problem>) -> Result<Self> {
        let stored = finished.map(|problem| {
            let technology = &problem.settings.technology;
            [
                problem.length_unit(),
                technology.power_unit,
                technology.time_unit,
            ]
        });
        let mut units = Self([Knowledge::Nothing; 3]);
        for (kind, (symbol, key)) in KINDS.into_iter().enumerate() {
            let given = root.lookup(&format!("technology.{key}"));
            let given = given
                .map(|value| declared_size(value, symbol))
                .transpose()?;
            if let Some(size) = given.or(stored.and_then(|sizes| sizes[kind])) {
                units.0[kind] = Knowledge::Declared(size);
            }
        }
        if finished.is_some() {
            units.note_plain_lengths();
        }
        Ok(units)
    }

    /// For a DEF design.
    pub fn assume_micrometres(&mut self) {
        self.suppose(LENGTH, Knowledge::Declared(1e-6));
    }

    /// A netlist is in micrometres, and what follows from Liberty in milliwatts and nanoseconds.
    pub fn assume_netlist(&mut self, root: &Table) -> Result<()> {
        let has_liberty = root.lookup("design.liberty").is_some();
        let sizes = [1e-6, 1e-3, 1e-9].into_iter().enumerate();
        for (kind, size) in sizes.filter(|&(kind, _)| kind == LENGTH || has_liberty) {
            let (symbol, key) = KINDS[kind];
            if let Some(given) = root.lookup(&format!("technology.{key}"))
                && (declared_size(given, symbol)? / size - 1.0).abs() > 1e-9
            {
                return Err(given.error("a netlist is always planned in um, mW and ns"));
            }
            self.0[kind] = Knowledge::Declared(size);
        }
        Ok(())
    }

    /// For a design whose sizes are in no TOML file.
    pub fn note_plain_lengths(&mut self) {
        self.suppose(LENGTH, Knowledge::PlainNumbers);
    }

    pub fn note_plain_powers_and_times(&mut self) {
        (LENGTH + 1..KINDS.len()).for_each(|kind| self.suppose(kind, Knowledge::PlainNumbers));
    }

    fn suppose(&mut self, kind: usize, knowledge: Knowledge) {
        if let Knowledge::Nothing = self.0[kind] {
            self.0[kind] = knowledge;
        }
    }

    /// Keeps the units that were adopted.
    pub fn store(&self, technology: &mut Technology) {
        let Technology {
            length_unit,
            power_unit,
            time_unit,
            ..
        } = technology;
        for (knowledge, field) in self.0.iter().zip([length_unit, power_unit, time_unit]) {
            if let Knowledge::Adopted(size) = knowledge {
                *field = Some(*size);
            }
        }
    }

    /// Replaces each amount in `root` by a plain number. Other faults are left to the keys' readers.
    pub fn convert(&mut self, root: &mut Table) -> Result<()> {
        for (path, plain) in keys::all() {
            let example = match plain {
                Plain::Fixed(example) | Plain::LikeDesigns(example) => example,
                Plain::Temperature => "K",
            };
            let wanted = factors(example).expect("the table's units are well formed");
            let is_designs = matches!(plain, Plain::LikeDesigns(_));
            root.change_each(&path, &mut |value| {
                let Some(Amount { mut number, unit }) = Amount::of(value) else {
                    // Zero is the same in any unit.
                    let counts = is_designs && value.number(Domain::Signed).is_ok_and(|n| n != 0.0);
                    let mut parts = wanted.iter().filter(|_| counts);
                    return parts.try_for_each(|part| self.take_plain(part, value));
                };
                if matches!(plain, Plain::Temperature) && CELSIUS.contains(&unit) {
                    // In hundredths the sum is exact, so that 85 C is 358.15 K.
                    let hundredths = scaled(number, 100.0, 1) + scaled(ZERO_CELSIUS, 100.0, 1);
                    *value = value.with_number(scaled(hundredths, 100.0, -1));
                    return Ok(());
                }
                let kinds =
                    |all: &[Factor]| Vec::from_iter(all.iter().map(|f| (f.base, f.exponent)));
                let Some(given) = factors(unit).filter(|given| kinds(given) == kinds(&wanted))
                else {
                    let error = value.breaks(&format!("must be in {example} or the like"));
                    return Err(error.help(format!("write it as in \"2.5 {example}\"")));
                };
                for (given, wanted) in given.iter().zip(&wanted) {
                    let size = match is_designs {
                        true => self.size_for(given, value)?,
                        false => wanted.size,
                    };
                    number = scaled(number, given.size, given.exponent);
                    number = scaled(number, size, -given.exponent);
                }
                *value = value.with_number(number);
                Ok(())
            })?;
        }
        Ok(())
    }

    fn take_plain(&mut self, part: &Factor, value: &Value) -> Result<()> {
        let kind = kind_of(part);
        self.suppose(kind, Knowledge::PlainNumbers);
        match self.0[kind] {
            Knowledge::Adopted(_) => Err(mixed(value, kind)),
            _ => Ok(()),
        }
    }

    /// The size of the design's unit of the same kind as `given`.
    fn size_for(&mut self, given: &Factor, value: &Value) -> Result<f64> {
        let kind = kind_of(given);
        self.suppose(kind, Knowledge::Adopted(given.size));
        match self.0[kind] {
            Knowledge::Declared(size) | Knowledge::Adopted(size) => Ok(size),
            _ => Err(mixed(value, kind)),
        }
    }
}

fn kind_of(factor: &Factor) -> usize {
    let found = (KINDS.iter()).position(|(symbol, _)| symbol.starts_with(factor.base));
    found.expect("a design has units of these kinds only")
}

fn mixed(value: &Value, kind: usize) -> Error {
    let (symbol, key) = KINDS[kind];
    let noun = key.trim_end_matches("_unit");
    let error = value.error(format!(
        "some {noun}s have a unit, and others are plain numbers"
    ));
    error.help(format!(
        "say what a plain {noun} is in, as in `technology.{key} = \"u{symbol}\"`"
    ))
}

/// A number of the SI unit `symbol`, or a text such as "um" or "10 nm".
pub fn declared_size(value: &Value, symbol: &str) -> Result<f64> {
    let text = match value.text() {
        Ok(text) if text.parse::<f64>().is_err() => text.trim(),
        _ => return value.number(Domain::Positive),
    };
    let size = size_of(text, symbol).and_then(|size| Domain::Positive.check(size).ok());
    size.ok_or_else(|| {
        let error = value.error(format!("`{text}` is not a unit here"));
        error.help(format!(
            "write it like \"u{symbol}\" or \"10 n{symbol}\", or as a number of {symbol}"
        ))
    })
}
