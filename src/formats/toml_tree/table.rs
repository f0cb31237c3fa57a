//! Tables: parsing them, overriding their keys, and refusing keys that nobody reads.

use std::sync::Arc;

use toml::de::DeTable;

use super::assignment::{Assignment, OVERRIDE};
use super::value::{Kind, Value};
use super::{Span, syntax};
use crate::error::{Error, Result};
use crate::formats::source::Source;
use crate::formats::words::Word;

#[derive(Clone, Debug)]
pub struct Table {
    /// The dotted path from the root, whose own is empty.
    path: String,
    pub(super) span: Span,
    entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    pub key_span: Span,
    pub value: Value,
}

impl Entry {
    pub fn word(&self) -> Word<'_> {
        self.key_span.word(&self.key)
    }
}

impl Table {
    pub fn parse(source: Source) -> Result<Self> {
        let source = Arc::new(source);
        let root = DeTable::parse(&source.text).map_err(|error| {
            let message = format!("invalid TOML: {}", error.message());
            let span = error.span().unwrap_or_default();
            let mut lines = source.text.split_inclusive('\n').scan(0, |end, line| {
                *end += line.len();
                Some((*end, line))
            });
            let line = lines
                .find(|&(end, _)| end > span.start)
                .unwrap_or_default()
                .1;
            let error = source.error(span, message);
            match syntax::advice(line) {
                Some(advice) => error.help(advice),
                None => error,
            }
        })?;
        let span = Span::new(&source, 0..0);
        Ok(Self::convert(root.get_ref(), String::new(), span, 0))
    }

    /// A root with no keys.
    pub fn empty() -> Self {
        let nowhere = Arc::new(Source::inline(OVERRIDE, ""));
        Self::at(Span::new(&nowhere, 0..0))
    }

    /// A table with no keys yet, for a file of another format.
    pub fn at(span: Span) -> Self {
        Self::new(String::new(), span)
    }

    /// A root that holds nothing but `value`, under the nested `keys`.
    pub fn with_only(keys: &[impl AsRef<str>], value: Value) -> Result<Self> {
        let mut root = Self::at(value.span.clone());
        let keys: Vec<&str> = keys.iter().map(AsRef::as_ref).collect();
        root.set(&keys, value.span.clone(), value)?;
        Ok(root)
    }

    fn new(path: String, span: Span) -> Self {
        Self {
            path,
            span,
            entries: Vec::new(),
        }
    }

    /// The spans in `parsed` count from byte `offset` of the source.
    pub(super) fn convert(parsed: &DeTable, path: String, span: Span, offset: usize) -> Self {
        let mut table = Self::new(path, span);
        let source = &table.span.source;
        for (key, value) in parsed {
            let range = key.span().start + offset..key.span().end + offset;
            table.entries.push(Entry {
                key: key.get_ref().to_string(),
                key_span: Span::new(source, range),
                value: Value::convert(value, table.path_of(key.get_ref()), source, offset),
            });
        }
        let in_file_order = |entry: &Entry| entry.key_span.range.start;
        table.entries.sort_by_key(in_file_order);
        table
    }

    /// Applies each `table.key=value`. A value needs no quotes, and an empty one removes the key.
    pub fn apply_overrides(&mut self, assignments: &[&str]) -> Result<()> {
        (assignments.iter()).try_for_each(|assignment| self.apply_override(assignment))
    }

    pub fn apply_override(&mut self, assignment: &str) -> Result<()> {
        let Assignment {
            keys,
            key_span,
            value,
        } = Assignment::parse(assignment)?;
        let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
        self.set(&keys, key_span, value)
    }

    fn set(&mut self, keys: &[&str], key_span: Span, value: Value) -> Result<()> {
        const DEEPEST: usize = 8;
        let (&key, inner) = keys.split_first().expect("splitting gives a first part");
        if key.is_empty() || inner.len() >= DEEPEST {
            return Err(key_span.error("expected a key such as `search.seed`"));
        }
        let value = if inner.is_empty() {
            value
        } else {
            if let Some(table) = self.table_mut(key) {
                return table.set(inner, key_span, value);
            }
            let mut table = Self::new(self.path_of(key), key_span.clone());
            table.set(inner, key_span.clone(), value)?;
            Value {
                path: table.path.clone(),
                span: table.span.clone(),
                kind: Kind::Table(table),
            }
        };
        self.put(Entry {
            key: key.into(),
            key_span,
            value,
        });
        Ok(())
    }

    /// A key that is replaced keeps its place, since the order of blocks and nets matters.
    fn put(&mut self, entry: Entry) {
        match self.entries.iter_mut().find(|own| own.key == entry.key) {
            Some(own) => *own = entry,
            None => self.entries.push(entry),
        }
    }

