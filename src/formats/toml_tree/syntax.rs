//! Advice on the slips that most often make a file invalid TOML.

/// What probably went wrong on `line`.
pub fn advice(line: &str) -> Option<String> {
    let (key, value) = line.split_once('=').unwrap_or((line, ""));
    let is_lookalike = |c: &char| "“”„‘’−–".contains(*c) || c.is_whitespace() && !c.is_ascii();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-. \t".contains(c);
    let is_bare = !key.trim_start().starts_with(['"', '\'', '[', '{']);
    let is_number = value
        .trim_start()
        .starts_with(|c: char| c.is_ascii_digit() || c == '.');
    if let Some(c) = line.chars().find(is_lookalike) {
        let code = u32::from(c);
        Some(format!(
            "the line has U+{code:04X}, `{c}`, in place of a plain quote, minus or space"
        ))
    } else if line.starts_with("```") {
        Some("remove the Markdown fence".into())
    } else if value.contains('\\') {
        Some("write paths with `/`, or in single quotes, which keep a backslash as it is".into())
    } else if is_bare && !value.is_empty() && !key.chars().all(is_plain) {
        Some(format!("put the name in single quotes: '{}'", key.trim()))
    } else if is_number {
        Some(r#"write a number with a point, as in `0.5`, or with its unit in quotes, as in `"0.5 ns"`"#.into())
    } else {
        None
    }
}
