//! The text after `--set`: `table.key=value`, as it is left once a shell has taken its quotes.

use std::sync::Arc;

use toml::de::DeValue;

use super::value::Kind;
use super::{Span, Value};
use crate::error::Result;
use crate::formats::source::Source;

/// What messages call the source of an assignment.
pub const OVERRIDE: &str = "--set";

pub struct Assignment {
    pub keys: Vec<String>,
    pub key_span: Span,
    pub value: Value,
}

impl Assignment {
    pub fn parse(text: &str) -> Result<Self> {
        let source = Arc::new(Source::inline(OVERRIDE, text));
        let text = source.text.as_str();
        let Some((keys, end)) = keys(text) else {
            let error = source.error(0..text.len(), "expected `table.key=value`");
            return Err(error.help("for example, `--set voltage.islands=6`"));
        };
        Ok(Self {
            value: value(keys.join("."), &source, end + 1, &text[end + 1..]),
            key_span: Span::new(&source, 0..end),
            keys,
        })
    }
}

/// The parts of the dotted key, any of which may be quoted, and the place of the `=` after them.
fn keys(text: &str) -> Option<(Vec<String>, usize)> {
    let (mut keys, mut rest) = (Vec::new(), text);
    loop {
        rest = rest.trim_start();
        let (key, after) = match rest.chars().next()? {
            quote @ ('"' | '\'') => rest[1..].split_once(quote)?,
            _ => {
                let (key, after) = rest.split_at(rest.find(['.', '='])?);
                (key.trim_end(), after)
            }
        };
        keys.push(key.to_owned());
        let after = after.trim_start();
        if after.starts_with('=') {
            return Some((keys, text.len() - after.len()));
        }
        rest = after.strip_prefix('.')?;
    }
}

/// Reads `text`, which stands at byte `start` of `source`.
fn value(path: String, source: &Arc<Source>, start: usize, text: &str) -> Value {
    let start = start + text.len() - text.trim_start().len();
    let text = text.trim();
    if let (true, Ok(parsed)) = (
        text.starts_with(['"', '\'', '[', '{']),
        DeValue::parse(text),
    ) {
        return Value::convert(&parsed, path, source, start);
    }
    let items = text.strip_prefix('[').and_then(|t| t.strip_suffix(']'));
    let kind = match items.filter(|items| !items.trim_start().starts_with(['[', '{'])) {
        Some(items) => {
            let mut next = start + 1;
            let words = items.split(',').map(|word| {
                let item = value(path.clone(), source, next, word);
                next += word.len() + 1;
                item
            });
            Kind::List(words.collect())
        }
        None if text.is_empty() => Kind::Removed,
        None => Kind::Unquoted(text.into()),
    };
    let span = Span::new(source, start..start + text.len());
    Value { path, span, kind }
}
