//! Names as Tcl words that no interpreter substitutes or runs.

/// One word of a command, or one element of a list.
pub fn word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_/.".contains(c);
    let is_safe_in_braces = |c: char| (' '..='~').contains(&c) && !"{}\\".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.into();
    }
    if text.chars().all(is_safe_in_braces) {
        return format!("{{{text}}}");
    }
    // Codes keep the script ASCII, so that it reads the same in any locale.
    let escape = |c: char| match u32::from(c) {
        _ if is_plain(c) => c.to_string(),
        0x20..=0x7e => format!("\\{c}"),
        code @ ..=0xffff => format!("\\u{code:04x}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

/// A list, as one word of a command.
pub fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!(
        "{{{}}}",
        items
            .into_iter()
            .map(|item| word(item.as_ref()))
            .collect::<Vec<_>>()
            .join(" ")
    )
}
