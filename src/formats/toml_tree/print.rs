//! From the tree back to TOML text, in the order in which the keys were given.

use std::fmt;

use super::table::Entry;
use super::value::Kind;
use super::{Table, Value};

impl Table {
    /// A document that reads back as this table, but for its removed keys.
    pub fn to_document(&self) -> String {
        let (tables, plain): (Vec<_>, Vec<_>) =
            (self.given()).partition(|entry| entry.value.table().is_ok());
        let mut text: String = plain.iter().map(|entry| format!("{entry}\n")).collect();
        for entry in tables {
            text += &format!("\n[{}]\n", key(&entry.key));
            let inner = entry.value.table().into_iter().flat_map(Self::given);
            text.extend(inner.map(|entry| format!("{entry}\n")));
        }
        text
    }

    /// The dotted paths of the keys that `--set` has removed.
    pub fn removed_keys(&self) -> Vec<String> {
        let below = |entry: &Entry| match &entry.value.kind {
            Kind::Removed => vec![entry.value.path.clone()],
            Kind::Table(table) => table.removed_keys(),
            _ => Vec::new(),
        };
        self.entries().iter().flat_map(below).collect()
    }

    fn given(&self) -> impl Iterator<Item = &Entry> {
        (self.entries().iter()).filter(|entry| !matches!(entry.value.kind, Kind::Removed))
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", key(&self.key), self.value)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Text(text) => f.write_str(&quoted(text)),
            Kind::Integer(integer) => integer.fmt(f),
            Kind::Float(float) => toml::Value::Float(*float).fmt(f),
            Kind::Boolean(flag) => flag.fmt(f),
            Kind::List(items) => write!(f, "[{}]", joined(items.iter())),
            Kind::Table(table) => write!(f, "{{ {} }}", joined(table.given())),
            Kind::Unquoted(word) => match (word.parse::<i128>(), word.parse(), self.boolean()) {
                (Ok(integer), ..) => integer.fmt(f),
                (_, Ok(float), _) => toml::Value::Float(float).fmt(f),
                (.., Ok(flag)) => flag.fmt(f),
                _ => f.write_str(&quoted(word)),
            },
            Kind::Unusable | Kind::Removed => f.write_str(self.span.text()),
        }
    }
}

fn joined(items: impl Iterator<Item = impl ToString>) -> String {
    Vec::from_iter(items.map(|item| item.to_string())).join(", ")
}

fn key(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
    match !name.is_empty() && name.chars().all(is_plain) {
        true => name.to_owned(),
        false => quoted(name),
    }
}

/// JSON's strings are TOML's too, and on one line as a key must be, but for a bare DEL.
pub fn quoted(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    json.replace('\x7f', "\\u007f")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::source::Source;

    #[test]
    fn a_document_reads_back_the_same() {
        let text = r#"
            top = [1, 2.5, 1e-9, { "a b" = true }]
            [z]
            "q\"\n\u007f.\\" = { list = ["é\t"] }
            [[groups]]
            name = 'x'
        "#;
        let mut table = Table::parse(Source::inline("t", text)).unwrap();
        let read = |text: &str| text.parse::<toml::Table>().unwrap();
        assert_eq!(read(&table.to_document()), read(text));

        let overrides = [
            "z=", "groups=", "top=", "a.n=+7", "a.f=.5", "a.b=TRUE", "a.w=x/y",
        ];
        table.apply_overrides(&overrides).unwrap();
        let expected = "\n[a]\nn = 7\nf = 0.5\nb = true\nw = \"x/y\"\n";
        assert_eq!(table.to_document(), expected);
        assert_eq!(table.removed_keys(), ["top", "z", "groups"]);
    }
}
