//! Text in a CSV file.

/// A field that no spreadsheet takes for a formula, even one that splits at semicolons.
pub fn csv_text(text: &str) -> String {
    let mut field = String::new();
    let mut may_start_cell = true;
    for c in text.chars() {
        if may_start_cell && matches!(c, '=' | '+' | '-' | '@') {
            field.push('\'');
        }
        field.push(c);
        may_start_cell =
            matches!(c, ';' | '\t' | '\r' | '\n') || may_start_cell && matches!(c, ' ' | '"');
    }
    match field.contains(|c: char| "\",;".contains(c) || c.is_whitespace()) {
        true => format!("\"{}\"", field.replace('"', "\"\"")),
        false => field,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_text() {
        for (given, written) in [
            ("n100-hard", "n100-hard"),
            ("=1+1", "'=1+1"),
            (" @x", "\" '@x\""),
            ("a;-b", "\"a;'-b\""),
            ("say \"a, b\"", "\"say \"\"a, b\"\"\""),
        ] {
            assert_eq!(super::csv_text(given), written);
        }
    }
}
