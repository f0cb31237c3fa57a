//! One swept key and the values that it takes.

use std::collections::BTreeSet;

use super::super::toml_tree::{Table, Value};
use super::naming;
use super::range::Range;
use crate::error::Result;
use crate::model::limits::Domain;

const USAGE: &str = "give a list, such as `[1, 2, 4]`, or a range, such as `{ from = 1, to = 10 }`";

pub struct Axis {
    /// The dotted key.
    pub key: String,
    pub(super) parts: Vec<String>,
    values: Values,
}

enum Values {
    /// Each with its part of a folder's name.
    List(Vec<(Value, String)>),
    /// The range, and where it is written.
    Range(Range, Value),
}

/// A swept value as tables show it.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub text: String,
    pub number: Option<f64>,
}

impl Axis {
    /// The axes of `[sweep]` tables that lie over each other. Values that are replaced, or whose
    /// key `fixed` sets, are never read.
    pub(super) fn read_all<'a>(
        layers: impl Iterator<Item = &'a Value>,
        fixed: &Table,
    ) -> Result<Vec<Self>> {
        let mut swept = Vec::new();
        for layer in layers {
            gather(&mut swept, &[], layer.table()?)?;
        }
        swept.retain(|(parts, _)| !fixed.has_path(parts));
        (swept
            .into_iter()
            .map(|(parts, given)| Self::read(parts, &given)))
        .collect()
    }

    fn read(parts: Vec<String>, given: &Value) -> Result<Self> {
        let key = parts.join(".");
        let values = match (given.table(), given.list()) {
            (Ok(table), _) => Values::Range(Range::read(table, given)?, given.clone()),
            (_, Ok([])) => return Err(given.error(format!("`{key}` has no values")).help(USAGE)),
            (_, Ok(items)) => Values::List(named(items)?),
            _ => return Err(given.error(format!("cannot sweep `{key}`")).help(USAGE)),
        };
        Ok(Self { key, parts, values })
    }

    /// The number of values, which is at least 1.
    pub fn count(&self) -> usize {
        match &self.values {
            Values::List(items) => items.len(),
            Values::Range(range, _) => range.count,
        }
    }

    pub fn label(&self, position: usize) -> Label {
        label(&self.value(position))
    }

    pub fn is_seed(&self) -> bool {
        self.key == "search.seed"
    }

    /// Whether the values are designs, whose figures do not compare.
    pub fn is_design(&self) -> bool {
        self.is_suite() || matches!(self.key.as_str(), "design" | "design.path")
    }

    pub(super) fn is_suite(&self) -> bool {
        matches!(self.key.as_str(), "config" | "configs")
    }

    pub(super) fn value(&self, position: usize) -> Value {
        match &self.values {
            Values::List(items) => items[position].0.clone(),
            Values::Range(range, written) => match &range.unit {
                Some(unit) => written.with_text(format!("{} {unit}", range.at(position))),
                None => written.with_number(range.at(position)),
            },
        }
    }

    /// The value's part of a folder's name, which no other value of the axis has.
    pub(super) fn slug(&self, position: usize) -> String {
        match &self.values {
            Values::List(items) => items[position].1.clone(),
            Values::Range(..) => (self.label(position).text)
                .replace(' ', "")
                .replace('/', "-"),
        }
    }
}

/// Adds each key under `prefix`, whose dots may be in quotes or not, with its list or range.
fn gather(swept: &mut Vec<(Vec<String>, Value)>, prefix: &[String], table: &Table) -> Result<()> {
    for entry in table.entries() {
        let own = entry.key.split('.').map(|part| part.trim().to_owned());
        let parts = match prefix {
            [] => own.collect(),
            _ => [prefix, std::slice::from_ref(&entry.key)].concat(),
        };
        let Some(given) = table.get(&entry.key) else {
            swept.retain(|(other, _)| !other.starts_with(&parts));
            continue;
        };
        if let Some(inner) = given.table().ok().filter(|inner| !Range::is_meant(inner)) {
            gather(swept, &parts, inner)?;
            continue;
        }
        match swept.iter_mut().find(|(other, _)| *other == parts) {
            None => swept.push((parts, given.clone())),
            Some((_, earlier)) if given.is_override() => *earlier = Range::amended(earlier, given),
            Some(_) => return Err(given.error(format!("`{}` is swept twice", parts.join(".")))),
        }
    }
    Ok(())
}

fn label(value: &Value) -> Label {
    let number = value.number(Domain::Signed).ok();
    let text = match (value.text(), value.whole_number(u64::MAX), number) {
        (Ok(text), ..) => text.to_owned(),
        (_, Ok(whole), _) => whole.to_string(),
        (.., Some(number)) => number.to_string(),
        _ => value.to_string(),
    };
    Label { text, number }
}

fn named(items: &[Value]) -> Result<Vec<(Value, String)>> {
    let texts: Vec<String> = items.iter().map(|item| label(item).text).collect();
    let mut seen = BTreeSet::new();
    if let Some((item, text)) = items
        .iter()
        .zip(&texts)
        .find(|(_, text)| !seen.insert(*text))
    {
        return Err(item.error(format!("`{text}` is listed twice")));
    }
    Ok(items.iter().cloned().zip(naming::slugs(&texts)).collect())
}
