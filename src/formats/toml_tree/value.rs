//! Values, read as the type that their key calls for.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use toml::Spanned;
use toml::de::DeValue;

use super::{Span, Table};
use crate::error::{Error, Result};
use crate::formats::source::{Location, Source};
use crate::formats::words::Word;
use crate::model::limits::Domain;

#[derive(Clone, Debug)]
pub struct Value {
    /// The dotted path of the value's key.
    pub(super) path: String,
    pub span: Span,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Text(String),
    Integer(i128),
    Float(f64),
    Boolean(bool),
    List(Vec<Value>),
    Table(Table),
    /// A date, or an integer too long for any key.
    Unusable,
    /// A word from the command line, which has whichever type is asked of it.
    Unquoted(String),
    /// Set to nothing on the command line. The key stays, so that a misspelt one is noticed.
    Removed,
}

impl Value {
    /// The spans in `parsed` count from byte `offset` of `source`.
    pub(super) fn convert(
        parsed: &Spanned<DeValue>,
        path: String,
        source: &Arc<Source>,
        offset: usize,
    ) -> Self {
        let span = Span::new(
            source,
            parsed.span().start + offset..parsed.span().end + offset,
        );
        let kind = match parsed.get_ref() {
            DeValue::String(text) => Kind::Text(text.to_string()),
            DeValue::Integer(integer) => i128::from_str_radix(integer.as_str(), integer.radix())
                .map_or(Kind::Unusable, Kind::Integer),
            DeValue::Float(float) => float.as_str().parse().map_or(Kind::Unusable, Kind::Float),
            DeValue::Boolean(flag) => Kind::Boolean(*flag),
            DeValue::Datetime(_) => Kind::Unusable,
            DeValue::Array(items) => {
                let convert = |item| Self::convert(item, path.clone(), source, offset);
                Kind::List(items.iter().map(convert).collect())
            }
            DeValue::Table(table) => {
                Kind::Table(Table::convert(table, path.clone(), span.clone(), offset))
            }
        };
        Self { path, span, kind }
    }

    pub fn from_number(number: f64, span: Span) -> Self {
        Self::made(Kind::Float(number), span)
    }

    pub fn from_flag(flag: bool, span: Span) -> Self {
        Self::made(Kind::Boolean(flag), span)
    }

    pub fn from_text(text: &str, span: Span) -> Self {
        Self::made(Kind::Text(text.into()), span)
    }

    pub fn from_list(items: Vec<Self>, span: Span) -> Self {
        Self::made(Kind::List(items), span)
    }

    pub fn from_table(table: Table) -> Self {
        let span = table.span.clone();
        Self::made(Kind::Table(table), span)
    }

    /// `number`, as if it were written here.
    pub fn with_number(&self, number: f64) -> Self {
        self.with_kind(match number as i64 {
            whole if whole as f64 == number => Kind::Integer(whole.into()),
            _ => Kind::Float(number),
        })
    }

    /// `text`, as if it were written here.
    pub fn with_text(&self, text: String) -> Self {
        self.with_kind(Kind::Text(text))
    }

    /// This path or list of paths, as it can be written in any other file.
    pub fn with_absolute_paths(&self) -> Self {
        if let Kind::List(items) = &self.kind {
            return self.with_kind(Kind::List(
                items.iter().map(Self::with_absolute_paths).collect(),
            ));
        }
        let absolute = self.location().ok().and_then(|location| {
            // A Bookshelf stem is no file, but its folder is real.
            let folder = Path::new(".").join(location.path.parent()?);
            let path = folder.canonicalize().ok()?.join(location.path.file_name()?);
            path.into_os_string().into_string().ok()
        });
        absolute.map_or_else(|| self.clone(), |path| self.with_kind(Kind::Text(path)))
    }

    fn with_kind(&self, kind: Kind) -> Self {
        let (path, span) = (self.path.clone(), self.span.clone());
        Self { path, span, kind }
    }

    fn made(kind: Kind, span: Span) -> Self {
        let path = String::new();
        Self { path, span, kind }
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.span.error(message)
    }

    /// The error for a value that breaks `rule`, such as "must be a list".
    pub fn breaks(&self, rule: &str) -> Error {
        let found = match self.kind {
            Kind::Table(_) => "a table".into(),
            Kind::List(_) => "a list".into(),
            _ => format!("`{}`", self.span.text()),
        };
        self.error(format!("`{}` {rule}, but is {found}", self.path))
    }

    pub fn text(&self) -> Result<&str> {
        match &self.kind {
            Kind::Text(text) | Kind::Unquoted(text) => Ok(text),
            _ => Err(self.breaks("must be text in quotes")),
        }
    }

    /// Text that names something.
    pub fn word(&self) -> Result<Word<'_>> {
        Ok(self.span.word(self.text()?))
    }

    /// A path, which is relative to the file that holds it.
    pub fn location(&self) -> Result<Location> {
        match self.text()? {
            "" => Err(self.breaks("must be a path")),
            path => Ok(self.span.source.location.resolve(path)),
        }
    }

    pub fn number(&self, domain: Domain) -> Result<f64> {
        let number = match &self.kind {
            Kind::Integer(integer) => Some(*integer as f64),
            Kind::Float(float) => Some(*float),
            Kind::Unquoted(text) => text.parse().ok(),
            _ => None,
        };
        let number = number.ok_or_else(|| self.not_a_number())?;
        domain.check(number).map_err(|rule| self.breaks(&rule))
    }

    fn not_a_number(&self) -> Error {
        let error = self.breaks("must be a number");
        let text = self.text().unwrap_or_default();
        match text.strip_suffix('%').map(str::parse::<f64>) {
            Some(Ok(percentage)) => error.help(format!("write {}", percentage / 100.0)),
            _ if text.parse::<f64>().is_ok() => error.help("remove the quotes"),
            _ => error,
        }
    }

    pub fn whole_number(&self, most: u64) -> Result<u64> {
        let number = match &self.kind {
            Kind::Integer(integer) => u64::try_from(*integer).ok(),
            Kind::Float(float) if *float == *float as u64 as f64 => Some(*float as u64),
            Kind::Unquoted(text) => text.parse().ok(),
            _ => None,
        };
        let broken = || self.breaks(&format!("must be a whole number from 0 to {most}"));
        number.filter(|&number| number <= most).ok_or_else(broken)
    }

    pub fn boolean(&self) -> Result<bool> {
        let flag = match &self.kind {
            Kind::Boolean(flag) => Some(*flag),
            Kind::Unquoted(text) => text.to_ascii_lowercase().parse().ok(),
            _ => None,
        };
        flag.ok_or_else(|| self.breaks("must be `true` or `false`"))
    }

    /// The meaning of a word that must be one of `choices`.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let given = self.text()?;
        let found = choices.iter().find(|(name, _)| *name == given);
        found.map(|&(_, meaning)| meaning).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
            self.error(format!("unknown value `{given}` for `{}`", self.path))
                .suggest_choice(given, &names)
        })
    }

    pub fn list(&self) -> Result<&[Value]> {
        match &self.kind {
            Kind::List(items) => Ok(items),
            _ => Err(self.breaks("must be a list")),
        }
    }

    /// The items of a list, or else this one value.
    pub fn one_or_list(&self) -> &[Value] {
        self.list().unwrap_or(std::slice::from_ref(self))
    }

    pub fn table(&self) -> Result<&Table> {
        match &self.kind {
            Kind::Table(table) => Ok(table),
            _ => Err(self.breaks("must be a table")),
        }
    }
}
