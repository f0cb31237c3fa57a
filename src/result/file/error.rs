//! Why a text is no result, and where.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

/// Why the text of a result could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
#[non_exhaustive]
pub struct ParseError {
    /// The line, counted from 1.
    pub line: usize,
    /// The byte within the line, counted from 1.
    pub column: usize,
    /// The cause.
    pub message: String,
}

impl ParseError {
    pub(super) fn from_json(error: serde_json::Error) -> Self {
        let (line, column, text) = (error.line(), error.column(), error.to_string());
        let message = text.trim_end_matches(&format!(" at line {line} column {column}"));
        Self {
            line: line.max(1),
            column: column.max(1),
            message: message.to_owned(),
        }
    }
}

/// A value that is well formed but makes no sense.
pub(super) struct Fault {
    pub message: String,
    /// The keys and indices that lead to the value, innermost first.
    path: Vec<String>,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            path: Vec::new(),
        }
    }

    /// The same fault, seen from the object or array that holds it under `step`.
    pub fn within(mut self, step: impl ToString) -> Self {
        self.path.push(step.to_string());
        self
    }

    /// Follows the path through `text`, as far as it leads.
    pub fn locate(self, text: &str) -> ParseError {
        let value =
            (self.path.iter().rev()).fold(text, |json, step| child(json, step).unwrap_or(json));
        let before = &text[..value.as_ptr().addr() - text.as_ptr().addr()];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        ParseError {
            line: before.matches('\n').count() + 1,
            column: before.len() - line_start + 1,
            message: self.message,
        }
    }
}

/// The slice of `json` that holds its member or element `step`.
fn child<'a>(json: &'a str, step: &str) -> Option<&'a str> {
    let child: &RawValue = match step.parse::<usize>() {
        Ok(index) => serde_json::from_str::<Vec<&RawValue>>(json)
            .ok()?
            .get(index)?,
        Err(_) => serde_json::from_str::<BTreeMap<String, &RawValue>>(json)
            .ok()?
            .get(step)?,
    };
    Some(child.get())
}