    /// Adds a key that the table does not have.
    pub fn push(&mut self, key: &str, value: Value) {
        self.entries.push(Entry {
            key: key.into(),
            key_span: value.span.clone(),
            value,
        });
    }

    /// Moves `keys` into a table of their own.
    pub fn take(&mut self, keys: &[&str]) -> Self {
        let is_taken = |entry: &mut Entry| keys.contains(&entry.key.as_str());
        let mut taken = Self::new(self.path.clone(), self.span.clone());
        taken.entries = self.entries.extract_if(.., is_taken).collect();
        taken
    }

    /// Lays `other` over this table: tables are merged, and any other value is replaced.
    pub fn overlay(&mut self, other: &Self) {
        for entry in &other.entries {
            if let (Some(own), Ok(inner)) = (self.table_mut(&entry.key), entry.value.table()) {
                own.overlay(inner);
            } else {
                self.put(entry.clone());
            }
        }
    }

    pub fn table_mut(&mut self, key: &str) -> Option<&mut Self> {
        let entry = self.entries.iter_mut().find(|entry| entry.key == key)?;
        match &mut entry.value.kind {
            Kind::Table(table) => Some(table),
            _ => None,
        }
    }

    /// Keeps the inner tables that `keep`, which may change them, approves.
    pub fn retain_tables(&mut self, mut keep: impl FnMut(&mut Self) -> bool) {
        (self.entries).retain_mut(|entry| match &mut entry.value.kind {
            Kind::Table(table) => keep(table),
            _ => true,
        });
    }

    /// Shows `change` each value at `path`, in which `*` is any key. A list stands for its items.
    pub fn change_each(
        &mut self,
        path: &[&str],
        change: &mut impl FnMut(&mut Value) -> Result<()>,
    ) -> Result<()> {
        let Some((&key, inner)) = path.split_first() else {
            return Ok(());
        };
        let entries = self.entries.iter_mut();
        let mut named = entries.filter(|entry| key == "*" || entry.key == key);
        named.try_for_each(|entry| entry.value.change_each(inner, change))
    }

    pub fn is_root(&self) -> bool {
        self.path.is_empty()
    }

    /// Whether `key` is given, if only to remove it.
    pub fn has(&self, key: &str) -> bool {
        self.entries.iter().any(|entry| entry.key == key)
    }

    /// Whether the nested `keys` are given, if only to remove the last.
    pub fn has_path(&self, keys: &[String]) -> bool {
        let inner = |key| self.get(key).and_then(|value| value.table().ok());
        match keys {
            [] => true,
            [key] => self.has(key),
            [key, rest @ ..] => inner(key).is_some_and(|table| table.has_path(rest)),
        }
    }

    /// The value of `table.key`.
    pub fn lookup(&self, path: &str) -> Option<&Value> {
        let (table, key) = path.split_once('.')?;
        self.get(table)?.table().ok()?.get(key)
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        let entry = self.entries.iter().find(|entry| entry.key == key)?;
        Some(&entry.value).filter(|value| !matches!(value.kind, Kind::Removed))
    }

    pub fn require(&self, key: &str) -> Result<&Value> {
        let missing = || format!("`{}` is missing", self.path_of(key));
        self.get(key).ok_or_else(|| self.span.error(missing()))
    }

    /// Refuses any key that is not among `known`.
    pub fn allow(&self, known: &[&str]) -> Result<&Self> {
        match self.first_unknown(known) {
            Some(entry) => Err(self.unknown(entry, known)),
            None => Ok(self),
        }
    }

    pub fn first_unknown(&self, known: &[&str]) -> Option<&Entry> {
        let is_unknown = |entry: &&Entry| !known.contains(&entry.key.as_str());
        self.entries.iter().find(is_unknown)
    }

    pub fn unknown(&self, entry: &Entry, known: &[&str]) -> Error {
        let message = format!("unknown key `{}`", self.path_of(&entry.key));
        let error = entry.key_span.error(message);
        error.suggest_choice(&entry.key, known)
    }

    fn path_of(&self, key: &str) -> String {
        match self.path.as_str() {
            "" => key.into(),
            path => format!("{path}.{key}"),
        }
    }
}

impl Value {
    fn change_each(
        &mut self,
        path: &[&str],
        change: &mut impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        match &mut self.kind {
            Kind::List(items) => {
                (items.iter_mut()).try_for_each(|item| item.change_each(path, change))
            }
            Kind::Table(table) => table.change_each(path, change),
            _ if path.is_empty() => change(self),
            _ => Ok(()),
        }
    }

    /// Whether the value comes from `--set`.
    pub fn is_override(&self) -> bool {
        self.span.source.name == OVERRIDE
    }
}
