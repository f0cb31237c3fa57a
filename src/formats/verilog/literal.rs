//! The bits of a Verilog number.

use crate::formats::hierarchy::{Bit, MAX_BUS_BITS};

const UNSIZED_BITS: usize = 32;

/// From the least significant. `value` is like `'hff`, or plain decimal digits.
pub fn bits(size: Option<&str>, value: &str) -> Option<Vec<Bit>> {
    let value = value.to_ascii_lowercase().replace(['_', ' ', '\t'], "");
    let (base, digits) = match value.strip_prefix('\'') {
        Some(rest) => rest.strip_prefix('s').unwrap_or(rest).split_at_checked(1)?,
        None => ("d", value.as_str()),
    };
    let bit = |is_set| if is_set { Bit::ONE } else { Bit::ZERO };
    let mut bits = Vec::new();
    match (base, digits) {
        (_, "") => return None,
        ("d", "x" | "z" | "?") => bits.push(Bit::OPEN),
        ("d", _) => {
            let number: u128 = digits.parse().ok()?;
            let length = u128::BITS - number.leading_zeros();
            bits.extend((0..length).map(|place| bit(number >> place & 1 == 1)));
        }
        _ => {
            let digit_bits = match base {
                "b" => 1,
                "o" => 3,
                "h" => 4,
                _ => return None,
            };
            for digit in digits.chars().rev() {
                let number = match digit {
                    'x' | 'z' | '?' => None,
                    _ => Some(digit.to_digit(1 << digit_bits)?),
                };
                let at =
                    |place: u32| number.map_or(Bit::OPEN, |number| bit(number >> place & 1 == 1));
                bits.extend((0..digit_bits).map(at));
            }
        }
    }
    let width = match size {
        Some(size) => size.replace('_', "").parse().ok()?,
        None => bits.len().max(UNSIZED_BITS),
    };
    let fill = bits.last().filter(|&&last| last == Bit::OPEN);
    let fill = fill.copied().unwrap_or(Bit::ZERO);
    (1..=MAX_BUS_BITS as usize).contains(&width).then(|| {
        bits.resize(width, fill);
        bits
    })
}
