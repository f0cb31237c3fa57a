//! Numbers as spreadsheets show them: `1.2`, `1,2`, `1.234,5`, `1 200 mV`.

/// What groups thousands in any locale without ever marking decimals.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A cell's digits and its unit, which may be empty.
pub fn split_unit(cell: &str) -> (&str, &str) {
    let digits = cell.trim_end_matches(char::is_alphabetic);
    (digits.trim_end(), &cell[digits.len()..])
}

/// The power of ten that `unit` is of `base`, such as -3 for `mV` of `V`.
pub fn scale(unit: &str, base: char) -> Option<i32> {
    match unit.strip_suffix([base.to_ascii_lowercase(), base.to_ascii_uppercase()])? {
        "k" => Some(3),
        "" => Some(0),
        "m" => Some(-3),
        "u" | "µ" | "μ" => Some(-6),
        "n" => Some(-9),
        "p" => Some(-12),
        _ => None,
    }
}

/// The decimal mark that these digits must be using, if they show it.
pub fn evident_mark(digits: &str) -> Option<char> {
    match (parse(digits, '.', 0), parse(digits, ',', 0)) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// The number times ten to the `shift`, if it is well formed with this decimal mark.
pub fn parse(digits: &str, mark: char, shift: i32) -> Option<f64> {
    let digits = digits.replace('−', "-");
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((&digits, "0"));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = whole
        .split(|c| ".,".contains(c) || SPACERS.contains(&c))
        .collect();
    if let [first, rest @ ..] = &groups[..]
        && !rest.is_empty()
    {
        let first = first.trim_start_matches(['+', '-']);
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
        if !leads || rest.iter().any(|group| group.len() != 3) {
            return None;
        }
    }
    // Shifting the exponent keeps 1100 mV exactly equal to 1.1 V.
    let exponent = exponent.parse::<i32>().ok()?.checked_add(shift)?;
    (format!("{}.{fraction}e{exponent}", groups.concat()).parse()).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_told_where_the_digits_show_them() {
        for (digits, mark, value) in [
            ("1.2", '.', 1.2),
            ("0,900", ',', 0.9),
            ("1,234.5", '.', 1234.5),
            ("1.234.567", ',', 1_234_567.0),
            ("1\u{a0}234,5", ',', 1234.5),
            ("1,2E-05", ',', 1.2e-5),
        ] {
            assert_eq!(evident_mark(digits), Some(mark), "{digits}");
            assert_eq!(parse(digits, mark, 0), Some(value), "{digits}");
        }
        for digits in ["1,234", "1.234", "12", "", "1,2,3", "nan"] {
            assert_eq!(evident_mark(digits), None, "{digits}");
        }
    }

    #[test]
    fn units_scale_exactly() {
        let (digits, unit) = split_unit("1100 mV");
        assert_eq!(parse(digits, '.', scale(unit, 'V').unwrap()), Some(1.1));
        assert_eq!(scale("mW", 'V'), None);
    }
}
