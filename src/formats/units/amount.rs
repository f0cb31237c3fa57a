//! A number with its unit, as people write it.

use crate::formats::toml_tree::Value;

/// Each with its power of ten.
const PREFIXES: &[(&str, i32)] = &[
    ("", 0),
    ("k", 3),
    ("c", -2),
    ("m", -3),
    ("u", -6),
    ("µ", -6),
    ("μ", -6),
    ("n", -9),
    ("p", -12),
    ("f", -15),
    ("a", -18),
];

/// Each spelling, with the SI unit that it stands for.
const SYMBOLS: &[(&str, char)] = &[
    ("m", 'm'),
    ("s", 's'),
    ("W", 'W'),
    ("V", 'V'),
    ("A", 'A'),
    ("F", 'F'),
    ("H", 'H'),
    ("K", 'K'),
    ("Ω", 'Ω'),
    ("\u{2126}", 'Ω'),
    ("ohm", 'Ω'),
    ("ohms", 'Ω'),
    ("Ohm", 'Ω'),
    ("Ohms", 'Ω'),
];
/// These take no prefix. Each is so many of its SI unit.
const WORDS: &[(&str, char, f64)] = &[
    ("sec", 's', 1.0),
    ("min", 's', 60.0),
    ("h", 's', 3600.0),
    ("micron", 'm', 1e-6),
    ("microns", 'm', 1e-6),
];

pub struct Amount<'a> {
    pub number: f64,
    pub unit: &'a str,
}

impl<'a> Amount<'a> {
    /// If `value` is a text in which something follows a number. A percentage has no unit.
    pub fn of(value: &'a Value) -> Option<Self> {
        Self::parse(value.text().ok()?).filter(|amount| !["", "%"].contains(&amount.unit))
    }

    fn parse(text: &'a str) -> Option<Self> {
        let text = text.trim();
        let length = text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c));
        let (digits, unit) = text.split_at(length.unwrap_or(text.len()));
        Some(Self {
            number: digits.parse().ok()?,
            unit: unit.trim_start(),
        })
    }
}

/// One of the parts of a unit such as `fF/µm²`.
#[derive(Clone, Copy)]
pub struct Factor {
    /// The SI unit.
    pub base: char,
    /// In SI units.
    pub size: f64,
    pub exponent: i32,
}

pub fn factors(unit: &str) -> Option<Vec<Factor>> {
    // A sheet resistance is the same for a square of any size.
    let mut per_square = ["/sq", "/square", "/□"].iter();
    let bare = per_square.find_map(|ending| unit.strip_suffix(ending));
    let parts = bare.unwrap_or(unit).split('/').enumerate();
    (parts.map(|(index, part)| factor(part.trim(), if index == 0 { 1 } else { -1 }))).collect()
}

fn factor(text: &str, sign: i32) -> Option<Factor> {
    let squared = (["^2", "2", "²"].iter()).find_map(|ending| text.strip_suffix(ending));
    let text = squared.unwrap_or(text);
    let with_prefix = |&(symbol, base): &(&str, char)| {
        let prefix = text.strip_suffix(symbol)?;
        let &(_, power) = PREFIXES.iter().find(|(known, _)| *known == prefix)?;
        Some((base, shifted(1.0, power)))
    };
    let word = WORDS.iter().find(|(word, ..)| *word == text);
    let word = word.map(|&(_, base, size)| (base, size));
    let (base, size) = word.or_else(|| SYMBOLS.iter().find_map(with_prefix))?;
    Some(Factor {
        base,
        size,
        exponent: if squared.is_some() { 2 * sign } else { sign },
    })
}

/// How many of the SI unit `symbol` a text such as `um` or `10 nm` stands for.
pub fn size_of(text: &str, symbol: &str) -> Option<f64> {
    let Amount { number, unit } = Amount::parse(text).unwrap_or(Amount {
        number: 1.0,
        unit: text,
    });
    match factors(unit)?[..] {
        [own] if own.exponent == 1 && symbol.starts_with(own.base) => {
            Some(scaled(number, own.size, 1))
        }
        _ => None,
    }
}

/// `number` x `size` ^ `exponent`. Powers of ten move the decimal point, so that 900 mV is exactly
/// 0.9 V.
pub fn scaled(number: f64, size: f64, exponent: i32) -> f64 {
    let (digits, power) = decimal(size);
    let rest = (0..exponent.abs()).fold(1.0, |product, _| product * digits);
    let number = shifted(number, power * exponent);
    if exponent > 0 {
        number * rest
    } else {
        number / rest
    }
}

fn shifted(number: f64, by: i32) -> f64 {
    let text = format!("{number:e}");
    let moved = text.split_once('e').and_then(|(digits, power)| {
        let power = power.parse::<i32>().ok()? + by;
        format!("{digits}e{power}").parse().ok()
    });
    moved.unwrap_or(number)
}

/// The digits and the power of ten of a finite number.
fn decimal(number: f64) -> (f64, i32) {
    let text = format!("{number:e}");
    let parts = text.split_once('e');
    let parsed = parts.and_then(|(digits, power)| digits.parse().ok().zip(power.parse().ok()));
    parsed.unwrap_or((number, 0))
}
