//! The tables of keys in `docs/config.md`.

use serde_json::Value as Json;

use super::keys::{BLOCK_RULES, Key, PREFERRED, RESERVE, SECTIONS, Section};

const HEADER: &str = "Key | Values | Default | Meaning\n---|---|---|---\n";

/// `page` with the table under each section's heading written anew. Its prose is kept.
pub fn with_tables(page: &str) -> Result<String, String> {
    let mut page = page.to_owned();
    for section in SECTIONS
        .iter()
        .chain([&*BLOCK_RULES, &*PREFERRED, &*RESERVE])
    {
        let heading = format!("\n## `[{}]`\n", section.name);
        let missing = || format!("add the heading{heading}and under it the lines\n{HEADER}");
        let body = page.find(&heading).ok_or_else(missing)? + heading.len();
        let own = page[body..].split("\n## ").next().unwrap_or_default();
        let start = own.find(HEADER).ok_or_else(missing)?;
        let end = own[start..]
            .find("\n\n")
            .map_or(own.len(), |at| start + at + 1);
        page.replace_range(body + start..body + end, &table(section));
    }
    Ok(page)
}

fn table(section: &Section) -> String {
    let rows = section.keys.iter().map(row);
    HEADER.to_owned() + &String::from_iter(rows)
}

fn row(key: &Key) -> String {
    let text = if key.form.is_path { "path" } else { "text" };
    let values = values(&key.form.schema, text);
    let default = key.default.as_ref().map_or("none".into(), literal);
    format!(
        "`{}` | {values} | {default} | {}\n",
        key.name, key.description
    )
}

/// A few words for what `schema` accepts, with `text` for a string.
fn values(schema: &Json, text: &str) -> String {
    if let Some(words) = schema["enum"].as_array() {
        return Vec::from_iter(words.iter().map(literal)).join(", ");
    }
    if let Some(forms) = schema["anyOf"].as_array() {
        return Vec::from_iter(forms.iter().map(|form| values(form, text))).join(", ");
    }
    let (least, most) = (schema.get("minimum"), schema.get("maximum"));
    match (schema["type"].as_str(), least, most) {
        (Some("integer"), Some(least), Some(most)) => format!("{least}–{most}"),
        (Some("integer"), ..) => "integer".into(),
        (Some("number"), Some(least), Some(most)) => format!("[{least},{most}]"),
        (Some("number"), Some(least), None) => format!("≥{least}"),
        (Some("number"), None, _) => match (schema.get("exclusiveMinimum"), most) {
            (Some(bound), Some(most)) => format!("({bound},{most}]"),
            (Some(bound), None) => format!(">{bound}"),
            (None, _) => "number".into(),
        },
        (Some("string"), ..) => text.into(),
        (Some("array"), ..) if schema["items"]["type"] == "array" => "lists".into(),
        (Some("array"), ..) => "list".into(),
        (Some("object"), ..) => "table".into(),
        (Some(other), ..) => other.into(),
        (None, ..) => literal(&schema["const"]),
    }
}

fn literal(value: &Json) -> String {
    match value.as_f64() {
        // A third is the longest default, and needs no more digits.
        Some(number) if number.to_string().len() > 12 => format!("{number:.3}"),
        Some(number) => number.to_string(),
        None => format!("`{value}`"),
    }
}
