//! Tcl's lists, which are strings.

use super::Value;

/// The items of `list`. One whose brace or quote is not closed is `None`.
pub fn items(list: &str) -> impl Iterator<Item = Option<String>> {
    let mut rest = list;
    std::iter::from_fn(move || {
        while let Some(after) = (rest.strip_prefix("\\\n"))
            .or_else(|| rest.strip_prefix(|c: char| c.is_ascii_whitespace()))
        {
            rest = after;
        }
        if rest.is_empty() {
            return None;
        }
        let first = first_item(rest);
        rest = first.as_ref().map_or("", |(_, after)| after);
        Some(first.map(|(item, _)| item))
    })
}

fn first_item(text: &str) -> Option<(String, &str)> {
    if text.starts_with('{') {
        let close = closing_brace(text)?;
        return Some((text[1..close].into(), &text[close + 1..]));
    }
    let is_quoted = text.starts_with('"');
    let (mut item, mut characters) = (String::new(), text[usize::from(is_quoted)..].chars());
    while let Some(c) = characters.next() {
        match c {
            '"' if is_quoted => return Some((item, characters.as_str())),
            '\\' => match characters.next().unwrap_or('\\') {
                '\n' if !is_quoted => break,
                escaped => item.push(escaped),
            },
            _ if c.is_ascii_whitespace() && !is_quoted => break,
            _ => item.push(c),
        }
    }
    (!is_quoted).then_some((item, characters.as_str()))
}

/// Where the brace that starts `text` is closed.
pub fn closing_brace(text: &str) -> Option<usize> {
    let (mut depth, mut bytes) = (0_usize, text.bytes().enumerate());
    while let Some((position, byte)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'{' => depth += 1,
            b'}' if depth == 1 => return Some(position),
            b'}' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// Brackets stay bare, so that a list of one bus bit equals that bit's name.
pub fn append(list: &mut String, item: &str) {
    if !list.is_empty() {
        list.push(' ');
    }
    if item.is_empty() {
        list.push_str("{}");
    }
    for c in item.chars() {
        if c.is_ascii_whitespace() || matches!(c, '{' | '}' | '"' | '\\') {
            list.push('\\');
        }
        // After a backslash, the end of a line would part two items.
        list.push(if c == '\n' { ' ' } else { c });
    }
}

pub fn of(items: impl IntoIterator<Item: AsRef<str>>) -> Value {
    let mut list = String::new();
    for item in items {
        append(&mut list, item.as_ref());
    }
    list.into()
}
